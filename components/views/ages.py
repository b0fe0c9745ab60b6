"""The groups behind the totals: their curves, who is infected and who dies, and who meets whom."""

from dash import html

from lazaretto.charts.ages import by_age
from lazaretto.model.ages import Ages
from lazaretto.model.outline import direct_terms_exist
from lazaretto.outcomes.by_age import Group
from lazaretto.scenario.scenario import Scenario, written_model
from lazaretto.text import number, percent
from lazaretto.words import ages as words
from lazaretto.words.basics import about, joined

from ..context import Child, Context, Rendered
from ..drawings import plot
from ..options import view_button
from ..prebuilt import prebuilt
from ..widgets import aria, finding, note, scrolling, table, toolbar

_FEW_GROUPS = 4  # whose tables fit under the chart


def switch(context: Context) -> html.Div | None:
    if not context.scenario.ages:
        return None
    return _switch(context.workspace.view)


@prebuilt
def _switch(opened: str) -> html.Div:
    views = {"curves": "Totals", "ages": "By age"}
    buttons = [view_button(text, it, "ages", **aria(pressed=it == opened)) for it, text in views.items()]
    return html.Div(buttons, className="segmented", role="group", **aria(label="Groups"))


def layout(context: Context) -> Rendered:
    scenario = context.scenario
    ages = scenario.ages
    found = context.results.by_age if ages else None
    if not ages or not found:
        return Rendered(
            [finding("This model is not split by age. Choose a country under Age groups, in the side bar.")]
        )
    groups = list(found.groups)
    chart = by_age(context.results)
    has_contacts = direct_terms_exist(written_model(scenario))
    tables = [scrolling("By age", _outcomes(scenario, groups)), _contacts(ages) if has_contacts else None]
    children = [
        finding(chart.title),
        plot(context, chart, "short" if len(groups) <= _FEW_GROUPS else ""),
        toolbar(switch(context), note(chart.caution)),
        html.Div(tables, className="pair by-age-tables"),
        note(joined(words.deaths(scenario, found), words.alike(scenario), words.method(scenario), ages.credit)),
    ]
    return Rendered(children, (chart,))


def _outcomes(scenario: Scenario, groups: list[Group]) -> html.Table:
    has_deaths = "deaths" in scenario.model.totals
    is_share = all(group.attack_rate <= 1 for group in groups)
    rows = []
    for group in groups:
        rate = percent(group.attack_rate) if is_share else number(group.attack_rate)
        cells = [group.name, about(scenario, group.population), about(scenario, group.infections), rate]
        rows.append(cells + [about(scenario, group.totals.get("deaths", 0))] * has_deaths)
    headings = ["Ages", "People", "Infections", "Attack rate" if is_share else "For each person"]
    return table(headings + ["Deaths"] * has_deaths, rows, "figures")


def _contacts(ages: Ages) -> html.Div:
    matrix = ages.matrix

    def cell(value: float) -> Child:
        return html.Span(number(value, 2) if value >= 0.01 else "0", style={"--share": f"{value / matrix.max():.2f}"})

    rows = [[name, *map(cell, row)] for name, row in zip(ages.names, matrix.tolist(), strict=True)]
    corner = "Contacts a day with" if ages.contacts else "Share of contacts with"
    return scrolling("Contacts", table([corner, *ages.names], rows, "figures contacts"))
