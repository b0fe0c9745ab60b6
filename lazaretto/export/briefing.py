"""The one-page briefing: a single HTML file with no script and nothing to fetch."""

from importlib.resources import files

from markupsafe import Markup

from ..analysis.comparison import CURRENT, Comparison, compare, remembered
from ..analysis.summary import Analysis
from ..figures import findings, sources, wording
from ..figures.compare import overlay
from ..figures.curves import curves, ghost_of
from ..figures.markup import h, join, table
from ..scenario.knobs import title_of, value_of
from ..scenario.scenario import Scenario
from ..scenario.storage import fragment_of
from ..scenario.workspace import Workspace
from ..text import in_sentence, listed, number, reproduction_number
from . import captions
from .picture import composed

_MOST_VALUES = 36


def briefing(workspace: Workspace, address: str, title: str = "") -> str:
    """`address` is the dashboard's, for the link."""
    comparison = compare(_with_baseline(workspace))
    own = remembered(workspace.scenario, workspace.options.period)
    chart = overlay(workspace, comparison) if workspace.pins else curves(workspace, own)
    title = title.strip() or chart.title
    headings, cells = findings.table(comparison)
    rows = [
        [
            entry.name,
            *(join(value, h("small", change)) for value, change in row),
        ]
        for entry, row in zip(comparison.entries, cells, strict=True)
    ]
    svg = composed(chart, "", (), (510, 200 if len(rows) > 4 else 235, 8), "svg").decode()
    link = address + fragment_of(workspace)
    words = [
        h("p.source", f"{chart.caution} {chart.remark} {chart.key}"),
        h("p.lead", " ".join(_sentences(comparison, own, bool(workspace.pins)))),
        table(
            ["Scenario", *headings],
            rows,
            "figures",
        ),
        findings.spread_table(comparison),
        [
            h("p.changes", h("b", f"{it.name[:60]}: "), text, ".")
            for it in comparison.entries
            if (text := _changes(it.analysis.scenario))
        ],
        h("h2", "Assumptions" + f" of {_name_of(comparison, own)}" * (len(rows) > 1)),
        _assumptions(own.scenario),
        h("h2", "Limits of the model"),
        h("ul", (h("li", it) for it in _limits(comparison, own))),
        h(
            "footer",
            h("b", captions.WARNING),
            f" Made with {captions.product()}. ",
            h("a", "Open the live scenario", href=link),
            f" at {address}",
        ),
    ]
    figure = h("div.chart", Markup(svg[svg.index("<svg") :]), role="img", aria_label=chart.summary)
    head = [
        h("meta", charset="utf-8"),
        h("meta", name="viewport", content="width=device-width, initial-scale=1"),
        h("title", title),
        h("style", Markup((files(__package__) / "briefing.css").read_text("utf-8"))),
    ]
    source = h("p.source", "Model: ", captions.model_line(own.scenario), ". ", sources.citation(own.scenario.model))
    body = h(
        "main",
        h("h1", title),
        source,
        figure,
        words,
        style=f"font-size:{_type_size(title, join(source, words)):.1f}pt",
    )
    return "<!DOCTYPE html>\n" + str(h("html", h("head", head), h("body", body), lang="en"))


def _type_size(title: str, words: Markup) -> float:
    """Smaller as the text grows, so that it stays on one page."""
    load = len(words.striptags()) + 4 * len(title) + 150 * words.count("<tr") + 25 * words.count("<small")
    return max(5.5, min(9.5, 9.5 * (3300 / load) ** 0.5))


def _with_baseline(workspace: Workspace) -> Workspace:
    """With nothing pinned, a changed scenario is compared with its preset."""
    ghost = ghost_of(workspace.scenario)
    return (
        workspace.replace(pins=[{"name": "The preset", "scenario": ghost.scenario}])
        if ghost and not workspace.pins
        else workspace
    )


def _name_of(comparison: Comparison, own: Analysis) -> str:
    name = next(entry.name for entry in comparison.entries if entry.analysis.scenario == own.scenario)
    return "the current scenario" if name == CURRENT else f"“{name}”"


def _changes(scenario: Scenario) -> str:
    changes = findings.assumptions(scenario)
    return "; ".join(changes[:6]) + f"; and {len(changes) - 6} more" * (len(changes) > 6)


def _sentences(comparison: Comparison, own: Analysis, pinned: bool) -> list[str]:
    analysis = comparison.baseline.analysis if pinned else own
    scenario, series = analysis.scenario, comparison.series
    series = series if series in scenario.model.series else scenario.model.focus
    peak, R0 = wording.amount(scenario, analysis.run.peak(series).value), reproduction_number(analysis.R0)
    # With interventions R0 holds for one period, and its verdict would be mistaken for that of the whole run.
    meaning = (
        f" for {wording.period_name(analysis, analysis.period)}."
        if scenario.interventions
        else f". {wording.verdict(analysis)}"
    )
    told = [
        f"In “{comparison.baseline.name}”, " * pinned + f"R₀ is {R0}{meaning}",
        f"The curve for {in_sentence(scenario.model.title(series))} is highest at {peak}, {wording.peak_timing(analysis, series)}.",
        f"There are {wording.amount(scenario, analysis.infections)} infections by {wording.when(scenario, analysis.run.end)}.",
        wording.capacity(analysis),
        *_against_baseline(comparison, pinned),
    ]
    return [sentence for sentence in told if sentence]


def _against_baseline(comparison: Comparison, pinned: bool) -> list[str]:
    """Only whole runs over the same days can be ranked."""
    base, series, told = comparison.baseline, comparison.series, []
    others = [
        it
        for it in comparison.entries
        if it is not base and not it.analysis.run.stopped and it.analysis.scenario.days == base.analysis.scenario.days
    ]
    if not others:
        return []
    best, usual = min(others, key=lambda entry: entry.analysis.infections), base.figures(series)
    gaps = {key: findings.difference(key, best.figures(series)[key], usual[key]) for key in ("infections", "deaths")}
    if parts := [f"{'the same number of' if gap == 'same' else gap} {key}" for key, gap in gaps.items() if gap]:
        against = f"“{base.name}”" if pinned else "the preset"
        leader = ", the alternative with the fewest infections," * (len(others) > 1)
        told.append(f"Against {against}, {_name_of(comparison, best.analysis)}{leader} has {listed(parts)}.")
    if len(others) > 1:
        if all(series in it.analysis.scenario.model.series for it in others):
            lowest = min(others, key=lambda entry: entry.analysis.run.peak(series).value)
            told.append(f"The alternative with the lowest peak is {_name_of(comparison, lowest.analysis)}.")
        if all(it.analysis.scenario.capacity for it in others):
            within = [_name_of(comparison, it.analysis) for it in others if not it.analysis.over_capacity]
            told.append(
                f"Within the capacity throughout: {listed(within)}."
                if within
                else "Every alternative exceeds the capacity."
            )
    return told


def _assumptions(scenario: Scenario) -> Markup:
    origins = sources.value_sources(scenario)
    names = sorted(origins, key=lambda name: (origins[name] != "Changed here", name not in scenario.model.levers))
    by_origin: dict[str, list[str]] = {}
    for name in names[:_MOST_VALUES]:
        unit = scenario.model.quantity(name).unit
        value = f"{title_of(scenario, name)} {number(value_of(scenario, name), 6)}"
        by_origin.setdefault(origins[name], []).append(value + f" {unit}" * unit.startswith(("per", "people", "days")))
    rest = len(names) - _MOST_VALUES
    return join(
        (h("p", h("b", f"{origin}: "), "; ".join(values), ".") for origin, values in by_origin.items()),
        scenario.interventions and h("p", h("b", "Interventions: "), "; ".join(findings.described(scenario)[:8]), "."),
        rest > 0 and h("p", f"The other {rest} values are in the live scenario."),
    )


def _limits(comparison: Comparison, own: Analysis) -> list[str]:
    file = own.scenario.model.file
    found = [
        "People within a compartment are alike and mix evenly. Chance, places and behaviour count only where the equations have them.",
        "The numbers follow from the assumptions above, and are no more certain than those.",
    ]
    if file.citation and file.notes and not own.scenario.variant:
        found.append(
            f"The paper's text is corrected or qualified on {len(file.notes)} points; the Model view lists them."
        )
    return [*found, *dict.fromkeys([*own.cautions, *findings.comparison_cautions(comparison)])]
