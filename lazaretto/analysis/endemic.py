"""Finding every endemic equilibrium, without simulating.

Hold the force of infection at an assumed level and the steady state is an easy, usually linear, problem. It is an
equilibrium of the model where the force that this state exerts equals the assumed one. So climb a ladder of
levels over 26 decades, close in on each sign change and each near miss of that mismatch, and polish with Newton's
method on the true equations. Only states that pass a residual check are kept.
"""

import numpy as np

from .system import System

_RUNGS = np.linspace(-16, 10, 36)  # decades of force, per person and day
_CLOSER = np.linspace(0, 1, 14)
_LEVEL = 1e-11  # a mismatch below this is rounding


def endemic_states(system: System) -> tuple[np.ndarray, np.ndarray]:
    """The distinct endemic equilibria as rows, and the member that each belongs to; by member, smallest first."""
    equations, structure, block = system.equations, system.structure, system.whole
    everyone = np.arange(len(system.p))
    if structure.timed or not len(equations.infected):
        return system.start[:0], everyone[:0]
    infecting = structure.active & equations.is_infection
    several = len(set(equations.targets[infecting])) > 1
    groups = [*structure.strains, *([infecting] if len(structure.strains) > 1 else [])]
    guesses = [guess for flows in groups for guess in _Ladder(system, flows).guesses(every_rung=several)]
    if not groups:  # arrivals alone can hold infection steady
        guesses.append((system.start + 1e-6 * system.scale, everyone))
    if not guesses:
        return system.start[:0], everyone[:0]
    states, who = (np.concatenate(parts) for parts in zip(*guesses, strict=True))
    states, settled = block.newton(states, who)
    infected = states[:, equations.infected].sum(axis=1)
    states[states < np.maximum(1e-13 * infected[:, None], block.dust * states.max(axis=1, keepdims=True))] = 0
    keep = settled & (infected > 1e-24 * system.scale[who, 0]) & block.at_rest(block.linearise(states, who)[0])
    order = np.flatnonzero(keep)[np.lexsort((infected[keep], who[keep]))]
    states, who = states[order], who[order]
    live = states[:, block.unknowns]
    repeat = np.zeros(len(who), dtype=bool)
    repeat[1:] = (who[1:] == who[:-1]) & (np.abs(live[1:] - live[:-1]) <= 1e-5 * live[1:]).all(axis=1)
    return states[~repeat], who[~repeat]


class _Ladder:
    """Steady states with the given infection flows held at an assumed force, and the other ones off."""

    def __init__(self, system: System, flows: np.ndarray) -> None:
        self.system, self.block, self.flows = system, system.whole, np.flatnonzero(flows)
        self.sources = system.equations.sources[self.flows]

    def guesses(self, every_rung: bool) -> list[tuple[np.ndarray, np.ndarray]]:
        """States near an equilibrium, with their members."""
        system = self.system
        who = np.arange(len(system.p))
        levels = np.tile(_RUNGS, (len(who), 1))
        states = np.repeat((system.start + 1e-6 * system.scale)[:, None], len(_RUNGS), axis=1)
        found = []
        for depth in range(6):
            flat, mismatch = self._steady(states.reshape(levels.size, -1), np.repeat(who, levels.shape[1]), levels)
            states, mismatch = flat.reshape(states.shape), mismatch.reshape(levels.shape)
            if depth == 0 and every_rung:  # coexisting strains lie on no single ladder
                found.append((states[:, 14:26].reshape(-1, flat.shape[1]), np.repeat(who, 12)))
            before, after = mismatch[:, :-1], mismatch[:, 1:]
            crosses = ((before > _LEVEL) != (after > _LEVEL)) & (np.abs(before - after) > (1e-9 if depth == 0 else 0))
            rows, lows = np.nonzero(crosses)
            highs = lows + 1
            if depth:
                # Beside a fold the mismatch bends too much to interpolate, so those rows are looked at closer still.
                rise = after - before
                straight = (rise.max(axis=1) * rise.min(axis=1) > 0.1 * (rise**2).max(axis=1))[rows] | (depth == 5)
                share = (-before / np.where(crosses, rise, 1))[rows, lows][:, None]
                found.append(
                    (((1 - share) * states[rows, lows] + share * states[rows, highs])[straight], who[rows][straight])
                )
                rows, lows, highs = rows[~straight], lows[~straight], highs[~straight]
            # A hump that stays on one side may hide a pair of roots between two rungs.
            size = np.abs(mismatch)
            dip = np.minimum(size[:, :-2], size[:, 2:]) - size[:, 1:-1]
            reach = np.maximum(size[:, :-2], size[:, 2:]) - size[:, 1:-1]
            near, middle = np.nonzero(
                (dip > 0) & (2 * reach > size[:, 1:-1] + 1e-9) & ~crosses[:, 1:] & ~crosses[:, :-1]
            )
            rows, lows, highs = np.r_[rows, near], np.r_[lows, middle], np.r_[highs, middle + 2]
            if not len(rows):
                break
            low, high = states[rows, lows][:, None], states[rows, highs][:, None]
            states = low + (high - low) * _CLOSER[:, None]
            levels = levels[rows, lows][:, None] + (levels[rows, highs] - levels[rows, lows])[:, None] * _CLOSER
            who = who[rows]
        return [(states, who) for states, who in found if len(who)]

    def _steady(self, x: np.ndarray, who: np.ndarray, levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The steady states at those levels, and each one's true force over the assumed one, less 1."""
        force, infection = 10 ** levels.reshape(-1, 1), self.system.equations.is_infection
        with_source = self.sources >= 0
        # An empty group still has its risk per person; without that, the force would jump as the group empties.
        trace = 1e-60 * np.isin(np.arange(x.shape[1]), self.sources)
        mix = np.full((len(x), len(self.flows)), 1 / len(self.flows))

        def per_person(state: np.ndarray, rows: np.ndarray, rates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            at_risk = np.where(with_source, state[:, self.sources], self.system.scale[who[rows]])
            return at_risk, np.where(at_risk > 0, rates[:, self.flows] / at_risk, 0)

        def held(state: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            state = np.maximum(state, trace)
            rates, gradients = self.block.linearise(state, who[rows])
            at_risk, actual = per_person(state, rows, rates)
            total = actual.sum(axis=1)
            if len(self.flows) > 1:  # half steps, because vector and host would otherwise trade places for ever
                update = np.where(total[:, None] > 0, actual / total[:, None], mix[rows])
                mix[rows] = (mix[rows] + update) / 2 if damped else update
            assumed = force[rows] * mix[rows]
            rates[:, infection], gradients[:, infection] = 0, 0
            rates[:, self.flows] = assumed * at_risk
            gradients[:, self.flows[with_source], self.sources[with_source]] = assumed[:, with_source]
            return rates, gradients

        damped = len(set(self.system.equations.targets[self.flows])) > 1
        states, settled = self.block.newton(x, who, 1e-7, held)
        with np.errstate(all="ignore"):
            everyone, states = np.arange(len(x)), np.maximum(states, trace)
            rates = self.system.equations.rates(
                states, self.system.p if len(self.system.p) == 1 else self.system.p[who]
            )
            mismatch = per_person(states, everyone, rates)[1].sum(axis=1) / force[:, 0] - 1
        return states, np.where(settled | damped, np.minimum(mismatch, 1e100), np.nan)
