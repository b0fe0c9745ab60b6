"""How hard a search for equilibria tries, and when it gives up."""

import math
from dataclasses import dataclass

from ...deadline import check_time
from ...equations.compiled import Equations

THOROUGH = 64
QUICK = 12
_CALL = 100  # rows whose arithmetic costs as much as one call of NumPy


class OutOfWork(Exception):
    pass


@dataclass
class Effort:
    starts: int = THOROUGH
    """On each face."""
    operations: float = math.inf
    """Those still allowed. They are counted roughly, but alike on every machine."""

    def spend_on_rates(self, equations: Equations, rows: int) -> None:
        flows = len(equations.rate_nodes)
        self._spend(flows * (rows + _CALL) * 10 + rows * flows * equations.size / 10)

    def spend_on_derivatives(self, equations: Equations, rows: int) -> None:
        """And on solving a linear system with them."""
        size = equations.size
        self._spend(len(equations.graph.nodes) * (rows + _CALL) * 5 + rows * size**2 * (30 + size / 10))

    def _spend(self, operations: float) -> None:
        check_time("seeking equilibria")
        self.operations -= operations
        if self.operations < 0:
            raise OutOfWork
