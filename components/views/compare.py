"""The Compare view: pinned scenarios on one chart and in one table."""

from markupsafe import Markup

from lazaretto import limits
from lazaretto.analysis.comparison import Comparison, Entry, compare
from lazaretto.figures.compare import overlay, pin_colour
from lazaretto.figures.markup import h, join, table
from lazaretto.figures.palette import hex_of
from lazaretto.figures.tables import cell, spread_table
from lazaretto.words import comparison as words
from lazaretto.words.course import show_more

from ..context import Context, Rendered
from ..widgets import act, button, cautions, option, plot, scrolling, select, toolbar
from .curves import scale_switch


def render(context: Context) -> Rendered:
    workspace, model = context.workspace, context.model
    comparison = compare(workspace)
    chart, (headings, cells) = overlay(workspace, comparison, context.dragging), words.table(comparison)
    rows = [
        [_name(context, entry), *map(cell, row), _buttons(entry)]
        for entry, row in zip(comparison.entries, cells, strict=True)
    ]
    spread = None if context.dragging else spread_table(comparison)
    uneven = any(pin.scenario.days != context.scenario.days for pin in workspace.pins)
    full = len(workspace.pins) >= limits.PINS
    pin = h(
        "form.row",
        h(
            "input",
            type="text",
            name="name",
            value="",
            placeholder="Name these settings",
            aria_label="Name",
            maxlength=200,
        ),
        h("button.primary", "Pin", type="submit", disabled=full, title=f"Up to {limits.PINS} can be pinned"),
        data_action=act("pin"),
        data_clears=True,
    )
    names = {entry.name: entry.name for entry in comparison.entries}
    html = join(
        toolbar(
            pin,
            select("Show", {name: model.title(name) for name in model.series}, comparison.series, option("compared")),
            select("Against", names, comparison.baseline.name, option("baseline")),
            scale_switch(context.options),
            _show_later(comparison),
        ),
        h(
            "p.finding",
            chart.title
            if workspace.pins
            else "Pin these settings, then move a slider or add an intervention to compare.",
        ),
        plot(chart, "short"),
        scrolling("Comparison", table(["Scenario", *headings, ""], rows, "figures")),
        spread and scrolling("Over the ranges", spread),
        cautions([*filter(None, [chart.caution]), *words.comparison_cautions(comparison)]),
        uneven and h("p", button("Use the present horizon for all", act("share_horizon"))),
    )
    return Rendered(html, [chart])


def _show_later(comparison: Comparison) -> Markup | None:
    """For the scenario that needs the longest horizon."""
    series = comparison.series
    needs = {
        entry: beyond.days_to_show
        for entry in comparison.entries
        if series in entry.analysis.scenario.model.series and (beyond := entry.analysis.beyond(series))
    }
    if not needs:
        return None
    furthest = max(needs, key=needs.__getitem__)
    return button(show_more(furthest.analysis, series), act("share_horizon", days=needs[furthest]))


def _name(context: Context, entry: Entry) -> Markup:
    swatch = h("i.swatch", style=f"color:{hex_of(pin_colour(entry.pin), context.screen.theme)}")
    if entry.pin is None:
        return h("span.row", swatch, entry.name)
    rename = act("rename_pin", index=entry.pin)
    field = h(
        "input.quiet",
        type="text",
        value=entry.name,
        maxlength=200,
        aria_label=f"Rename {entry.name}",
        data_action=rename,
    )
    return h("span.row", swatch, field)


def _buttons(entry: Entry) -> Markup | None:
    if entry.pin is None:
        return None
    return join(
        button(label, act(name, index=entry.pin), "link", aria_label=f"{label} {entry.name}")
        for label, name in (("Restore", "restore_pin"), ("Remove", "remove_pin"))
    )
