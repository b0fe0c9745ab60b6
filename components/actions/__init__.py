"""Every change that the page can make: a function from one Workspace to the next. Importing registers them."""

from . import data, editing, interventions, learning, pins, settings, spans
from .registry import apply

__all__ = ["apply", "data", "editing", "interventions", "learning", "pins", "settings", "spans"]
