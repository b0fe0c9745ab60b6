"""Any named series, from states."""

from typing import Any

import numpy as np

from ..equations.compiled import Equations
from ..equations.generations import effective_reproduction


def column_of(equations: Equations, name: str) -> int | None:
    """The series' place in the solver's state, if it is integrated and not derived."""
    names = [*equations.model.compartments, "infections", *equations.model.totals]
    return names.index(name) if name in names else None


def series_values(equations: Equations, name: str, states: np.ndarray, p: np.ndarray, t: Any) -> np.ndarray:
    """One value for each row of `states`."""
    if (column := column_of(equations, name)) is not None:
        return states[:, column]
    if equations.model.strata and name and (parts := equations.model.parts_of(name)):
        return states[:, parts].sum(axis=1)
    if name == "incidence":
        return equations.slopes(states, p, t)[:, equations.size]
    if name == "Rt":
        return effective_reproduction(equations, states, p, t)
    return equations.definition(equations.model.check_series(name), states, p, t)
