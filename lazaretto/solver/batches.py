"""Measuring every member of a batch.

A member that a stack cannot resolve is tried again on a finer grid and at last on its own. So every member gets the
answer of a single run, and one that fails gets NaN without spoiling the others.
"""

import math
from collections.abc import Callable

import numpy as np

from ..errors import InputError
from ..scenario.batch import Batch
from . import accuracy
from .run import run_of
from .runs import Runs, Single
from .stack import EARLY_POINTS, Grid, Stack, StackFailed

Progress = Callable[[float], None]

_GRIDS = (Grid(160, deep=False), Grid(800, deep=False), Grid(3000, deep=True))
_CELLS = 1_200_000  # of one stack's rows
_FEWEST_STACKED = 3


def no_progress(share: float) -> None:
    pass


def measure_all(
    batch: Batch,
    measure: Callable[[Runs], np.ndarray],
    columns: int = 1,
    progress: Progress = no_progress,
    relative: float = accuracy.RELATIVE,
    lenient: bool = False,
) -> np.ndarray:
    """(members, columns): `measure` of each member's run, or NaN where the run is invalid or stops early.

    A search that checks its result on a single run can be `lenient`, and do without most tries on a finer grid.
    """
    result = np.full((batch.count, columns), np.nan)
    is_done = ~batch.valid
    needs_own_run = np.full(batch.count, batch.triggered.any())
    for grid in _GRIDS:
        pending = np.flatnonzero(~is_done & ~needs_own_run)
        size = max(8, _CELLS // ((grid.points + EARLY_POINTS) * batch.equations.width))
        chunks = np.array_split(pending, max(1, math.ceil(len(pending) / size)))[::-1]
        while chunks:
            chunk = chunks.pop()
            if len(chunk) < _FEWEST_STACKED:
                needs_own_run[chunk] = True
                continue
            try:
                stack = Stack(batch[chunk], grid, relative, lenient)
                values = measure(stack).reshape(len(chunk), columns)
            except StackFailed:
                chunks += np.array_split(chunk, 4)
                continue
            doubts = stack.doubts
            is_good = ~stack.is_spoilt
            result[chunk[is_good]] = values[is_good]
            is_done[chunk] = is_good | doubts.stopped
            needs_own_run[chunk] = doubts.needs_own_run
            progress(is_done.mean())

    for member in np.flatnonzero(~is_done).tolist():
        try:
            scenario = batch.single(member)
        except InputError:
            continue
        run = run_of(scenario)
        if not run.stopped:
            result[member] = measure(Single(run)).reshape(columns)
        is_done[member] = True
        progress(is_done.mean())
    return result
