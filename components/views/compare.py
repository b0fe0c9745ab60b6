"""The Compare view: pinned scenarios on one chart and in one table."""

from itertools import count

from dash import MATCH, Input, State, html

from lazaretto import limits
from lazaretto.analysis.comparison import Comparison, Entry, framed_like
from lazaretto.charts.compare import overlay, pin_colour
from lazaretto.charts.palette import hex_of
from lazaretto.errors import InputError, quoted
from lazaretto.scenario.knobs import changed_knobs, name_of, symbol_of, value_of
from lazaretto.scenario.scenario import preset_of
from lazaretto.text import number
from lazaretto.words import comparison as words
from lazaretto.words.course import show_more
from lazaretto.workspace.results import compare
from lazaretto.workspace.state import Workspace

from ..answers import digest
from ..context import Child, Context, Live, Reading, Rendered
from ..drawings import plot
from ..edits import WithNotice, edit, item_at, spliced
from ..options import option_dropdown, scale_switch
from ..widgets import button, cautions, live, row, scrolling, table, text_field, toolbar

_INVITATION = "Pin these settings, then move a slider or add a measure to compare."
_LONGEST_NAME = 150


def _live(context: Context, comparison: Comparison) -> Live:
    bands = {} if context.dragging else comparison.bands()
    chart = overlay(context.scenario, comparison, bands, log=context.options.scale == "log")
    return Live({"headline": Reading(chart.title if context.workspace.pins else _INVITATION)}, chart)


def live_parts(context: Context) -> Live:
    return _live(context, compare(context.workspace))


def layout(context: Context) -> Rendered:
    workspace = context.workspace
    model = context.model
    comparison = compare(workspace)
    readings, chart = _live(context, comparison)
    names = {entry.name: entry.name for entry in comparison.entries}
    switches = toolbar(
        _pin_form(workspace),
        option_dropdown("Show", "compared", {name: model.title(name) for name in model.series}, comparison.series),
        option_dropdown("Against", "baseline", names, comparison.baseline.name) if len(names) > 1 else None,
        scale_switch(context.options),
    )
    is_uneven = any(pin.scenario.days != context.scenario.days for pin in workspace.pins)
    children = [
        switches,
        html.Div([live(html.H2, "headline", readings), _later_button(comparison)], className="lede inline"),
        plot(context, chart, "short"),
        html.Div(_tables(context, comparison), id="tables"),
        html.P(button("Use the present horizon for all", "share-horizon")) if is_uneven else None,
        *cautions([chart.caution, *words.comparison_cautions(comparison)]),
    ]
    return Rendered(children, (chart,))


def tables(context: Context) -> list[Child]:
    return _tables(context, compare(context.workspace))


def _tables(context: Context, comparison: Comparison) -> list[Child]:
    spread = None if context.dragging else _spread_table(comparison)
    return [scrolling("Comparison", _table(context, comparison)), spread]


def _pin_form(workspace: Workspace) -> html.Div:
    # Persistence keeps a name that was typed while the view is drawn again, until the list of pins changes.
    name = text_field(
        "Name",
        "",
        "pin-name",
        unseen=True,
        debounce=False,
        placeholder="Name these settings",
        maxLength=200,
        persistence=digest([pin.name for pin in workspace.pins]),
        persistence_type="memory",
    )
    is_full = len(workspace.pins) >= limits.PINS
    return row(name, button("Pin", "pin", "primary", disabled=is_full, title=f"Up to {limits.PINS} can be pinned"))


def _cell(cell: words.Cell) -> list[Child]:
    return [cell.value, *(html.Small(text) for text in (cell.change, cell.later) if text)]


def _table(context: Context, comparison: Comparison) -> html.Table:
    headings, cells = words.table(comparison)
    rows: list[list] = [
        [_name(context, entry), *map(_cell, figures), _pin_buttons(entry)]
        for entry, figures in zip(comparison.entries, cells, strict=True)
    ]
    return table(["Scenario", *headings, ""], rows, "figures comparison")


def _spread_table(comparison: Comparison) -> html.Div | None:
    headings, cells = words.spread_table(comparison)
    if not cells:
        return None
    return scrolling("Over the ranges", table(headings, [[*map(_cell, figures)] for figures in cells], "figures"))


def _name(context: Context, entry: Entry) -> html.Div:
    swatch = html.I(className="swatch", style={"color": hex_of(pin_colour(entry.pin), context.screen.theme)})
    if entry.pin is None:
        return row(swatch, entry.name)
    id = {"type": "pin-rename", "index": entry.pin}
    return row(swatch, text_field(f"Rename {entry.name}", entry.name, id, True, className="quiet", maxLength=200))


def _pin_buttons(entry: Entry) -> list[Child]:
    if entry.pin is None:
        return []
    return [
        button("Restore", {"type": "pin-restore", "index": entry.pin}, "link", f"Restore {entry.name}"),
        button("Remove", {"type": "pin-remove", "index": entry.pin}, "link", f"Remove {entry.name}"),
    ]


def _horizons_needed(comparison: Comparison) -> dict[Entry, float]:
    """For each scenario that goes on past its chart."""
    beyond = {entry: entry.analysis.beyond(comparison.series) for entry in comparison.drawable}
    return {entry: found.days_to_show for entry, found in beyond.items() if found}


def _later_button(comparison: Comparison) -> html.Button | None:
    if not (needed := _horizons_needed(comparison)):
        return None
    furthest = max(needed, key=needed.__getitem__)
    return button(show_more(furthest.analysis, comparison.series), "show-all-later", "link")


@edit(Input("show-all-later", "n_clicks"))
def show_all_later(workspace: Workspace) -> Workspace:
    return workspace.with_horizon(max(_horizons_needed(compare(workspace)).values(), default=workspace.scenario.days))


@edit(Input("share-horizon", "n_clicks"))
def share_horizon(workspace: Workspace) -> Workspace:
    return workspace.with_horizon(workspace.scenario.days)


def _free_name(workspace: Workspace) -> str:
    scenario = workspace.scenario
    parts = [name_of(scenario, change) for change in scenario.interventions]
    parts += [f"{symbol_of(scenario, knob)} = {number(value_of(scenario, knob))}" for knob in changed_knobs(scenario)]
    stem = (", ".join(parts[:2]) or preset_of(scenario).title or "Baseline")[:_LONGEST_NAME]
    taken = {pin.name for pin in workspace.pins}
    candidates = (stem if copy == 1 else f"{stem} ({copy})" for copy in count(1))
    return next(name for name in candidates if name not in taken)


@edit(Input("pin", "n_clicks"), Input("pin-name", "n_submit"), State("pin-name", "value"))
@edit(Input("pin-unnamed", "n_clicks"))
def pin(workspace: Workspace, name: str = "") -> WithNotice:
    name = name.strip() or _free_name(workspace)
    pinned = workspace.replace(pins=(*workspace.pins, {"name": name, "scenario": workspace.scenario}))
    return pinned, "" if workspace.view == "compare" else f"Pinned as {quoted(name)}. It is under Compare."


@edit(Input({"type": "pin-rename", "index": MATCH}, "value"))
def rename_pin(workspace: Workspace, typed: str, index: int) -> Workspace:
    old = item_at(workspace.pins, index)
    name = typed.strip()
    if not name:
        raise InputError("a pinned scenario needs a name")
    renamed = workspace.replace(pins=spliced(workspace.pins, index, {"name": name, "scenario": old.scenario}))
    return renamed.with_options(baseline=name) if workspace.options.baseline == old.name else renamed


@edit(Input({"type": "pin-restore", "index": MATCH}, "n_clicks"))
def restore_pin(workspace: Workspace, index: int) -> Workspace:
    return workspace.replace(scenario=framed_like(item_at(workspace.pins, index).scenario, workspace.scenario))


@edit(Input({"type": "pin-remove", "index": MATCH}, "n_clicks"))
def remove_pin(workspace: Workspace, index: int) -> Workspace:
    return workspace.replace(pins=spliced(workspace.pins, index))
