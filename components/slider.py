"""One knob's control: a slider, a number field, a reset button and the mark where R0 = 1."""

import math
from functools import lru_cache

import numpy as np
from markupsafe import Markup

from lazaretto.analysis.reach import Reach
from lazaretto.figures.markup import h
from lazaretto.model.ranges import Range, round_up
from lazaretto.text import exact
from lazaretto.words.threshold import out_of_reach

from .widgets import act, button, number_input

_LOG_STEPS = 200


@lru_cache(maxsize=4096)
def slider(
    knob: str,
    label: Markup,
    spoken: str,
    value: float,
    span: Range,
    unit: str = "",
    help: str = "",
    changed: bool = False,
    reach: Reach | None = None,
    whole: bool = False,
) -> Markup:
    """The range input counts positions; assets/scale.js turns them into values. A typed value is never snapped."""
    step = max(round_up((span.high - span.low) / 250), 1.0 if whole else 0.0)
    steps = _LOG_STEPS if span.log else max(1, math.ceil((span.high - span.low) / step - 1e-9))

    def position(share: float) -> float:
        return span.zero + min(max(share, 0), 1) * (steps - span.zero)

    here = 0 if span.zero and value == 0 else round(position(float(span.share(np.array(value)))))
    mark = None
    if reach and reach.share is not None:
        place, name = f"--at:{position(reach.share) / steps:.4f}", f"Set {spoken} so that R₀=1"
        mark = button("R₀=1", act("threshold", knob=knob), "threshold", style=place, aria_label=name)
    elif reach:
        mark = h("span.threshold", out_of_reach(reach))
    track = h(
        "input", type="range", role="slider", min=0, max=steps, value=here, aria_label=spoken, aria_valuenow=here,
        aria_valuetext=exact(value), data_knob=knob, data_low=span.low, data_high=span.high, data_step=step,
        data_log=span.log, data_zero=span.zero, data_whole=whole,
    )  # fmt: skip
    return h(
        "div.control" + ".changed" * changed,
        h("span.name", label, title=help or None),
        number_input(value, data_action=act("set", knob=knob), aria_label=f"{spoken}, value", title=exact(value)),
        h("span.unit", unit),
        reset_button(knob, spoken, changed),
        h("div.track", track, mark),
        h("span.help", help) if help else None,
        data_parameter=knob,
        id=f"knob-{knob}",
    )


def reset_button(knob: str, spoken: str, changed: bool) -> Markup:
    return button("Reset", act("reset", knob=knob), "link.reset", aria_label=f"Reset {spoken}", hidden=not changed)
