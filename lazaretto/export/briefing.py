"""The one-page briefing: a single HTML file with no script and nothing to fetch."""

from functools import partial
from importlib.resources import files

import jinja2
from markupsafe import Markup

from ..analysis.comparison import Comparison
from ..analysis.results import Results, remembered
from ..backends.picture import composed
from ..charts.chart import Chart
from ..charts.compare import overlay
from ..charts.curves import curves_chart
from ..scenario.knobs import title_of, value_of
from ..scenario.scenario import Scenario
from ..text import number
from ..words import measures, sources
from ..words.briefing import lead, limits
from ..words.comparison import Cell, name_in_sentence, spread_table, table
from ..workspace.results import compare, curves_of, preset_results
from ..workspace.state import Workspace
from ..workspace.storage import fragment_of
from . import captions

_MOST_VALUES = 36
_LARGEST_TYPE = 9.5
_SMALLEST_TYPE = 5.5
_FULL_PAGE = 3100  # characters, at the largest type

_templates = jinja2.Environment(
    loader=jinja2.FunctionLoader(lambda name: (files(__package__) / name).read_text("utf-8")),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
)


def briefing(workspace: Workspace, address: str, title: str = "") -> str:
    """`address` is the dashboard's, for the link."""
    scenario = workspace.scenario
    comparison = compare(_with_baseline(workspace))
    own = remembered(scenario, workspace.options.period)
    chart = _chart(workspace, comparison)
    title = title.strip() or chart.title
    headings, cells = table(comparison)
    rows = [[Cell(entry.name), *row] for entry, row in zip(comparison.entries, cells, strict=True)]
    tables = [(["Scenario", *headings], rows)]
    if comparison.spreads:
        tables.append(spread_table(comparison))
    changes = [(entry.name[:60], _changes(entry.analysis.scenario)) for entry in comparison.entries]

    page = partial(
        _templates.get_template("briefing.html").render,
        title=title,
        model=captions.model_line(scenario),
        citation=sources.citation(scenario.model),
        chart=chart,
        lead=lead(comparison, own, bool(workspace.pins)),
        tables=tables,
        changes=[(name, text) for name, text in changes if text],
        assumed_by=_name_of(comparison, own) if len(rows) > 1 else "",
        assumptions=_assumptions(scenario),
        values_left_out=len(scenario.parameters) + len(scenario.start) - _MOST_VALUES,
        limits=limits(comparison, own),
        warning=captions.WARNING,
        product=captions.product(),
        link=address + fragment_of(workspace),
        address=address,
    )
    svg = composed(chart, "", (), (510, 200 if len(rows) > 4 else 235, 8), "svg").decode()
    type_size = _type_size(title, page(svg="", type_size=0))
    return page(svg=svg[svg.index("<svg") :], type_size=type_size)


def _chart(workspace: Workspace, comparison: Comparison) -> Chart:
    if workspace.pins:
        return overlay(workspace.scenario, comparison, comparison.bands(), workspace.options.scale == "log")
    return curves_chart(curves_of(workspace), workspace.options)


def _type_size(title: str, page: str) -> float:
    """Smaller as the text grows, so that it stays on one page. A title and a table take more room than their words."""
    body = Markup(page.partition("</h1>")[2])
    load = len(body.striptags()) + 4 * len(title) + 150 * body.count("<tr") + 25 * body.count("<small")
    return max(_SMALLEST_TYPE, _LARGEST_TYPE * min(1, (_FULL_PAGE / load) ** 0.5))


def _with_baseline(workspace: Workspace) -> Workspace:
    """With nothing pinned, a changed scenario is compared with its preset."""
    preset = preset_results(workspace.scenario)
    if workspace.pins or not preset:
        return workspace
    return workspace.replace(pins=[{"name": "The preset", "scenario": preset.scenario}])


def _name_of(comparison: Comparison, own: Results) -> str:
    return name_in_sentence(next(entry for entry in comparison.entries if entry.analysis.scenario == own.scenario))


def _changes(scenario: Scenario) -> str:
    changes = measures.assumptions(scenario)
    return "; ".join(changes[:6]) + f"; and {len(changes) - 6} more" * (len(changes) > 6)


def _assumptions(scenario: Scenario) -> dict[str, list[str]]:
    """The values by where they come from, and then the interventions."""
    origins = sources.value_sources(scenario)
    names = sorted(origins, key=lambda name: (origins[name] != "Changed here", name not in scenario.model.levers))
    by_origin: dict[str, list[str]] = {}
    for name in names[:_MOST_VALUES]:
        unit = scenario.model.quantity(name).unit
        value = f"{title_of(scenario, name)} {number(value_of(scenario, name), 6)}"
        by_origin.setdefault(origins[name], []).append(value + f" {unit}" * unit.startswith(("per", "people", "days")))
    if scenario.interventions:
        by_origin["Interventions"] = measures.described(scenario)[:8]
    return by_origin
