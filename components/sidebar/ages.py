"""The fold that splits the model by age: a country or files, the groups, and the values that differ among them."""

from dash import MATCH, Input, dcc, html

from lazaretto import limits
from lazaretto.analysis.splitting import split, values_by_age, with_values_by_age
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
from lazaretto.workspace.ages import chosen_ages
from lazaretto.workspace.policies import options_of, with_assumptions
from lazaretto.workspace.state import Workspace

from ..address import UploadedFile
from ..context import Child
from ..edits import Typed, WithNotice, edit, spliced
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
    own = upload("Use your own file…", "age-file", "", ".csv,.tsv,.txt,.xlsx,.xls", limits.AGE_BYTES, "link")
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
        number_field(band, value, {"type": "by-age", "name": name, "index": index})
        for index, (band, value) in enumerate(zip(ages.names, values_by_age(scenario, name), strict=True))
    ]
    remove = button("×", {"type": "alike-again", "name": name}, "link", f"Make {label} the same at every age")
    return html.Fieldset([html.Legend(row(html.Span(label, className="grow"), remove)), *fields], className="by-age")


def _with_ages(workspace: Workspace, ages: Ages | None) -> Workspace:
    for option in options_of(workspace)[0][1:]:
        with at(option.name):
            split(option.scenario, ages)
    changed = with_assumptions(workspace, lambda scenario: split(scenario, ages))
    return changed.replace(view="curves") if not ages and workspace.view == "ages" else changed


def _regrouped(workspace: Workspace, ages: Ages | None) -> WithNotice:
    old = workspace.scenario.ages
    changed = _with_ages(workspace, ages)
    is_lost = old and old.by_age and not (changed.scenario.ages and changed.scenario.ages.by_age)
    return changed, "The values by age belonged to the old groups, and are gone; Back restores them." * bool(is_lost)


@edit(Input("country", "value"))
def choose_country(workspace: Workspace, country: str) -> WithNotice:
    return _regrouped(workspace, chosen_ages(workspace.scenario.ages, country=country))


@edit(Input("age-groups", "value"))
def choose_groups(workspace: Workspace, bounds: str) -> WithNotice:
    return _regrouped(workspace, chosen_ages(workspace.scenario.ages, typed_bounds(bounds)) if bounds else None)


@edit(Input("age-file", "data"))
def open_age_file(workspace: Workspace, file: UploadedFile) -> WithNotice:
    present = workspace.scenario.ages
    with at(file.name):
        if age_files.has_contacts(file.content):
            return _regrouped(workspace, chosen_ages(present, survey=age_files.read_contacts(file.content)))
        changed, notice = _regrouped(workspace, chosen_ages(present, census=age_files.read_census(file.content)))
    return changed, notice or "Now open a file of contacts, or all ages will mix evenly." * (not present)


@edit(Input("adopt-population", "n_clicks"))
def adopt_population(workspace: Workspace) -> Workspace:
    """A capacity grows with it."""
    scenario = workspace.scenario
    size = population_parameter(scenario)
    if not size or not scenario.ages:
        raise InputError("this model has no parameter for its population")
    people = float(f"{sum(scenario.ages.census.counts):.4g}")
    capacity = scenario.capacity and scenario.capacity.model_copy(
        update={"level": float(f"{scenario.capacity.level * people / population(scenario):.3g}")}
    )
    return with_assumptions(workspace, lambda old: old.with_values({size: people}).replace(capacity=capacity))


@edit(Input("add-by-age", "value"))
def add_by_age(workspace: Workspace, name: str) -> Workspace:
    def alike(scenario: Scenario) -> Scenario:
        count = len(scenario.ages.bounds) if scenario.ages else 0
        return with_values_by_age(scenario, name, [scenario.parameters.get(name, 0.0)] * count)

    return with_assumptions(workspace, alike)


@edit(Input({"type": "by-age", "name": MATCH, "index": MATCH}, "value"))
def set_by_age(workspace: Workspace, value: Typed, name: str, index: int) -> WithNotice:
    scenario = workspace.scenario
    if not scenario.ages or name not in scenario.ages.by_age:
        raise InputError("that value no longer differs by age")
    values = spliced(tuple(values_by_age(scenario, name)), index, value)
    is_uneven = len({it.scenario.parameters.get(name) for it in options_of(workspace)[0]}) > 1
    notice = "All options share the pattern by age. Each scales it by its own slider, so theirs changed in proportion."
    return workspace.replace(scenario=with_values_by_age(scenario, name, values)), notice * is_uneven


@edit(Input({"type": "alike-again", "name": MATCH}, "n_clicks"))
def make_alike(workspace: Workspace, name: str) -> Workspace:
    changed = with_assumptions(workspace, lambda scenario: with_values_by_age(scenario, name, None))
    options_of(changed)  # an option may have a measure on one of its factors
    return changed
