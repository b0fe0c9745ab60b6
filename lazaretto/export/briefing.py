"""The one-page briefing: a single HTML file with no script and nothing to fetch."""

from collections.abc import Container
from functools import partial

from markupsafe import Markup

from ..analysis.decisions.comparison import Comparison
from ..analysis.decisions.robustness import robustness_of
from ..analysis.results import Results, results_of
from ..backends.picture import inline_svg
from ..charts.chart import Chart
from ..charts.compare import overlay
from ..charts.curves import curves_chart
from ..charts.plain import in_plain_words
from ..fitting.result import Fit
from ..model.outline import is_factor_by_age
from ..scenario.parameters import changed_parameters, title_of, value_of
from ..text import number, sentence
from ..words import ages, estimates, measures, sources
from ..words import briefing as words
from ..words.basics import joined, named, without_symbols
from ..words.comparison import comparison_cautions, rounded_table, troughs
from ..words.decision import outdone, what_would_change
from ..words.fit import doubts as fit_doubts
from ..words.fit import mismatch
from ..words.projection import TRUST, expectation
from ..workspace.outlook import outlook_of
from ..workspace.results import compare_over_ranges, complete_curves
from ..workspace.state import EXPLORING, Workspace
from ..workspace.storage import fragment_of
from . import captions
from .templates import templates

_MOST_VALUES = 36
_MOST_LISTED = 12
_MOST_OUTDONE = 3
_LARGEST_TYPE = 9.5
_SMALLEST_TYPE = 5.5
_FULL_PAGE = 2850  # characters, at the largest type


def briefing(workspace: Workspace, address: str, title: str = "") -> str:
    """`address` is the dashboard's, for the link."""
    comparison = compare_over_ranges(workspace)
    first = results_of(comparison.entries[0].scenario, comparison.day)
    fit = workspace.current_fit
    shared = comparison.entries[0].scenario
    model = shared.model
    chart = in_plain_words(_chart(workspace, comparison), comparison.opened.scenario.model)
    title = title.strip() or chart.title
    warned = comparison_cautions(comparison)
    if title != chart.title or sum(bool(entry.course.trough) for entry in comparison.entries) > 1:
        warned = troughs(comparison) + warned
    headings, cells = rounded_table(comparison)
    rows = [[words.option_cell(entry), *row] for entry, row in zip(comparison.entries, cells, strict=True)]
    doubts = what_would_change(comparison, robustness_of(comparison))
    lead = [chart.subtitle, *_projected(workspace), *words.lead(comparison)]
    lead += outdone(comparison, "days_in_force")[:_MOST_OUTDONE]
    limits = words.limits(comparison, first, results_of(comparison.opened.scenario, comparison.day))
    if fit:
        limits.append(joined(TRUST, estimates.no_delay(fit)))

    def plain(sentences: list[str]) -> list[str]:
        return [without_symbols(text, model) for text in sentences]

    page = partial(
        templates.get_template("briefing.html").render,
        title=title,
        chart=chart,
        headings=["Option", *headings],
        rows=rows,
        cautions=plain(warned + (_fit_cautions(workspace, fit) if fit else [])),
        lead=plain([text for text in lead if text]),
        doubts=plain(doubts),
        model=captions.model_line(shared),
        citation=sources.citation(model),
        reproduction=words.reproduction(comparison, first),
        fit=joined(estimates.fitted_to(fit), estimates.account(fit), *fit_doubts(fit)) if fit else "",
        ages=_ages(comparison, first),
        assumptions=_assumptions(comparison, fit.estimates if fit else ()),
        values_left_out=len(sources.value_sources(shared)) - _MOST_VALUES,
        limits=limits,
        warning=captions.WARNING,
        product=captions.product(),
        link=address + fragment_of(workspace),
        address=address,
    )
    svg = inline_svg(chart, (510, 200 if len(rows) > 5 else 225, 8))
    type_size = _type_size(title, page(svg="", type_size=0))
    return page(svg=svg, type_size=type_size)


def _projected(workspace: Workspace) -> list[str]:
    if not workspace.current_fit:
        return []
    outlook = outlook_of(
        workspace.replace(chosen=EXPLORING, exploring=workspace.baseline) if workspace.policies else workspace
    )
    return [sentence(expectation(outlook.run.scenario, fan)) for fan in outlook.fans]


def _fit_cautions(workspace: Workspace, fit: Fit) -> list[str]:
    return [*estimates.too_many(fit), *filter(None, [estimates.line_at_the_edge(fit), *map(mismatch, workspace.data)])]


def _ages(comparison: Comparison, first: Results) -> str:
    scenario = first.scenario
    found = first.by_age
    if not scenario.ages or not found:
        return ""
    finding = ages.hardest_hit(scenario, found)
    if len(comparison.entries) > 1:
        finding = f"Under {named(comparison.entries[0].name)}, {finding[0].lower()}{finding[1:]}"
    method = [ages.groups(scenario), ages.method(scenario), ages.alike(scenario), ages.lopsided(scenario)]
    return joined(*method, sentence(finding), ages.deaths(scenario, found), scenario.ages.credit)


def _chart(workspace: Workspace, comparison: Comparison) -> Chart:
    if len(comparison.entries) > 1:
        return overlay(comparison, workspace.options.scale == "log")
    return curves_chart(complete_curves(workspace), workspace.options)


def _type_size(title: str, page: str) -> float:
    """Smaller as the text grows, so that it stays on one page. A title and a table take more room than their words."""
    body = Markup(page.partition("</h1>")[2])
    load = len(body.striptags()) + 4 * len(title) + 150 * body.count("<tr") + 25 * body.count("<small")
    return max(_SMALLEST_TYPE, _LARGEST_TYPE * min(1, (_FULL_PAGE / load) ** 0.5))


def _assumptions(comparison: Comparison, fitted: Container[str]) -> dict[str, list[str]]:
    """The shared values by where they come from, then the ranges and the prices."""
    scenario = comparison.entries[0].scenario
    origins = sources.value_sources(scenario, fitted)
    names = sorted(
        origins, key=lambda name: (origins[name] not in ("Fitted", "Changed here"), name not in scenario.model.levers)
    )
    by_origin: dict[str, list[str]] = {}
    differing = scenario.ages.by_age if scenario.ages else ()
    for name in (it for it in names[:_MOST_VALUES] if it not in differing):
        unit = scenario.model.quantity(name).unit
        value = f"{title_of(scenario, name)} {number(value_of(scenario, name), 6)}"
        by_origin.setdefault(origins[name], []).append(value + f" {unit}" * unit.startswith(("per", "people", "days")))
    contacts = [
        name
        for name in changed_parameters(scenario)
        if name not in origins and not is_factor_by_age(scenario.model, name)
    ]
    by_origin["By age"] = ages.differences(scenario) + [
        f"{scenario.model.label(it)} × {number(value_of(scenario, it))}" for it in contacts
    ]
    by_origin["Has happened"] = [] if fitted else measures.what_happened(scenario)
    by_origin["Uncertain"] = measures.uncertainties(scenario)[:_MOST_LISTED]
    by_origin["Costs"] = words.prices(comparison)[:_MOST_LISTED]
    return {origin: values for origin, values in by_origin.items() if values}
