"""The flow diagram, as SVG. Compartments sit in columns in the order in which people pass through them."""

from collections import defaultdict
from functools import lru_cache
from xml.etree.ElementTree import Element, SubElement, tostring

from ..charts.palette import colour_of, hex_of
from ..model.expression import Expression, Operation, names, substitute, unparse
from ..model.flow import Flow
from ..model.model import Model

_WIDTH, _HEIGHT = 104, 58
_COLUMN, _ROW = 186.0, 170.0
_STUB, _LINE = 30, 15
_LONGEST_LABEL = 12
Place = tuple[int, float]


def _places(model: Model) -> dict[str, tuple[int, int]]:
    """(column, row) of each compartment: the longest path to it, leaving out flows that close a loop."""
    onward = {
        name: [flow.target for flow in model.flows if flow.source == name and flow.target]
        for name in model.compartments
    }
    order: list[str] = []
    seen: set[str] = set()

    def visit(name: str) -> None:
        seen.add(name)
        for target in reversed(onward[name]):
            if target not in seen:
                visit(target)
        order.append(name)

    groups = []
    for name in model.compartments:
        if name not in seen:
            before = len(order)
            visit(name)
            groups.append(order[before:][::-1])
    places: dict[str, tuple[int, int]] = {}
    for group in groups:
        top = max((row + 1 for _, row in places.values()), default=0)
        for index, name in enumerate(group):
            earlier = [places[source] for source in group[:index] if name in onward[source]]
            column, row = max(((column + 1, row) for column, row in earlier), default=(0, top))
            while (column, row) in places.values():
                row += 1
            places[name] = column, row
        # Of the ends in one column, the one with most arrows goes on top, where the long arches land.
        for column in {places[name][0] for name in group}:
            ends = [name for name in group if places[name][0] == column and not onward[name]]
            busiest = sorted(ends, key=lambda name: -sum(flow.target == name for flow in model.flows))
            places |= dict(zip(busiest, sorted(places[name] for name in ends), strict=True))
    return places


def _per_person(rate: Expression, source: str | None) -> Expression | None:
    """The rate with one factor of its source removed, if it has one."""
    if rate == source:
        return 1.0
    if isinstance(rate, Operation) and rate.op in ("*", "/"):
        left, right = rate.args
        if rate.op == "*" and source in (left, right):
            return left if right == source else right
        if (rest := _per_person(left, source)) is not None:
            return Operation(rate.op, (rest, right))
    return None


def _rate_label(model: Model, flow: Flow) -> str:
    rate = flow.rate
    if flow.source and (each := _per_person(rate, flow.source)) is not None:
        rate = each
    shown = unparse(substitute(rate, {name: model.symbol(name) for name in names(rate)}))
    shown = shown.replace(" * ", "·").replace(" - ", "−").replace(" ", "")
    return shown if len(shown) <= _LONGEST_LABEL else shown[: _LONGEST_LABEL - 1] + "…"


def _route(start: Place | None, end: Place | None, lines: int) -> tuple[str, float, float, str]:
    """The path between two places, and the position and alignment of its label."""
    (column, row), (next_column, next_row) = start or end or (0, 0), end or start or (0, 0)
    x, y, x2, y2 = column * _COLUMN, row * _ROW, next_column * _COLUMN, next_row * _ROW
    side, top = _WIDTH / 2, _HEIGHT / 2
    if start is None:
        return f"M{x - 24} {y + top + _STUB}V{y + top + 3}", x - 30, y + top + _STUB - 4, "end"
    if end is None:
        return f"M{x} {y + top}V{y + top + _STUB}", x, y + top + _STUB + _LINE, "middle"
    span = next_column - column
    if span == 1:
        middle = (x + x2) / 2
        path = f"M{x + side} {y}C{middle} {y} {middle} {y2} {x2 - side - 3} {y2}"
        if row == next_row:
            return path, middle, y - 8 - _LINE * (lines - 1), "middle"
        return path, middle + 8, (y + y2) / 2, "start"
    # Longer flows arch above, returning ones below, and further out the more they span.
    way = -1 if span > 0 else 1
    lift, shift = (6 + 26 * span if span > 0 else 84 + 6 * abs(span)), (max(8, 46 - 11 * abs(span)) if span > 0 else 42)
    x, x2, y, y2 = x + shift, x2 + way * shift * (1 if span > 0 else 0.8), y + way * top, y2 + way * (top + 3)
    reach = min(y, y2) - min(lift, 150) if span > 0 else max(y, y2) + min(lift, 150)
    crown = (y + y2) / 8 + 0.75 * reach
    label = crown - 5 - _LINE * (lines - 1) if span > 0 else crown + _LINE
    return f"M{x} {y}C{x} {reach} {x2} {reach} {x2} {y2}", (x + x2) / 2, label, "middle"


def _add(parent: Element, tag: str, text: str = "", kind: str = "", **attributes: object) -> Element:
    written = {name.replace("_", "-"): str(value) for name, value in attributes.items()}
    element = SubElement(parent, tag, written | ({"class": kind} if kind else {}))
    element.text = text
    return element


@lru_cache(maxsize=32)
def diagram(model: Model, theme: str = "light", compact: bool = False) -> str:
    """On one line. A compact one has no rates, and so needs less room between its rows."""
    places = {name: (column, row * (0.56 if compact else 1.0)) for name, (column, row) in _places(model).items()}
    between: dict[tuple[str | None, str | None], list[int]] = defaultdict(list)
    for index, flow in enumerate(model.flows):
        between[flow.source, flow.target].append(index)

    svg = Element("svg", {"class": "diagram", "role": "img"})
    size = {"markerWidth": 9, "markerHeight": 9, "markerUnits": "userSpaceOnUse"}
    marker = _add(_add(svg, "defs"), "marker", "", "", id="arrowhead", orient="auto", refX=6, refY=4, **size)
    _add(marker, "path", d="M0 0L8 4L0 8z", fill="context-stroke")
    heights = [-_HEIGHT / 2, max(row for _, row in places.values()) * _ROW + _HEIGHT / 2]
    for (source, target), indices in between.items():
        flows = [model.flows[index] for index in indices]
        labels = [] if compact else [_rate_label(model, flow) for flow in flows[:3]]
        path, x, y, anchor = _route(places.get(source or ""), places.get(target or ""), len(labels))
        heights += [y - _LINE, y + _LINE * (len(labels) - 0.5)]
        kind = "flow infection" if any(flow.infection for flow in flows) else "flow"
        arrow = _add(svg, "g", kind=kind, data_flows=",".join(map(str, indices)))
        rates = " + ".join(unparse(flow.rate) for flow in flows)
        _add(arrow, "title", f"{source or 'outside'} → {target or 'outside'}: {rates}")
        _add(arrow, "path", d=path, marker_end="url(#arrowhead)")
        for line, label in enumerate(labels):
            _add(arrow, "text", label, x=x, y=y + _LINE * line, text_anchor=anchor)
    for name, place in places.items():
        _add_box(svg, model, name, place, theme)

    left = -_WIDTH / 2 - 36
    width = max(column for column, _ in places.values()) * _COLUMN + _WIDTH + 56
    routes = "; ".join(f"{source or 'outside'} to {target or 'outside'}" for source, target in between)
    svg.set("viewBox", f"{left} {min(heights) - 6} {width} {max(heights) - min(heights) + 12}")
    svg.set("style", f"max-width:{width * 1.15}px;min-width:{width * 0.7}px")
    svg.set("aria-label", f"Flow diagram: {routes}")
    return " ".join(tostring(svg, encoding="unicode", short_empty_elements=False).split())


def _add_box(svg: Element, model: Model, name: str, place: Place, theme: str) -> None:
    box = _add(
        svg,
        "g",
        kind="box infected" if name in model.infected else "box",
        transform=f"translate({place[0] * _COLUMN} {place[1] * _ROW})",
        style=f"color:{hex_of(colour_of(model, name), theme)}",
        data_compartment=name,
    )
    _add(box, "title", model.title(name))
    for kind in ("frame", "level"):
        _add(box, "rect", kind=kind, x=-_WIDTH / 2, y=-_HEIGHT / 2, width=_WIDTH, height=_HEIGHT, rx=7)
    label = model.quantity(name).label
    _add_fitted(box, "symbol", model.symbol(name), room=8, y=-2 if label else 6)
    _add_fitted(box, "label", label, room=15, y=17)


def _add_fitted(box: Element, kind: str, text: str, room: int, y: int) -> None:
    """Text of more than `room` characters is squeezed, and of half as many again, cut."""
    most = int(1.5 * room)
    element = _add(box, "text", text if len(text) < most else text[: most - 1] + "…", kind, y=y)
    if len(text) > room:
        element.set("textLength", str(_WIDTH - 10))
        element.set("lengthAdjust", "spacingAndGlyphs")
