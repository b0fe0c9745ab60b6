"""A lever's value as a lay reader can judge it."""

import math

from ..text import number, percent

_NAMED = {0.25: "A quarter of", 0.5: "Half", 2.0: "Twice"}


def against_baseline(value: float, baseline: float) -> str:
    """ "Half the baseline", "20% above the baseline", "3.5 times the baseline"."""
    if value == baseline:
        return "At the baseline" if value else "None, as in the baseline"
    if value == 0:
        return "None"
    if baseline == 0:
        return "Up from none" if value > 0 else "Down from zero"
    if min(value, baseline) < 0:
        return "Above the baseline" if value > baseline else "Below the baseline"
    ratio = value / baseline
    for named, words in _NAMED.items():
        if math.isclose(ratio, named, rel_tol=0.005):
            return f"{words} the baseline"
    if ratio > 2:
        return f"{number(ratio, 2)} times the baseline"
    return f"{percent(ratio - 1)} {'above' if ratio > 1 else 'below'} the baseline"
