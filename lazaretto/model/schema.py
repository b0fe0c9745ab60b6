"""The shape of a model file, format 1. docs/model-files.md is the reference."""

import datetime
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator, model_validator

from .. import limits
from ..clock import DAY, UNITS, UnitName
from ..dates import date_if_text
from ..errors import InputError, Record
from .expression import constant_if_text

FORMAT = 1
Label = Annotated[str, Field(max_length=200)]
Prose = Annotated[str, Field(max_length=2000)]
Number = Annotated[float, Field(strict=True)]
Constant = Annotated[Number, BeforeValidator(constant_if_text)]
Days = Annotated[float, Field(ge=0.001, le=limits.DAYS), BeforeValidator(constant_if_text)]
Date = Annotated[
    datetime.date, Field(ge=datetime.date(1000, 1, 1), le=datetime.date(5000, 1, 1)), BeforeValidator(date_if_text)
]
Source = Literal["paper", "ours", "placeholder"]


class Quantity(Record):
    label: Label = ""
    symbol: Label = ""
    unit: Label = ""
    help: Prose = ""


class Adjustable(Quantity):
    min: Constant | None = None
    max: Constant | None = None
    scale: Literal["linear", "log"] | None = None
    source: Source | None = None

    @model_validator(mode="after")
    def _check_range(self) -> "Adjustable":
        if self.min is not None and self.max is not None and self.min >= self.max:
            raise InputError("min must be below max")
        if self.scale == "log" and ((self.min or 0) < 0 or (self.max is not None and self.max <= 0)):
            raise InputError('a range with scale = "log" must be above zero')
        return self


class Parameter(Adjustable):
    value: Constant
    group: Label = ""
    lever: bool = False
    switch: bool = False
    zero: bool = False

    @model_validator(mode="before")
    @classmethod
    def _bare_value(cls, data: Any) -> Any:
        return data if isinstance(data, dict) else {"value": data}


class Compartment(Adjustable):
    initial: Number | str
    infected: bool = False


class Definition(Quantity):
    expression: str

    @model_validator(mode="before")
    @classmethod
    def _bare_expression(cls, data: Any) -> Any:
        return data if isinstance(data, dict) else {"expression": str(data)}


class Flow(Record):
    rate: Number | str
    source: str | None = Field(None, alias="from")
    to: str | None = None
    infection: bool = False
    total: str | None = None
    name: Label = ""


class Variant(Record):
    title: Label = ""
    flows: tuple[Flow, ...] = ()
    remove: tuple[str, ...] = ()
    may_be_negative: tuple[str, ...] = ()


class Example(Record):
    """A short series that ships with a preset."""

    name: Label
    series: str
    values: tuple[float, ...]
    credit: Prose = ""


class Setup(Record):
    """Changes to a scenario, as presets, figures and lesson steps write them."""

    set: dict[str, Number | str] = Field(default_factory=dict)
    days: Days | None = None
    interventions: tuple[dict[str, Any], ...] | None = None
    start_date: Date | None = None
    capacity: dict[str, Any] | None = None


class Preset(Setup):
    title: Label = ""
    help: Prose = ""
    ours: tuple[str, ...] = ()
    example: Example | None = None
    match: dict[str, str] = Field(default_factory=dict)
    scaled: tuple[str, ...] = ()
    free: tuple[str, ...] = ()


class Scene(Setup):
    """A scenario together with the way to look at it."""

    preset: str | None = None
    variant: str | None = None
    view: str = "curves"
    options: dict[str, Any] = Field(default_factory=dict)


class Claim(Record):
    label: Label
    paper: Number
    outcome: str
    set: dict[str, Number] = Field(default_factory=dict)
    note: Prose = ""


class Figure(Scene):
    number: Label
    title: Label
    note: Prose = ""
    claims: tuple[Claim, ...] = ()


class Task(Record):
    text: Prose
    goal: str
    using: tuple[str, ...] = ()
    up_to: Annotated[Number, Field(gt=0)] | None = None
    """Where their sliders end, if the usual range is too wide to work with."""


class StepOption(Record):
    """A policy option beside a step's own scenario, which is then "No action"."""

    name: Annotated[Label, Field(min_length=1)]
    set: dict[str, Number] = Field(default_factory=dict)
    interventions: tuple[dict[str, Any], ...] = ()


class Wording(Record):
    """What a lesson's step says and asks."""

    title: Label
    text: Prose = ""
    question: Prose = ""
    choices: tuple[Label, ...] = ()
    answer: int | None = None
    sketch: Label = ""
    """In place of choices, the series that the student draws."""
    task: Task | None = None
    curves_only: bool = False
    """Keep the readouts, headline and levers away afterwards too, as when they would answer a later question."""
    explanation: Prose = ""
    recap: Prose = ""
    """What to remember, for the recap."""

    @model_validator(mode="after")
    def _check_question(self) -> "Wording":
        if self.curves_only and self.task:
            raise InputError("a task needs its levers, which curves_only would hide")
        if self.sketch:
            if self.choices or self.answer or not self.question:
                raise InputError("a sketch needs a question, and takes no choices or answer")
        elif (self.question or self.choices) and not (self.question and 1 <= (self.answer or 0) <= len(self.choices)):
            raise InputError("a question needs choices, and an answer that is the number of one of them, from 1")
        return self


class Step(Scene, Wording):
    then: Setup | None = None
    policies: tuple[StepOption, ...] = Field((), max_length=limits.POLICIES - 1)
    """The last is open."""


class Lesson(Record):
    title: Label
    summary: Label = ""
    steps: tuple[Step, ...] = Field(min_length=1, max_length=limits.LESSON_STEPS)


class Note(Record):
    title: Label
    text: Prose = ""
    printed: Prose = ""
    used: Prose = ""
    why: Prose = ""


class Citation(Record):
    authors: Label
    year: int | None = None
    title: Prose = ""
    journal: Label = ""
    doi: Label = ""


class ModelFile(Record):
    format: int
    name: Label
    summary: Prose = ""
    time_unit: UnitName = "day"
    days: Days
    unit: Literal["people", "share"] | None = None
    focus: str | None = None
    default_preset: str | None = None
    citation: Citation | None = None
    parameters: dict[str, Parameter] = Field(default_factory=dict, max_length=limits.PARAMETERS)
    compartments: dict[str, Compartment] = Field(min_length=1, max_length=limits.COMPARTMENTS)
    definitions: dict[str, Definition] = Field(default_factory=dict, max_length=limits.DEFINITIONS)
    totals: dict[str, Quantity] = Field(default_factory=dict, max_length=50)
    flows: tuple[Flow, ...] = Field(min_length=1, max_length=limits.FLOWS)
    presets: dict[str, Preset] = Field(default_factory=dict, max_length=50)
    variants: dict[str, Variant] = Field(default_factory=dict, max_length=20)
    notes: tuple[Note, ...] = ()
    figures: tuple[Figure, ...] = Field((), max_length=50)
    lessons: dict[str, Lesson] = Field(default_factory=dict, max_length=20)

    @model_validator(mode="before")
    @classmethod
    def _usual_horizon(cls, data: Any) -> Any:
        unit = UNITS.get(str(data.get("time_unit")), DAY) if isinstance(data, dict) else None
        return {"days": unit.usual_horizon} | data if unit else data

    @field_validator("format")
    @classmethod
    def _check_format(cls, version: int) -> int:
        if version != FORMAT:
            raise InputError(f"this version of Lazaretto reads format {FORMAT}, not {version}")
        return version
