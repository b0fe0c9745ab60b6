"""What the options are called."""

from collections.abc import Iterable
from itertools import count

from .decisions import Decisions
from .state import EXPLORING, Stage

WHAT_IF = "What if"
"""The name of what is being tried, wherever it stands beside the options."""
_LONGEST_STEM = 190  # characters, which leaves room for a number


def in_quotes(name: str) -> str:
    return f"“{name}”" if len(name) <= 60 else f"“{name[:59]}…”"


def free_name(wanted: str, taken: Iterable[str]) -> str:
    names = set(taken)
    numbered = (f"{wanted[:_LONGEST_STEM]} ({copy})" if copy > 1 else wanted for copy in count(1))
    return next(name for name in numbered if name not in names)


def _after_measures(decisions: Decisions, baseline: Decisions) -> str:
    """ "Close schools + Vaccination"; empty if no measure has a name. It takes no credit for what it leaves out."""
    standing = {measure.id for measure in baseline.measures}
    names = [measure.name for measure in decisions.measures if measure.id not in standing]
    shown = list(filter(None, names))[:2]
    if shown and (len(names) > len(shown) or decisions.moves):
        shown.append("more")
    return " + ".join(shown)[:_LONGEST_STEM]


def names_of(stage: Stage) -> dict[int, str]:
    """By id, and with that of what is being tried. No two are the same."""
    taken = [stage.baseline_name, *(policy.name for policy in stage.policies)]
    names = {}
    for policy in stage.policies:
        wanted = "" if policy.is_named else _after_measures(policy.decisions, stage.baseline)
        names[policy.id] = free_name(wanted, taken) if wanted else policy.name
        taken.append(names[policy.id])
    names[EXPLORING] = free_name(_after_measures(stage.exploring, stage.baseline) or WHAT_IF, taken)
    return names
