"""The flags and the output that commands have in common."""

import functools
import inspect
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any, NoReturn

import orjson
import typer

from .. import limits
from ..analysis.splitting import with_values_by_age
from ..data.mixing import typed_bounds
from ..dates import typed_day
from ..errors import InputError, at, quoted, unknown
from ..files import read_bytes
from ..model.ages import Ages
from ..model.expression import constant
from ..model.outline import DOSES
from ..model.ranges import Range
from ..scenario.intervention import parse_change
from ..scenario.parameters import DAY_FIELDS, canonical, field_of, range_of
from ..scenario.scenario import Scenario, calendar_of
from ..scenario.span import Span
from ..text import typed_number
from ..words import ages as words
from ..words.basics import joined
from ..workspace.ages import chosen_ages
from ..workspace.opening import adjusted, is_converted, open_target
from ..workspace.state import Workspace
from ..workspace.values import with_adjusted

Command = Callable[..., None]
Json = Annotated[bool, typer.Option("--json", help="Print JSON instead of text for people.")]
Base = Annotated[str, typer.Option(metavar="URL", help="The dashboard's address, for the link.")]
Seed = Annotated[int, typer.Option(min=0, max=2**32 - 1, help="The same seed gives the same result.")]


def number_option(flag: str, help: str) -> Any:
    """A flag for a number of days, read and refused like every other typed number."""

    def read(text: str | float) -> float:
        with at(flag):
            value = constant(str(text))
            if value < 0:
                raise InputError("it cannot be negative")
        return value

    # Click would put its own words around a ValueError, which an InputError is.
    def parse(text: str | float) -> float:
        try:
            return read(text)
        except InputError as error:
            refuse(error)

    return typer.Option(flag, parser=parse, metavar="TIME", help=help)


def refuse(error: InputError) -> NoReturn:
    print(f"lazaretto: {error}", file=sys.stderr)
    sys.exit(2)


Period = Annotated[float, number_option("--on-day", "Take R0 and equilibria under this day's interventions.")]


def _opened(
    target: Annotated[
        str, typer.Argument(help="A built-in model, a model file, equations, SBML, a scenario file or a link.")
    ],
    preset: Annotated[str | None, typer.Option(metavar="NAME", help="Start from this preset.")] = None,
    variant: Annotated[str | None, typer.Option(metavar="NAME", help="Use this variant of the equations.")] = None,
    days: Annotated[float | None, number_option("--days", "The horizon.")] = None,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="A parameter or starting value. Repeats.")
    ] = None,
    change: Annotated[
        list[str] | None,
        typer.Option(metavar="SPEC", help="An intervention: beta*0.4@30..60, K1=2e-5@30.., or beta*0.4@I>500..I<100."),
    ] = None,
    start_date: Annotated[
        str | None, typer.Option(metavar="DATE", help="The date of day 0, such as 2020-03-15.")
    ] = None,
    capacity: Annotated[str | None, typer.Option(metavar="SERIES=LEVEL", help="A capacity, such as H=20000.")] = None,
    ranges: Annotated[
        list[str] | None,
        typer.Option("--range", metavar="NAME[=LOW..HIGH]", help="An uncertain value, for bands. Repeats."),
    ] = None,
    costs: Annotated[
        list[str] | None,
        typer.Option("--cost", metavar="NAME=VALUE", help="For a day of a measure, or one of a total. Repeats."),
    ] = None,
    infected: Annotated[
        str | None, typer.Option(metavar="A,B", help="The infected compartments of SBML or of equations.")
    ] = None,
    ages: Annotated[
        str | None, typer.Option(metavar="0,20,65", help="Split into age groups with these lower bounds.")
    ] = None,
    country: Annotated[str | None, typer.Option(metavar="NAME", help="Whose ages and contacts to use.")] = None,
    contacts: Annotated[Path | None, typer.Option(metavar="FILE", help="Contacts a day between bands of ages.")] = None,
    population: Annotated[Path | None, typer.Option(metavar="FILE", help="People in each band of ages.")] = None,
    by_age: Annotated[
        list[str] | None, typer.Option(metavar="NAME=A,B,C", help="A parameter's value in each group. Repeats.")
    ] = None,
    vaccinate: Annotated[
        str | None, typer.Option(metavar="DOSES@WHEN", help="A campaign: 10000@30.., or 10000@I>500..I<0.")
    ] = None,
    efficacy: Annotated[float, typer.Option(metavar="SHARE", help="Of the doses, those that protect.")] = 0.9,
    uptake: Annotated[float, typer.Option(metavar="SHARE", help="Of each group, those who get a dose.")] = 0.8,
    priority: Annotated[
        str, typer.Option(metavar="ORDER", help="oldest, youngest, together, or groups by lowest age: 65,0.")
    ] = "oldest",
) -> Workspace:
    workspace = open_target(
        target, None if infected is None else [name.strip() for name in infected.split(",") if name.strip()]
    )
    if is_converted(target):
        warn(note.text for note in workspace.scenario.model.file.notes)
    values = dict(named_number("--set", setting) for setting in settings or ())
    groups = _ages(workspace.scenario, ages, country, contacts, population)
    by_group = dict(named("--by-age", text, "NAME=A,B,C") for text in by_age or ())
    scenario = adjusted(workspace.scenario, preset, variant, days, values, (), start_date, groups)
    for name, listed in by_group.items():
        with at("--by-age"):
            scenario = with_values_by_age(scenario, name, [constant(part) for part in listed.split(",")])
    scenario = adjusted(scenario, changes=change or ())
    if groups:
        typer.echo(joined(words.groups(scenario), words.method(scenario), groups.credit), err=True)
        warn(filter(None, [words.lopsided(scenario)]))
    if vaccinate:
        with at("--vaccinate"):
            scenario = _vaccinating(scenario, vaccinate, {"efficacy": efficacy, "uptake": uptake}, priority)
    if capacity:
        series, level = named_number("--capacity", capacity)
        scenario = scenario.replace(capacity={"series": series, "level": level})
    if ranges:
        scenario = scenario.replace(ranges=[span_of(scenario, "--range", text) for text in ranges])
    for text in costs or ():
        scenario = _priced(scenario, *named_number("--cost", text))
    changed = with_adjusted(workspace, scenario, has_new_preset=preset is not None)
    warn(filter(None, [changed.notice]))
    return changed.workspace


def _ages(
    scenario: Scenario, bounds: str | None, country: str | None, contacts: Path | None, people: Path | None
) -> Ages | None:
    if bounds is None and not (country or contacts or people):
        return None
    from ..data.age_files import read_census, read_contacts  # with the whole reader of tables

    census = survey = None
    if people:
        with at(people.name):
            census = read_census(read_bytes(people, limits.AGE_BYTES))
    if contacts:
        with at(contacts.name):
            survey = read_contacts(read_bytes(contacts, limits.AGE_BYTES))
    with at("--ages"):
        wanted = None if bounds is None else typed_bounds(bounds)
    return chosen_ages(scenario.ages, wanted, country, census, survey)


def _vaccinating(scenario: Scenario, spec: str, shares: dict[str, float], priority: str) -> Scenario:
    doses, _, when = spec.partition("@")
    when = when if ".." in when or ">" in when else f"{when}.."
    order = priority if priority.isalpha() else [typed_number(age) for age in priority.split(",")]
    change = parse_change(f"Vaccination:{DOSES}={doses}@{when}", calendar_of(scenario))
    return scenario.replace(interventions=(*scenario.interventions, change | {"campaign": shares | {"order": order}}))


def _priced(scenario: Scenario, name: str, cost: float) -> Scenario:
    """`name` is a total, or a measure's name or number."""
    changes: list[Any] = list(scenario.interventions)
    numbers = {str(number): number - 1 for number in range(1, len(changes) + 1)}
    measures = {change.name: index for index, change in enumerate(changes) if change.name} | numbers
    totals = ("infections", *scenario.model.totals)
    with at("--cost"):
        if name in totals:
            return scenario.replace(costs={**scenario.costs, name: cost})
        if name not in measures:
            raise unknown("total or measure", name, [*totals, *measures])
        changes[measures[name]] = changes[measures[name]].model_dump() | {"cost": cost}
        return scenario.replace(interventions=changes)


def takes(builder: Callable[..., object], after: int = 0) -> Callable[[Command], Command]:
    """Give a command the builder's argument and flags, and pass it what they build as its parameter number `after`."""
    argument, *flags = inspect.signature(builder).parameters.values()

    def decorate(command: Command) -> Command:
        own = list(inspect.signature(command).parameters.values())

        @functools.wraps(command)
        def wrapper(**given: Any) -> None:
            built = builder(**{item.name: given.pop(item.name) for item in (argument, *flags)})
            command(**{own[after].name: built}, **given)

        parameters = [*own[:after], argument, *own[after + 1 :], *flags]
        wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        wrapper.__annotations__ = {item.name: item.annotation for item in parameters}
        return wrapper

    return decorate


takes_target = takes(_opened)


def named(flag: str, text: str, form: str = "NAME=VALUE") -> tuple[str, str]:
    name, equals, value = text.rpartition("=")
    if not equals or not name.strip():
        raise InputError(f"{flag} {quoted(text)}: write it as {form}")
    return name.strip(), value.strip()


def named_number(flag: str, text: str) -> tuple[str, float]:
    name, value = named(flag, text)
    with at(f"{flag} {name}"):
        return name, constant(value)


def parameter_range(scenario: Scenario, flag: str, text: str) -> tuple[str, Range, int | None]:
    """Read NAME, NAME=LOW..HIGH or NAME=LOW..HIGH:COUNT, with an optional :log at the end."""
    parameter, _, rest = text.partition("=")
    usual = range_of(scenario, parameter := parameter.strip())
    if not rest:
        return parameter, usual, None
    with at(f"{flag} {quoted(text)}"):
        ends, *extras = rest.split(":")
        low, dots, high = ends.partition("..")
        counts = [extra for extra in extras if extra != "log"]
        if (
            not dots
            or len(counts) > 1
            or not all(count.isdecimal() and 0 < len(count) < 9 and int(count) for count in counts)
        ):
            raise InputError("write it as NAME=LOW..HIGH, or NAME=LOW..HIGH:COUNT")
        is_day = field_of(scenario, parameter) in DAY_FIELDS
        first, last = (typed_day(end, calendar_of(scenario)) if is_day else typed_number(end) for end in (low, high))
        return parameter, Range.checked(first, last, "log" in extras), int(counts[0]) if counts else None


def span_of(scenario: Scenario, flag: str, text: str) -> Span:
    """NAME, which leaves the ends to their defaults, or NAME=LOW..HIGH."""
    parameter, span, _ = parameter_range(scenario, flag, text)
    parameter = canonical(scenario, parameter)
    return Span(knob=parameter, low=span.low, high=span.high, log=span.log) if "=" in text else Span(knob=parameter)


def print_json(data: object) -> None:
    """Undefined numbers become null."""
    print(orjson.dumps(data, option=orjson.OPT_INDENT_2 | orjson.OPT_SERIALIZE_NUMPY).decode())


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        print(f"warning: {message}", file=sys.stderr)


def show_progress(share: float) -> None:
    if sys.stderr.isatty():
        print(f"\r{share:4.0%}" if share < 1 else "\r    \r", end="", file=sys.stderr, flush=True)


def write_file(path: Path, content: str | bytes) -> None:
    try:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    except OSError as error:
        raise InputError(f"cannot write {quoted(path)}: {error.strerror}") from None
