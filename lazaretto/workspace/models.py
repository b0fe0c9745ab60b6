"""Another model. What the user has set goes with them wherever the new model has the same thing."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from ..analysis.splitting import split
from ..errors import InputError
from ..model.model import Model
from ..model.outline import may_be_added
from ..model.schema import Figure
from ..scenario.decisions import has_same_model
from ..scenario.groups import population, population_parameter
from ..scenario.scenario import Scenario
from ..scenario.scenes import scenario_of_scene
from ..text import listed, number
from .ages import with_ages
from .carrying import Carrier, label_in, rebased
from .decisions import NOTHING, Measure, Move
from .lessons import closed
from .names import in_quotes
from .options import Options
from .populations import Scaling
from .presets import frame_in_words, with_standing
from .scenes import staged
from .state import CAPACITY, EXPLORING, FRAME, Changed, Workspace


@dataclass(frozen=True)
class Counterparts:
    """Which name in the new model stands for one in the old. A shared name is not enough: `gamma` is the rate of
    recovery in one model, and of quarantine in another."""

    old: Model
    new: Model
    is_edit: bool = False
    """Whether the new is the old with an edit. Then a name that stays means what it meant."""

    def _alike(self, name: str, among: tuple[str, ...]) -> str | None:
        def label(model: Model, name: str) -> str:
            return model.quantity(name).label.casefold()

        wanted = label(self.old, name)
        if name in among:
            found = label(self.new, name)
            if self.is_edit or wanted in found or found in wanted:
                return name
        return next((other for other in among if wanted and label(self.new, other) == wanted), None)

    def parameter(self, name: str) -> str | None:
        return self._alike(name, self.new.parameters)

    def series(self, name: str) -> str | None:
        return self._alike(name, self.new.series)

    def value(self, name: str) -> str | None:
        """For a number that keeps its size, which needs the same unit too."""
        found = self._alike(name, self.new.compartments) if name in self.old.compartments else self.parameter(name)
        if not found or self.is_edit:
            return found
        unit = self.old.quantity(name).unit
        has_unit = unit or name in self.old.compartments or may_be_added(name)
        return found if has_unit and unit == self.new.quantity(found).unit else None

    def move(self, move: Move) -> Move | None:
        lever = self.parameter(move.lever) if move.baseline > 0 else self.value(move.lever)
        return move.model_copy(update={"lever": lever}) if lever else None

    def measure(self, measure: Measure) -> Measure | None:
        if self.old.time_unit != self.new.time_unit and not self.is_edit:
            return None
        fields: dict[str, Any] = {}
        if not measure.campaign:
            fields["parameter"] = (self.parameter if measure.action == "multiply" else self.value)(measure.parameter)
            if not fields["parameter"]:
                return None
        if measure.trigger:
            if not (series := self.series(measure.trigger.series)):
                return None
            fields["trigger"] = dict(measure.trigger) | {"series": series}
        return measure.replace(**fields)


@dataclass
class _Moving:
    """Takes the assumptions that the user has set to the new model, one after another."""

    workspace: Workspace
    target: Workspace
    takes_values: bool
    new: Scenario = field(init=False)
    given: set[str] = field(init=False)
    kept: list[str] = field(default_factory=list)
    gone: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.old = self.workspace.assumptions
        self.new = self.target.assumptions
        self.given = set(self.target.given)

    @property
    def counterparts(self) -> Counterparts:
        return Counterparts(self.old.model, self.new.model)

    def _take(self, what: str, name: str | None, **fields: Any) -> None:
        """`name` is what it would be given as; None if it has no place."""
        if name is not None and name not in self.target.given:
            with suppress(InputError):
                self.new = self.new.replace(**fields)
                self.given |= {name} - {""}
                self.kept.append(what)
                return
        self.gone.append(what)

    def _take_value(self, what: str, name: str | None, value: float | str) -> None:
        section = "start" if name in self.new.start else "parameters"
        values = {**getattr(self.new, section), name: value}
        self._take(what, name if self.takes_values else None, **{section: values})

    def ages(self) -> None:
        if not self.old.ages or self.new.ages:
            return
        try:
            self.new = split(self.new, self.old.ages.model_copy(update={"by_age": (), "strength": 1.0}))
        except InputError:
            self.gone.append("the age groups")
            return
        self.kept.append("the age groups")
        if self.old.ages.by_age:
            self.gone.append("the values by age")

    def values(self) -> None:
        old = self.old
        size = population_parameter(old)
        if size in self.workspace.given:
            people = population(old)
            self._take_value(f"the population of {number(people)}", population_parameter(self.new), people)
        own = {**old.parameters, **old.start}
        is_same_clock = old.model.time_unit == self.new.model.time_unit
        for name in self.workspace.given:
            if name in own and name != size:
                label = label_in(old, name) + (" at the start" if name in old.start else "")
                self._take_value(label, self.counterparts.value(name) if is_same_clock else None, own[name])

    def frame(self) -> None:
        old = self.old
        for name, key in FRAME.items():
            value = getattr(old, key)
            if name not in self.workspace.given or value is None:
                continue
            has_place = key != "days" or old.model.time_unit == self.new.model.time_unit
            if key == "capacity":
                series = self.counterparts.series(value.series)
                has_place = series is not None
                value = self.scaling.capacity(value).model_copy(update={"series": series})  # type: ignore[union-attr]
            self._take(f"the {frame_in_words(old, key)}", name if has_place else None, **{key: value})

    def prices_and_ranges(self) -> None:
        for total, cost in self.old.costs.items():
            self._take(f"the cost of {label_in(self.old, total)}", "", costs={**self.new.costs, total: cost})
        for span in self.old.ranges:
            has_ends = span.low is not None or span.high is not None
            name = self.counterparts.value(span.knob)
            if "." in span.knob or any(other.knob == name for other in self.new.ranges):
                continue
            is_apt = name and (not has_ends or name in self.given)  # ends belong to the value between them
            ranges = (*self.new.ranges, span.model_copy(update={"knob": name}))
            self._take(f"the range of {label_in(self.old, span.knob)}", "" if is_apt else None, ranges=ranges)

    def move(self) -> None:
        usual = self.target.assumptions
        self.ages()
        self.values()
        if CAPACITY not in self.given:  # the preset's is for the preset's population
            capacity = Scaling(usual, _ratio(self.new, usual)).capacity(usual.capacity)
            self.new = self.new.replace(capacity=capacity)
        self.scaling = Scaling(self.old, _ratio(self.new, self.old))
        self.frame()
        self.prices_and_ranges()


def _ratio(new: Scenario, old: Scenario) -> float:
    """Of their populations."""
    before = population(old)
    after = population(new)
    return after / before if before and after else 1.0


def with_model(workspace: Workspace, target: Workspace, takes_values: bool = True) -> Changed:
    """`target` has the new model as it would open alone. One that the user has just brought keeps its own values."""
    workspace = closed(workspace).replace(view=workspace.view)
    chosen = workspace.chosen
    workspace = with_standing(workspace.replace(chosen=EXPLORING), NOTHING)
    moving = _Moving(workspace, target, takes_values)
    moving.move()
    counterparts = moving.counterparts

    def follow(measure: Measure) -> Measure | None:
        return counterparts.measure(moving.scaling.measure(measure)) if counterparts.measure(measure) else None

    changed = rebased(workspace, moving.new, Carrier(moving.old, moving.new, counterparts.move, follow))
    moved = _with_decisions_of(changed.workspace, target)

    gone = moving.gone + (["the fit"] if workspace.fit else [])
    told = [
        f"Kept: {listed(moving.kept)}." if moving.kept else "",
        f"Left behind: {listed(gone)}." if gone else "",
        moving.scaling.notice,
    ]
    if workspace.draft is not None:
        told.append(f"Your unfinished edit stays with {in_quotes(moving.old.model.file.name)}, among your own models.")
    old = workspace.options
    settings = Options(lines="outbreak", data_from=old.data_from, data_to=old.data_to, seed=old.seed)
    moved = moved.replace(
        given=sorted(moving.given),
        chosen=chosen if any(it.id == chosen and not it.assumptions for it in moved.policies) else EXPLORING,
        model_id=target.model_id,
        draft=target.draft,
        fit=None,
        view="curves" if workspace.view == "ages" and not moving.new.ages else workspace.view,
        options=settings,  # the others name parts of the old model
    )
    return changed.with_workspace(moved).telling(*told)


def _with_decisions_of(workspace: Workspace, target: Workspace) -> Workspace:
    """Its preset's measures, and what was being tried on it when it was last open, under ids of this workspace."""

    def renumbered(measures: tuple[Measure, ...]) -> list[Measure]:
        return [measure.replace(id=workspace.next_id + measure.id) for measure in measures]

    standing = NOTHING.replace(measures=renumbered(target.baseline.measures))
    brought = with_standing(workspace, standing)
    if not target.is_exploring or workspace.is_exploring:
        return brought
    tried = target.exploring.replace(measures=renumbered(target.exploring.measures))
    return brought.with_decisions(Carrier(target.assumptions, brought.assumptions).carried(tried)[0])


def _without_own_values(workspace: Workspace) -> Changed:
    """For a scene that should show just the values of its source."""
    workspace = closed(workspace).replace(chosen=EXPLORING)
    old = workspace.assumptions
    figures = old.model.file.figures if workspace.options.figure else ()
    is_a_figure = any(scenario_of_scene(old, figure) == workspace.scenario for figure in figures)
    has_own = workspace.given or workspace.is_exploring or old.ages or old.ranges or old.costs
    told = "Its own values have taken the place of yours." if has_own and not is_a_figure else ""
    cleared = workspace.replace(assumptions=old.replace(ranges=(), costs={}), given=(), exploring=workspace.baseline)
    return (with_ages(cleared, None) if old.ages else Changed(cleared)).telling(told)


def with_example(workspace: Workspace, scenario: Scenario) -> Changed:
    """A preset that comes with data."""
    cleared = _without_own_values(workspace)
    return cleared.then(with_model(cleared.workspace, Workspace.of(scenario)))


def with_figure(workspace: Workspace, scenario: Scenario, figure: Figure) -> Changed:
    """A paper's figure of the scenario's model, with just the paper's values. The options stay where they apply."""
    target = staged(scenario_of_scene(scenario, figure), figure)
    cleared = _without_own_values(workspace)
    own = cleared.workspace
    if has_same_model(own.assumptions, scenario):
        target = target.replace(model_id=own.model_id, draft=own.draft)
        own = own.replace(draft=None)
    changed = cleared.then(with_model(own, target))
    window = {key: getattr(own.options, key) for key in ("data_from", "data_to")}
    shown = changed.workspace.replace(view=target.view, options=target.options, given=())
    return changed.with_workspace(shown.with_options(**window, figure=figure.number))
