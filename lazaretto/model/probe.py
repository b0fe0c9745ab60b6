"""Learning what rates depend on, by trying them with some compartments empty."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from .expression import COMPARISONS, TIME, Expression, Operation, evaluate
from .schema import ModelFile

_GOLDEN = 0.6180339887498949


def _scattered(count: int) -> np.ndarray:
    """Numbers between 0 and 1 among which no simple relation holds."""
    return np.sqrt(np.arange(1, count + 1) * _GOLDEN % 1)


def _unconditional(tree: Expression) -> Expression:
    """With every condition half true, so that a flow which is switched off at the probed moment still shows."""
    if not isinstance(tree, Operation):
        return tree
    if tree.op in (*COMPARISONS, "and", "or", "not"):
        return 0.5
    args = tuple(map(_unconditional, tree.args))
    if tree.op == "if":
        return Operation("/", (Operation("+", args[1:]), 2.0))
    return Operation(tree.op, args)


class Probe:
    """The parameters are near the file's but never 0 or 1, so that no term vanishes that a slider could bring back."""

    def __init__(self, file: ModelFile, definitions: Mapping[str, Expression]) -> None:
        self.compartments = tuple(file.compartments)
        self.definitions = definitions
        shifts = 0.97 - 0.01 * _scattered(len(file.parameters))
        self._parameters = {
            name: (item.value or 0.37) * shift
            for (name, item), shift in zip(file.parameters.items(), shifts, strict=True)
        }
        # Small, so that 1 - S - I is still positive in a model of shares.
        self._state = (1 + _scattered(len(self.compartments))) / (20 * len(self.compartments))

    def gain(self, trees: Sequence[Expression], parameter: str) -> float:
        """The factor by which the sum of some rates grows when a parameter doubles."""
        state = np.ones((len(self.compartments), 1))
        usual = self.rates(trees, state).sum()
        doubled = self.rates(trees, state, {parameter: 2 * self._parameters[parameter]}).sum()
        return float(doubled / usual) if usual else 1.0

    def rates(
        self, trees: Sequence[Expression], factors: np.ndarray, changed: Mapping[str, float] | None = None
    ) -> np.ndarray:
        """(trees, trials), at an ordinary state times `factors`, which is (compartments, trials). 0/0 counts as 0."""
        values: dict[str, object] = {**self._parameters, **(changed or {}), TIME: 1.3}
        values.update(zip(self.compartments, factors * self._state[:, None], strict=True))
        for name, tree in self.definitions.items():
            values[name] = evaluate(_unconditional(tree), values)
        found = np.empty((len(trees), factors.shape[1]))
        for row, tree in enumerate(trees):
            found[row] = evaluate(_unconditional(tree), values)
        return np.where(np.isnan(found), 0, found)

    def without(self, trees: Sequence[Expression], trials: Sequence[Collection[str]]) -> np.ndarray:
        """(trees, trials), with each trial's compartments empty."""
        factors = [[name not in empty for empty in trials] for name in self.compartments]
        return self.rates(trees, np.array(factors, dtype=float))

    def needs(self, trees: Sequence[Expression]) -> list[frozenset[str]]:
        """For each rate, the compartments without any one of which it stops."""
        rates = self.without(trees, [(), *([name] for name in self.compartments)])
        stops = (rates[:, 1:] == 0) & (rates[:, :1] != 0)
        return [frozenset(self.compartments[index] for index in np.flatnonzero(row)) for row in stops]
