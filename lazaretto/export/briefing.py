"""The one-page briefing: a single HTML file with no script and nothing to fetch."""

from importlib.resources import files

from markupsafe import Markup

from ..analysis.comparison import Comparison, compare
from ..analysis.results import Results, remembered
from ..figures import sources
from ..figures.compare import overlay
from ..figures.curves import curves, ghost_of
from ..figures.markup import h, join, table
from ..figures.tables import cell, spread_table
from ..scenario.knobs import title_of, value_of
from ..scenario.scenario import Scenario
from ..scenario.storage import fragment_of
from ..scenario.workspace import Workspace
from ..text import number
from ..words import measures
from ..words.briefing import lead, limits
from ..words.comparison import name_in_sentence
from ..words.comparison import table as figures_of
from . import captions
from .picture import composed

_MOST_VALUES = 36


def briefing(workspace: Workspace, address: str, title: str = "") -> str:
    """`address` is the dashboard's, for the link."""
    comparison = compare(_with_baseline(workspace))
    own = remembered(workspace.scenario, workspace.options.period)
    chart = overlay(workspace, comparison) if workspace.pins else curves(workspace, own)
    title = title.strip() or chart.title
    headings, cells = figures_of(comparison)
    rows = [[entry.name, *map(cell, row)] for entry, row in zip(comparison.entries, cells, strict=True)]
    svg = composed(chart, "", (), (510, 200 if len(rows) > 4 else 235, 8), "svg").decode()
    link = address + fragment_of(workspace)
    words = [
        h("p.source", f"{chart.caution} {chart.remark} {chart.key}"),
        h("p.lead", " ".join(lead(comparison, own, bool(workspace.pins)))),
        table(
            ["Scenario", *headings],
            rows,
            "figures",
        ),
        spread_table(comparison),
        [
            h("p.changes", h("b", f"{it.name[:60]}: "), text, ".")
            for it in comparison.entries
            if (text := _changes(it.analysis.scenario))
        ],
        h("h2", "Assumptions" + f" of {_name_of(comparison, own)}" * (len(rows) > 1)),
        _assumptions(own.scenario),
        h("h2", "Limits of the model"),
        h("ul", (h("li", it) for it in limits(comparison, own))),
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
    return max(5.5, min(9.5, 9.5 * (3100 / load) ** 0.5))


def _with_baseline(workspace: Workspace) -> Workspace:
    """With nothing pinned, a changed scenario is compared with its preset."""
    ghost = ghost_of(workspace.scenario)
    return (
        workspace.replace(pins=[{"name": "The preset", "scenario": ghost.scenario}])
        if ghost and not workspace.pins
        else workspace
    )


def _name_of(comparison: Comparison, own: Results) -> str:
    return name_in_sentence(next(entry for entry in comparison.entries if entry.analysis.scenario == own.scenario))


def _changes(scenario: Scenario) -> str:
    changes = measures.assumptions(scenario)
    return "; ".join(changes[:6]) + f"; and {len(changes) - 6} more" * (len(changes) > 6)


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
        scenario.interventions and h("p", h("b", "Interventions: "), "; ".join(measures.described(scenario)[:8]), "."),
        rest > 0 and h("p", f"The other {rest} values are in the live scenario."),
    )
