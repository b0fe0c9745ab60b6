"""The top bar: the model, preset and variant pickers, and the menus."""

from functools import lru_cache

from markupsafe import Markup

from lazaretto.figures.markup import h, join
from lazaretto.model.catalogue import model_texts, sections
from lazaretto.model.model import Model, read_model

from . import glossary
from .context import Context
from .widgets import act, choices_of, command, labelled, menu, select

_KEYS = join(
    (h("kbd", key), f" {does} ")
    for key, does in (
        ("1–9", "lever"),
        ("← →", "move"),
        ("R", "reset"),
        ("P", "play"),
        ("L", "log"),
        ("N", "next"),
        ("Esc", "exit"),
    )
)


def render(context: Context) -> Markup:
    scenario = context.scenario
    return _header(context.model, scenario.model_name, scenario.preset, scenario.variant)


def _model_picker(model: Model, name: str | None) -> Markup:
    texts = model_texts()
    groups = {"Added on this server": [key for key in texts if key.startswith("local/")]} | sections()
    options = [
        h("optgroup", choices_of({key: read_model(texts[key]).file.name for key in keys}, name), label=heading)
        for heading, keys in groups.items()
        if keys
    ]
    own = name is None and h("option", f"{model.file.name} (your own)", value="", selected=True, disabled=True)
    return labelled("Model", h("select", own, options, id="model", data_action=act("model")), unseen=True)


@lru_cache(maxsize=64)
def _header(model: Model, name: str | None, preset: str | None, variant: str | None) -> Markup:
    file = model.file
    presets = {key: item.title or key for key, item in file.presets.items()}
    if presets and preset not in presets:
        presets = {"": "No preset"} | presets
    variants = {"": "Standard equations"} | {key: item.title or key for key, item in file.variants.items()}
    return join(
        h("h1", "Lazaretto"),
        h(
            "div.pickers.unless-presenting",
            _model_picker(model, name),
            select("Preset", presets, preset, act("preset"), unseen=True) if presets else None,
            select("Variant", variants, variant or "", act("variant"), unseen=True) if file.variants else None,
        ),
        h(
            "div.menus.unless-presenting",
            menu(
                "Share",
                command("Copy link", "copy-link"),
                command("Show QR code", "dialog", data_name="qr"),
                command("Save scenario file", "download", data_what="scenario"),
                command("Open a scenario or model file…", "open-file"),
                kind="right",
            ),
            command("Export", "dialog", data_name="export"),
            command("Present", "present", "unless-narrow"),
            command(h("i.half-moon"), "theme", aria_label="Switch between light and dark", title="Light or dark"),
        ),
        h("p.only-presenting.grow", _KEYS),
        h("div.menus.only-presenting", command("QR code", "dialog", data_name="qr"), command("Exit", "present")),
        glossary.explanations(),
    )
