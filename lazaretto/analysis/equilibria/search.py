"""Finding equilibria without simulating: Newton's method from many starts, on every face of the state space.

On a face the unknowns are the logarithms of the occupied compartments, and each equation says that the logarithm of
inflow over outflow is zero. Epidemic rates are mostly products, so these equations are nearly linear over many
decades, and Newton's method reaches unstable equilibria as readily as stable ones. It cannot prove that it has them all.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...equations.generations import solve_each
from ...equations.gross import gross_of
from .effort import Effort
from .faces import faces_of
from .system import Block, System

_MOST_STEPS = 60
_LONGEST_STEP = 3.0  # in logarithms
_VANISHED = 1e-22  # of the population: such a row is heading for a smaller face, which has starts of its own
_FADING = 1e-6  # of the population: a row below this that Newton's method sends far on takes longer steps
_FADING_STEP = 20.0
_RIDGE = 1e-13  # keeps a step finite where equilibria form a line
_BALANCED = 2e-14
_DUST = 1e-12  # of the population: rounding alone can leave as much at a threshold


def endemic_states(system: System, effort: Effort) -> tuple[np.ndarray, np.ndarray]:
    """The distinct endemic equilibria as rows, and the member that each belongs to; by member, smallest first."""
    equations = system.equations
    if system.structure.timed or not len(equations.infected):
        return system.start[:0], np.empty(0, dtype=int)
    states, who = _search(system.whole, system.scale, effort, equations.infected)
    healthy = states.copy()
    healthy[:, equations.infected] = 0
    imported = (equations.slopes(healthy, system.p[who])[:, equations.infected] > 0).any(axis=1)
    present = states[:, system.structure.transmitting].sum(axis=1) > _DUST * states.max(axis=1, initial=0)
    states, who = states[present | imported], who[present | imported]
    order = np.lexsort((states[:, equations.infected].sum(axis=1), who))
    return states[order], who[order]


def disease_free_states(system: System, effort: Effort) -> np.ndarray:
    """Those of a system with one member, as rows."""
    unknowns = np.intersect1d(system.structure.live, system.equations.uninfected)
    block = Block(system, unknowns, system.healthy.origin, disease_free=True)
    return _search(block, system.scale, effort, None)[0]


@dataclass
class _Rows:
    """Guesses, each on its own face and for its own member."""

    x: np.ndarray
    who: np.ndarray
    face: np.ndarray
    """(rows, unknowns): which are occupied."""
    laws: np.ndarray
    """(rows, laws, unknowns): the conservation laws on that face. Those that say nothing new there are zero."""
    totals: np.ndarray

    def __getitem__(self, chosen: np.ndarray | slice) -> "_Rows":
        return _Rows(self.x[chosen], self.who[chosen], self.face[chosen], self.laws[chosen], self.totals[chosen])


def _search(
    block: Block, scale: np.ndarray, effort: Effort, needed: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray]:
    """Only on faces that hold one of the `needed` compartments, if there are any."""
    states = [block.origin[:0]]
    members = [np.empty(0, dtype=int)]
    size = block.equations.chunk(1_000_000)
    for group, faces in faces_of(block, scale, effort):
        if needed is not None:
            faces = faces[faces[:, needed].any(axis=1)]
        if not len(faces):
            continue
        # A large model has fewer starts, so that the time stays bounded.
        starts = int(np.clip(effort.starts * size // (16 * len(faces)), 2, effort.starts))
        rows = _guesses(block, scale, group, faces, starts)
        if not len(rows.who):
            continue
        settled = [_settle(block, rows[first : first + size], effort) for first in range(0, len(rows.who), size)]
        rows = _distinct(block, rows[np.concatenate(settled)])
        states.append(rows.x)
        members.append(rows.who)
    return np.vstack(states), np.concatenate(members)


@lru_cache(maxsize=64)
def _spread(count: int, infected: tuple[bool, ...]) -> np.ndarray:
    """(count, unknowns), as shares of the population: from a raging epidemic to a trace, and ever less alike."""
    random = np.random.default_rng(1)
    turn = np.arange(count)[:, None]
    prevalence = np.array([0, -2, -5, -1, -3, 1])[turn % 6]
    width = np.minimum(0.5 + 1.5 * (turn // 3), 7)
    decades = prevalence * np.array(infected) - width * random.random((count, len(infected))) ** 2
    return 10 ** (decades + random.uniform(-1, 2, (count, 1)) * (turn >= 6))


def _guesses(block: Block, scale: np.ndarray, group: np.ndarray, faces: np.ndarray, count: int) -> _Rows:
    unknowns = block.unknowns
    faces = faces[:, unknowns]
    # Laws that differ only outside a face coincide on it; rotate them so that the repeats become zero.
    rotation, strength, _ = np.linalg.svd(block.laws * faces[:, None, :], full_matrices=False)
    rotated = rotation.transpose(0, 2, 1) @ block.laws
    telling = strength > 1e-9
    totals = np.einsum("fkn,mn->mfk", rotated, block.origin[group][:, unknowns])
    possible = (np.abs(totals * ~telling) <= 1e-9 * scale[group, None]).all(axis=2)

    member, face = (np.repeat(index, count) for index in np.nonzero(possible))
    who = group[member]
    shares = _spread(count, tuple(block.equations.is_infected[unknowns].tolist()))
    x = block.origin[who].astype(float)
    x[:, unknowns] = np.tile(shares, (int(possible.sum()), 1)) * scale[who] * faces[face]
    laws = rotated * telling[:, :, None] * faces[:, None, :]
    return _Rows(x, who, faces[face], laws[face], (totals * telling)[member, face])


def _linearised(block: Block, rows: _Rows) -> tuple[np.ndarray, np.ndarray]:
    """The residual and its derivative. Each law adds an equation, and a slack unknown that keeps the system square."""
    unknowns = block.unknowns
    size = len(unknowns)
    x = rows.x[:, unknowns]
    inflow, outflow = gross_of(block.equations)(rows.x, block.p if len(block.p) == 1 else block.p[rows.who])
    gain = inflow.amount[:, unknowns]
    loss = outflow.amount[:, unknowns]
    moving = rows.face & ((gain != 0) | (loss != 0))
    relative = (inflow.gradient / inflow.amount[:, :, None] - outflow.gradient / outflow.amount[:, :, None])[
        :, unknowns[:, None], unknowns
    ]
    laws = rows.laws
    weight = np.maximum((np.abs(laws) * x[:, None, :]).sum(axis=2), np.abs(rows.totals)) + 1e-300

    matrix = np.zeros((len(x), size + laws.shape[1], size + laws.shape[1]))
    matrix[:, :size, :size] = np.where(moving[:, :, None] & rows.face[:, None, :], relative * x[:, None, :], 0)
    matrix[:, :size, size:] = laws.transpose(0, 2, 1)
    matrix[:, size:, :size] = laws * x[:, None, :] / weight[:, :, None]
    diagonal = np.arange(matrix.shape[1])
    matrix[:, diagonal, diagonal] -= np.where(np.hstack([rows.face, laws.any(axis=2)]), _RIDGE, 1)
    off_total = ((laws * x[:, None, :]).sum(axis=2) - rows.totals) / weight
    return np.hstack([np.where(moving, np.log(gain / loss), 0), off_total]), matrix


def _settle(block: Block, rows: _Rows, effort: Effort) -> np.ndarray:
    """Moves each guess in place, and returns which have reached an equilibrium."""
    unknowns = block.unknowns
    settled = np.zeros(len(rows.who), dtype=bool)
    going = np.arange(len(rows.who))
    reach = np.full(len(going), _LONGEST_STEP)
    is_fading = np.zeros(len(going), dtype=bool)
    last_step = np.zeros((len(going), len(unknowns)))
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            effort.spend_on_derivatives(block.equations, len(going))
            residual, matrix = _linearised(block, rows[going])
            step = -solve_each(matrix, residual[:, :, None])[:, : len(unknowns), 0]
            length = np.abs(step).max(axis=1, initial=0)
            error = np.abs(residual).max(axis=1, initial=0)
            step[error < _BALANCED] = 0
            done = (error < _BALANCED) | ((length < 1e-8) & (error < 1e-7))
            settled[going[done]] = True

            # A row that swings to and fro is reined in; one that has nowhere to go ends up standing still.
            swings = (step * last_step).sum(axis=1) < 0
            longest = np.where(is_fading, _FADING_STEP, _LONGEST_STEP)
            reach = np.where(swings, reach / 2, np.minimum(reach * np.where(is_fading, 3, 1.3), longest))
            step *= np.minimum(1, reach / length)[:, None]
            x = rows.x[going[:, None], unknowns] * np.exp(np.where(np.isfinite(step), step, 0))
            rows.x[going[:, None], unknowns] = x
            smallest = np.where(rows.face[going], x, np.inf).min(axis=1, initial=np.inf)
            largest = x.max(axis=1, initial=0)
            on = ~done & np.isfinite(length) & (reach > 0.02) & (smallest > _VANISHED * largest)
            is_fading = ((smallest < _FADING * largest) & (length > 1e3))[on]
            going, reach, last_step = going[on], reach[on], step[on]
            if not len(going):
                break
    slopes = block.equations.slopes(rows.x, block.p if len(block.p) == 1 else block.p[rows.who])
    return settled & (np.where(rows.face, 0, slopes[:, unknowns]) == 0).all(axis=1)


def _distinct(block: Block, rows: _Rows) -> _Rows:
    """Each equilibrium once, on the smallest face that has it, and one for each whole line of equilibria."""
    kept = []
    left = np.arange(len(rows.who))
    while len(left):
        # Every member's first row is kept, and its repeats are struck out.
        _, first, member = np.unique(rows.who[left], return_index=True, return_inverse=True)
        leaders = rows[left[first]]
        kept.append(left[first])
        with np.errstate(all="ignore"):
            strengths = np.linalg.svd(np.nan_to_num(_linearised(block, leaders)[1]), compute_uv=False)
        on_a_line = strengths.min(axis=1, initial=1) < 100 * _RIDGE
        x = rows.x[left][:, block.unknowns]
        leader = leaders.x[member][:, block.unknowns]
        close = np.abs(x - leader) <= 1e-5 * leader + _DUST * leader.max(axis=1, keepdims=True, initial=0) * (
            leader == 0
        )
        same_face = (rows.face[left] == leaders.face[member]).all(axis=1)
        left = left[~(close.all(axis=1) | (same_face & on_a_line[member]))]
    return rows[np.concatenate([left, *kept])]
