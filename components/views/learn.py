"""The Learn view: the lessons and the papers' figures of every model, the open model's first."""

from markupsafe import Markup

from lazaretto.figures.markup import h, join
from lazaretto.model.catalogue import model_texts
from lazaretto.model.model import read_model
from lazaretto.model.schema import ModelFile

from ..context import Context, Rendered
from ..widgets import act, button


def render(context: Context) -> Rendered:
    files: dict[str | None, ModelFile] = {context.scenario.model_name: context.model.file}
    files |= {name: read_model(text).file for name, text in model_texts().items()}
    figures = [_figures(name, file) for name, file in files.items() if file.figures]
    lessons = [
        button(join(h("small", file.name), it.title), act("start_lesson", name=name, lesson=key), "tile")
        for name, file in files.items()
        for key, it in file.lessons.items()
    ]
    return Rendered(
        h(
            "article",
            h("h2", "Lessons"),
            h("p", "A few steps each: predict, see what happens, then try it yourself."),
            h("div.tiles", lessons),
            h("h2", "The papers' figures"),
            h("p", "Each opens as a live scenario."),
            figures,
        )
    )


def _figures(name: str | None, file: ModelFile) -> Markup:
    tiles = [
        button(join(h("small", f"Figure {it.number}"), it.title), act("open_figure", name=name, index=index), "tile")
        for index, it in enumerate(file.figures)
    ]
    return join(h("h3", file.name), h("div.tiles", tiles))
