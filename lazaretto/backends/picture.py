"""A chart composed for print: title, panels, table and footer, as PNG or SVG."""

import io
import threading
import warnings
from collections.abc import Sequence
from typing import Literal

import matplotlib

from ..charts.chart import Chart
from ..deadline import check_time
from .canvas import LEADING, Box, Canvas, families, fitted, wrapped
from .panel import PanelDrawing
from .picture_table import Table, TableDrawing

Size = Literal["slide", "document", "square"]
Format = Literal["png", "svg"]
DOTS_PER_INCH = 300
_PAGES = {
    "slide": (960, 540, 14.0),
    "document": (504, 360, 8.5),
    "square": (504, 504, 9.5),
}  # points: width, height, type
_SETTINGS = {"text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "lazaretto"}
_one_at_a_time = threading.Lock()  # Matplotlib's settings and fonts are shared between threads

# A character that no installed font has is drawn as a box; the SVG keeps it as text.
warnings.filterwarnings("ignore", "Glyph .* missing from font")


def picture(
    chart: Chart, title: str, footer: Sequence[str], size: Size, kind: Format, table: Table | None = None
) -> bytes:
    return composed(chart, title, footer, _PAGES[size], kind, table)


def composed(
    chart: Chart,
    title: str,
    footer: Sequence[str],
    page: tuple[float, float, float],
    kind: Format,
    table: Table | None = None,
) -> bytes:
    width, height, size = page
    with _one_at_a_time, matplotlib.rc_context(_SETTINGS):  # type: ignore[arg-type]
        canvas, margin = Canvas(width, height), 1.8 * size if title else 0.2 * size
        lines, large = fitted(title, width - 2 * margin, 1.75 * size, 2, bold=True)
        top = canvas.write(lines, margin, margin * 0.8, large, "ink", bold=True) + 0.6 * size * bool(lines)
        bottom = _footer(canvas, footer, margin, size, 0.15 if table else 0.24)
        if table:
            bottom = _table(canvas, table, margin, bottom, size)
        _panels(canvas, chart, Box(margin, top, width - margin, bottom), size)
        out = io.BytesIO()
        canvas.figure.savefig(out, format=kind, dpi=DOTS_PER_INCH, metadata={"Date": None} if kind == "svg" else None)
    if kind == "png":
        return out.getvalue()
    own = ", ".join(f"'{name}'" for name in families())
    return out.getvalue().replace(own.encode(), f"{own}, Arial, sans-serif".encode())


def _table(canvas: Canvas, table: Table, margin: float, bottom: float, size: float) -> float:
    """Returns its top. Many options get smaller type."""
    for scale in (0.8, 0.7, 0.6, 0.5):
        drawing = TableDrawing(table, canvas.width - 2 * margin, scale * size)
        if sum(drawing.heights) <= 0.24 * canvas.height:
            break
    top = bottom - sum(drawing.heights)
    drawing.draw(canvas, margin, top)
    return top - 0.2 * size


def _footer(canvas: Canvas, paragraphs: Sequence[str], margin: float, size: float, share: float) -> float:
    """Returns its top. To keep within a share of the height, it takes smaller type, and then fewer lines."""
    for scale, most in ((0.8, 99), (0.66, 99), (0.58, 4), (0.58, 2), (0.58, 1)):
        small = size * scale
        lines = [line for text in paragraphs for line in wrapped(text, canvas.width - 2 * margin, small, most=most)]
        if (height := len(lines) * small * LEADING) <= share * canvas.height:
            break
    top = canvas.height - 0.7 * margin - height
    canvas.write(lines, margin, top, small, "muted")
    return top - 0.4 * size * bool(lines)


def _panels(canvas: Canvas, chart: Chart, box: Box, size: float) -> None:
    heights, columns = chart.heights or [1.0] * len(chart.rows), max(map(len, chart.rows))
    size *= min(1, (box.bottom - box.top) / sum(heights) / (9 * size), (box.right - box.left) / columns / (21 * size))
    top, placed = box.top, []
    for row, share in zip(chart.rows, heights, strict=True):
        tall = (box.bottom - box.top) * share / sum(heights)
        wide = (box.right - box.left) / (len(row) if chart.heights else columns)
        for column, panel in enumerate(row):
            cell = Box(box.left + column * wide, top, box.left + (column + 1) * wide, top + tall)
            drawing = PanelDrawing(canvas, panel, size)
            placed.append((drawing, cell, drawing.margins(cell)))
        top += tall
    for drawing, cell, _ in placed:
        check_time("drawing the picture")
        # Panels above one another share their margins, so that days line up.
        stacked = [margins for _, other, margins in placed if (other.left, other.right) == (cell.left, cell.right)]
        drawing.draw(cell, max(it[0] for it in stacked), max(it[1] for it in stacked))


def inline_svg(chart: Chart, page: tuple[float, float, float]) -> str:
    """The chart alone, as an element for an HTML document."""
    svg = composed(chart, "", (), page, "svg").decode()
    return svg[svg.index("<svg") :]
