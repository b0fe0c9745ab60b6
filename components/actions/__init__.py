"""Every change that the page can make: a function from one Workspace to the next. Importing registers them."""

from . import data, interventions, learning, pins, settings, spans
from .registry import apply

__all__ = ["apply", "data", "interventions", "learning", "pins", "settings", "spans"]
