"""The HTML documents' templates, which escape whatever they are given."""

from importlib.resources import files

import jinja2

templates = jinja2.Environment(
    loader=jinja2.FunctionLoader(lambda name: (files(__package__) / name).read_text("utf-8")),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
)
