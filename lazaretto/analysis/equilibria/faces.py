"""Which compartments can be occupied together at rest, while the others are exactly empty.

Such a set is a face of the state space: both strains or one, with the predator or without. Nothing may flow into a
compartment outside it, and each compartment inside it that loses people must also gain some.
"""

from collections.abc import Iterator
from threading import Lock

import numpy as np
from cachetools import LRUCache

from ...equations.gross import gross_of
from .effort import Effort
from .system import Block, sample_states

# Of the closed sets that grow from one seed. A model with more has many independent groups, and the largest face,
# which is always tried, is then the one that matters.
_MOST_SETS = 48
# A flow such as max(0, H - beds) runs only among large numbers, so faces are found among small ones and large ones.
_MAGNITUDES = (1e-9, 10.0)

_known: LRUCache = LRUCache(maxsize=256)
_lock = Lock()


def faces_of(block: Block, scale: np.ndarray, effort: Effort) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Groups of members, each with its faces: (faces, compartments), the smallest first."""
    equations = block.equations
    probes = [sample_states(equations.size)[0] * scale * magnitude for magnitude in _MAGNITUDES]
    # A factor such as (1 - p) can close a flow for some members only.
    patterns = np.hstack([block.origin > 0, *(equations.rates(probe, block.p) != 0 for probe in probes)])
    _, firsts, kinds = np.unique(patterns, axis=0, return_index=True, return_inverse=True)
    for kind, member in enumerate(firsts):
        key = equations, block.unknowns.tobytes(), patterns[member].tobytes()
        with _lock:
            faces = _known.get(key)
        if faces is None:
            found = [_Finder(block, member, probe[member], effort).faces() for probe in probes]
            faces = np.unique(np.vstack(found), axis=0)
            faces = faces[np.argsort(faces.sum(axis=1), kind="stable")]
            with _lock:
                _known[key] = faces
        yield np.flatnonzero(kinds.ravel() == kind), faces


class _Finder:
    """Tries the rates at one ordinary state, with some compartments emptied. A set is a row of booleans."""

    def __init__(self, block: Block, member: int, state: np.ndarray, effort: Effort) -> None:
        self.effort = effort
        self.equations = block.equations
        self.p = block.p[[member]]
        self.state = state
        self.unknown = np.isin(np.arange(self.equations.size), block.unknowns)
        healthy = ~self.equations.is_infected
        self.at_start = (block.origin[member] > 0) & healthy & self.unknown

    def faces(self) -> np.ndarray:
        nobody = np.zeros_like(self.unknown)
        sets = np.vstack([self._closed(self.unknown[None]), self._grown(self.at_start), self._grown(nobody)])
        sets = np.unique(sets, axis=0)
        rows = self.equations.chunk()
        return np.vstack([self._sustained(sets[first : first + rows]) for first in range(0, len(sets), rows)])

    def _grown(self, seed: np.ndarray) -> np.ndarray:
        """The closed sets that hold the seed, by adding one compartment at a time."""
        singles = np.eye(self.equations.size, dtype=bool)
        found = [self._closed(seed[None])[0]]
        seen = {found[0].tobytes()}
        for known in found:  # the list grows as it is read
            for larger in self._closed(known | singles[self.unknown & ~known]):
                if larger.tobytes() not in seen and len(found) < _MOST_SETS:
                    seen.add(larger.tobytes())
                    found.append(larger)
            if len(found) >= _MOST_SETS:
                break
        return np.array(found)

    def _closed(self, sets: np.ndarray) -> np.ndarray:
        """Each set with all the compartments that it fills, directly or not."""
        while len(sets):
            self.effort.spend_on_rates(self.equations, len(sets))
            running = np.nan_to_num(self.equations.rates(sets * self.state, self.p)) != 0
            filled = sets | (self.unknown & (running @ np.abs(self.equations.stoichiometry.T) > 0))
            if (filled == sets).all():
                break
            sets = filled
        return sets

    def _sustained(self, sets: np.ndarray) -> np.ndarray:
        """What is left of each set once those that only lose have drained. A set in which one only gains is dropped."""
        while True:
            self.effort.spend_on_derivatives(self.equations, len(sets))
            # A trace in each empty compartment would change what flows, so 0/0 is left to fail in the search.
            inflow, outflow = gross_of(self.equations)(sets * self.state, self.p)
            drained = sets & (inflow.amount == 0) & (outflow.amount > 0)
            if not drained.any():
                return sets[~(sets & (inflow.amount > 0) & (outflow.amount == 0)).any(axis=1)]
            sets = sets & ~drained
