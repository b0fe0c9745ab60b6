"""The fold that splits the model by age: a country or files, the groups, and the values that differ among them."""

from dash import MATCH, Input, dcc, html

from lazaretto import limits
from lazaretto.analysis.splitting import values_by_age, with_values_by_age
from lazaretto.data import age_files
from lazaretto.data.countries import countries
from lazaretto.data.mixing import typed_bounds
from lazaretto.errors import InputError, at
from lazaretto.model.ages import Ages, band_names
from lazaretto.model.outline import check_splittable
from lazaretto.scenario.groups import population, population_parameter
from lazaretto.scenario.scenario import Scenario, written_model
from lazaretto.text import number, sentence
from lazaretto.words import ages as words
from lazaretto.words.basics import joined
from lazaretto.workspace.ages import chosen_ages, with_ages
from lazaretto.workspace.carrying import with_assumptions
from lazaretto.workspace.populations import with_population
from lazaretto.workspace.state import Changed, Workspace

from ..address import UploadedFile
from ..context import Child
from ..edits import Typed, edit, spliced
from ..widgets import button, cautions, dropdown, note, number_field, row, upload

TITLE = "Age groups"
_GROUPINGS = {
    "0,20,65": "0–19, 20–64, 65+",
    "0,5,20,65": "0–4, 5–19, 20–64, 65+",
    "0,20,50,70": "0–19, 20–49, 50–69, 70+",
    ",".join(map(str, range(0, 80, 10))): "By ten years",
    ",".join(map(str, range(0, 80, 5))): "By five years",
}
_FILES = "A file of people by age, or of the contacts between ages"


def stores() -> list[dcc.Store]:
    return [dcc.Store(id="age-file")]


def layout(scenario: Scenario) -> list[Child]:
    try:
        check_splittable(written_model(scenario))
    except InputError as error:
        return [note(sentence(str(error)))]
    ages = scenario.ages
    own = upload("Use your own file…", "age-file", "", limits.AGE_BYTES, "link")
    parts = [_country(ages), *(_groups(scenario, ages) if ages else ()), html.Div(own, title=_FILES)]
    if ages:
        lopsided = words.lopsided(scenario)
        # A country's survey is not the user's to correct.
        parts += [] if ages.country else cautions([lopsided])
        parts.append(note(joined(words.method(scenario), lopsided if ages.country else "", ages.credit)))
    return [html.Div(parts, className="stack ages")]


def _country(ages: Ages | None) -> Child:
    try:
        names = countries()
    except InputError as error:
        return note(sentence(str(error)))
    return dropdown(
        "Country",
        dict(zip(names, names, strict=True)),
        ages.country if ages else None,
        "country",
        placeholder="Choose…",
    )


def _groups(scenario: Scenario, ages: Ages) -> list[Child]:
    present = ",".join(map(str, ages.bounds))
    names = band_names(ages.bounds)
    own = ", ".join(names) if len(names) < 5 else f"{len(names)} groups"
    groupings = {"": "Not split", present: own} | _GROUPINGS
    people = float(f"{sum(ages.census.counts):.4g}")
    can_adopt = population_parameter(scenario) and population(scenario) != people
    model = written_model(scenario)
    size = population_parameter(scenario)
    others = {name: model.label(name) for name in model.parameters if name not in (*ages.by_age, size)}
    return [
        dropdown("Groups", groupings, present, "age-groups"),
        button(f"Use its population, {number(people)}", "adopt-population", "link") if can_adopt else None,
        *(_by_age(scenario, ages, name) for name in ages.by_age),
        dropdown(
            "Let a value differ by age", others, None, "add-by-age", True, placeholder="Let a value differ by age…"
        ),
    ]


def _by_age(scenario: Scenario, ages: Ages, name: str) -> html.Fieldset:
    label = scenario.model.label(name)
    fields = [
        number_field(band, value, {"type": "by-age", "name": name, "age": age})
        for age, band, value in zip(ages.bounds, ages.names, values_by_age(scenario, name), strict=True)
    ]
    remove = button("×", {"type": "alike-again", "name": name}, "link", f"Make {label} the same at every age")
    return html.Fieldset([html.Legend(row(html.Span(label, className="grow"), remove)), *fields], className="by-age")


@edit(Input("country", "value"))
def choose_country(workspace: Workspace, country: str) -> Changed:
    return with_ages(workspace, chosen_ages(workspace.assumed.ages, country=country))


@edit(Input("age-groups", "value"))
def choose_groups(workspace: Workspace, bounds: str) -> Changed:
    return with_ages(workspace, chosen_ages(workspace.assumed.ages, typed_bounds(bounds)) if bounds else None)


@edit(Input("age-file", "data"))
def open_age_file(workspace: Workspace, file: UploadedFile) -> Changed:
    present = workspace.assumed.ages
    with at(file.name):
        if age_files.has_contacts(file.content):
            return with_ages(workspace, chosen_ages(present, survey=age_files.read_contacts(file.content)))
        changed = with_ages(workspace, chosen_ages(present, census=age_files.read_census(file.content)))
    return changed if present else changed.telling("Now open a file of contacts, or all ages will mix evenly.")


@edit(Input("adopt-population", "n_clicks"))
def adopt_population(workspace: Workspace) -> Changed:
    ages = workspace.assumed.ages
    if not ages:
        raise InputError("the model has no age groups yet")
    return with_population(workspace, float(f"{sum(ages.census.counts):.4g}"))


@edit(Input("add-by-age", "value"))
def add_by_age(workspace: Workspace, name: str) -> Changed:
    assumed = workspace.assumed
    count = len(assumed.ages.bounds) if assumed.ages else 0
    return with_assumptions(workspace, with_values_by_age(assumed, name, [assumed.parameters.get(name, 0.0)] * count))


@edit(Input({"type": "by-age", "name": MATCH, "age": MATCH}, "value"))
def set_by_age(workspace: Workspace, value: Typed, name: str, age: int) -> Changed:
    """These are the baseline's values. An option that moves the lever scales them all."""
    assumed = workspace.assumed
    if not assumed.ages or name not in assumed.ages.by_age or age not in assumed.ages.bounds:
        raise InputError("that value no longer differs by age")
    values = spliced(tuple(values_by_age(assumed, name)), assumed.ages.bounds.index(age), value)
    return with_assumptions(workspace, with_values_by_age(assumed, name, values))


@edit(Input({"type": "alike-again", "name": MATCH}, "n_clicks"))
def make_alike(workspace: Workspace, name: str) -> Changed:
    changed = with_assumptions(workspace, with_values_by_age(workspace.assumed, name, None))
    return changed.telling(f"{workspace.assumed.model.label(name)} is now the same at every age.")
