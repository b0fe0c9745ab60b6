"""Another model. What the user has set goes with them wherever the new model has the same thing."""

from contextlib import suppress
from typing import Any

from ..analysis.splitting import split
from ..errors import InputError
from ..scenario.groups import population, population_parameter
from ..scenario.observed import Observed
from ..scenario.parameters import HORIZON
from ..scenario.scenario import Scenario, calendar_of
from ..text import listed, number
from .carrying import Carrier, label_in, rebased
from .counterparts import Counterparts
from .decisions import NOTHING, Measure
from .lessons import closed
from .names import in_quotes
from .options import Options
from .populations import Scaling
from .presets import frame_in_words, lasting_assumptions, with_standing
from .state import CALENDAR, CAPACITY, EXPLORING, Changed, Workspace, identity_from


class _Moving:
    """Takes the assumptions that the user has set to the new model, one after another."""

    def __init__(self, workspace: Workspace, target: Workspace, takes_values: bool) -> None:
        self.old = workspace.assumptions
        self.new = target.assumptions
        self.wanted = lasting_assumptions(workspace)
        self.taken = target.given
        """What the user has already set in the new model."""
        self.given = set(target.given)
        self.kept: list[str] = []
        self.gone: list[str] = []
        self.is_same_clock = self.old.model.time_unit == self.new.model.time_unit

        self._take_ages()
        self.counterparts = Counterparts(self.old.model, self.new.model)
        self._take_values(takes_values)
        if CAPACITY not in self.given:  # the preset's is for the preset's population
            usual = target.assumptions
            self.new = self.new.replace(capacity=Scaling(usual, _ratio(self.new, usual)).capacity(usual.capacity))
        self._take_frame()
        self._take_prices_and_ranges()

    def _take(self, what: str, has_place: object, name: str = "", **fields: Any) -> None:
        """`what` is for the notice, and `name` for the list of what the user has set."""
        if has_place and name not in self.taken:
            with suppress(InputError):
                self.new = self.new.replace(**fields)
                self.given.update(filter(None, [name]))
                self.kept.append(what)
                return
        self.gone.append(what)

    def _take_value(self, what: str, name: str | None, value: float | str) -> None:
        section = "start" if name in self.new.start else "parameters"
        self._take(what, name, name or "", **{section: {**getattr(self.new, section), name: value}})

    def _take_ages(self) -> None:
        ages = self.old.ages
        if not ages:
            return
        if self.new.ages:
            self.gone += ["the age groups"] if self.new.ages != ages else []
            return
        try:
            self.new = split(self.new, ages.model_copy(update={"by_age": (), "strength": 1.0}))
        except InputError:
            self.gone.append("the age groups")
            return
        self.kept.append("the age groups")
        if ages.by_age:
            self.gone.append("the values by age")

    def _take_values(self, is_allowed: bool) -> None:
        old = self.old
        size = population_parameter(old)
        if size in self.wanted:
            people = population(old)
            name = population_parameter(self.new) if is_allowed else None
            self._take_value(f"the population of {number(people)}", name, people)
        self.scaling = Scaling(old, _ratio(self.new, old))
        for own, value in {**old.parameters, **old.start}.items():
            if own in self.wanted and own != size:
                label = label_in(old, own) + (" at the start" if own in old.start else "")
                name = self.counterparts.value(own) if is_allowed and self.is_same_clock else None
                self._take_value(label, name, self.scaling.start(own) if name and own in old.start else value)

    def _take_frame(self) -> None:
        old = self.old
        if HORIZON in self.wanted:
            self._take(f"the {frame_in_words(old, 'days')}", self.is_same_clock, HORIZON, days=old.days)
        if CALENDAR in self.wanted and old.start_date:
            self._take(f"the {frame_in_words(old, 'start_date')}", True, CALENDAR, start_date=old.start_date)
        if CAPACITY in self.wanted and old.capacity:
            series = None if CAPACITY in self.taken else self.counterparts.series(old.capacity.series)
            scaled = self.scaling.capacity(old.capacity) if series else None
            capacity = {"series": series, "level": scaled.level} if scaled else None
            what = "capacity" if scaled and scaled != old.capacity else frame_in_words(old, "capacity")
            self._take(f"the {what}", capacity, CAPACITY, capacity=capacity)

    def _take_prices_and_ranges(self) -> None:
        for total, cost in self.old.costs.items():
            self._take(f"the cost of {label_in(self.old, total)}", True, costs={**self.new.costs, total: cost})
        for span in self.old.ranges:
            if "." in span.knob:  # on a change that a fit found, which goes with the fit
                continue
            name = self.counterparts.value(span.knob)
            # Ends belong to the value between them.
            follows_value = name in self.given or (span.low is None and span.high is None)
            others = [other for other in self.new.ranges if other.knob != name]
            ranges = (*others, span.model_copy(update={"knob": name}))
            self._take(f"the range of {label_in(self.old, span.knob)}", name and follows_value, ranges=ranges)

    def measure(self, measure: Measure) -> Measure | None:
        if not self.counterparts.measure(measure):
            return None
        return self.counterparts.measure(self.scaling.measure(measure))

    def data(self, item: Observed) -> tuple[Observed, str]:
        """And what the user must be told of it."""
        if item.series not in self.old.model.series:
            return item, ""
        if series := self.counterparts.series(item.series):
            return item.model_copy(update={"series": series}), ""
        lacking = f"This model has no {label_in(self.old, item.series)} for {in_quotes(item.name)}"
        return item.model_copy(update={"fitted": False}), f"{lacking}; under Data, choose what to compare it with."


def _ratio(new: Scenario, old: Scenario) -> float:
    """Of their populations."""
    before = population(old)
    after = population(new)
    return after / before if before and after else 1.0


def _identity_of(target: Workspace, workspace: Workspace) -> str:
    """A file that is opened again is another model than the one that has been edited since."""
    if target.model_id or not target.identity or target.identity != workspace.identity:
        return target.model_id
    is_edited = target.assumptions.model_text != workspace.assumptions.model_text
    return identity_from(target.identity + workspace.assumptions.model.text) if is_edited else ""


def with_model(workspace: Workspace, target: Workspace, takes_values: bool = True) -> Changed:
    """`target` has the new model as it would open alone. One that the user has just brought keeps its own values."""
    own = closed(workspace).replace(view=workspace.view)
    shared = own.replace(chosen=EXPLORING)
    moving = _Moving(shared, target, takes_values)
    carrier = Carrier(moving.old, moving.new, moving.counterparts.move, moving.measure)
    changed = with_standing(shared, NOTHING)
    changed = changed.then(rebased(changed.workspace, moving.new, carrier))
    changed = changed.then(_with_decisions_of(changed.workspace, target))
    data = [moving.data(item) for item in own.data]

    # The other settings name parts of the old model.
    settings = Options(lines="outbreak", seed=own.options.seed, model_part="text" if target.draft else "overview")
    window = {key: getattr(own.options, key) for key in ("data_from", "data_to")}
    if calendar_of(moving.old) == calendar_of(moving.new) and moving.is_same_clock:
        settings = settings.model_copy(update=window)
    elif any(day is not None for day in window.values()):
        moving.gone.append("the window of the data")
    if own.fit:
        moving.gone.append("the fit")

    sharing = [policy.id for policy in changed.workspace.policies if not policy.assumptions]
    moved = changed.workspace.replace(
        given=sorted(moving.given),
        chosen=own.chosen if own.chosen in sharing else EXPLORING,
        model_id=_identity_of(target, shared),
        draft=target.draft,
        data=[item for item, _ in data],
        fit=None,
        view="curves" if own.view == "ages" and not moving.new.ages else own.view,
        options=settings,
    )
    told = [
        f"Kept: {listed(moving.kept)}." if moving.kept else "",
        f"Left behind: {listed(moving.gone)}." if moving.gone else "",
        moving.scaling.notice,
        moving.counterparts.notice,
        *(notice for _, notice in data),
    ]
    if own.draft is not None:
        told.append(f"Your unfinished edit stays with {in_quotes(moving.old.model.file.name)}, among your own models.")
    return changed.with_workspace(moved).telling(*told)


def _with_decisions_of(workspace: Workspace, target: Workspace) -> Changed:
    """Its preset's measures, and what was being tried on it when it was last open, under ids of this workspace."""

    def renumbered(measures: tuple[Measure, ...]) -> list[Measure]:
        return [measure.replace(id=workspace.next_id + measure.id) for measure in measures]

    standing = NOTHING.replace(measures=renumbered(target.baseline.measures))
    brought = with_standing(workspace, standing)
    if not target.is_exploring or workspace.is_exploring:
        return brought
    tried = target.exploring.replace(measures=renumbered(target.exploring.measures))
    fitting, _ = Carrier(target.assumptions, workspace.assumptions).carried(tried)
    return brought.with_workspace(brought.workspace.with_decisions(fitting))
