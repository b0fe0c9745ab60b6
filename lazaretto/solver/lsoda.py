"""SciPy's LSODA, without the rest of `scipy.integrate`, whose import takes longer than all else in a command."""

import warnings
from collections.abc import Callable
from functools import lru_cache
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import scipy

_KNOWN_VERSIONS = ("1.17.",)
"""Those whose compiled module, which is private, is tested here. Any other goes through the public `odeint`."""

# Every caller checks the outcome itself, and catch_warnings is not safe across threads.
warnings.filterwarnings("ignore", message=".*Run with full_output = 1")


class Solved(NamedTuple):
    rows: np.ndarray
    """One for each time. After a failure the later ones mean nothing."""
    reached: np.ndarray
    """The solver's own time at each output after the first."""
    succeeded: bool


@lru_cache(maxsize=1)
def _compiled() -> Any:
    if not scipy.__version__.startswith(_KNOWN_VERSIONS):
        return None
    spec = PathFinder.find_spec("scipy.integrate._odepack", [str(Path(scipy.__file__).with_name("integrate"))])
    if not spec or not spec.loader:
        return None
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def lsoda(
    slope: Callable[..., Any],
    state: np.ndarray,
    times: np.ndarray,
    *,
    rtol: float,
    atol: float | np.ndarray,
    tcrit: np.ndarray,
    mxstep: int,
    h0: float = 0.0,
    band: int | None = None,
) -> Solved:
    """The keywords are those of `odeint`; `band` is the Jacobian's width on either side. The times must not fall."""
    if (compiled := _compiled()) is None:
        settings = {"rtol": rtol, "atol": atol, "tcrit": tcrit, "mxstep": mxstep, "h0": h0, "ml": band, "mu": band}
        rows, report = scipy.integrate.odeint(slope, state, times, full_output=True, **settings)
        return Solved(rows, report["tcur"], "success" in report["message"])
    width = -1 if band is None else band
    rows, report, status = compiled.odeint(
        slope, state.copy(), times.copy(), (), None, 0, width, width, 1, rtol, atol, tcrit, h0, 0.0, 0.0, 0, mxstep, 0, 12, 5, 0
    )  # fmt: skip
    return Solved(rows, report["tcur"], status == 2)
