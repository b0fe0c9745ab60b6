"""Lazaretto: compartment models of epidemics, from a file to curves, R0 and stability.

>>> import lazaretto
>>> scenario = lazaretto.load("seir-isolation", preset="fig7")
>>> round(lazaretto.analyse(scenario).R0, 2)
4.9
"""

from .api.analysis import Analysis, analyse
from .errors import InputError
from .scenario.scenario import Scenario
from .solver.run import Run, simulate
from .workspace.opening import load

__all__ = ["Analysis", "InputError", "Run", "Scenario", "analyse", "load", "simulate"]
