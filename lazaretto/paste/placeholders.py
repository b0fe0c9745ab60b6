"""Stand-ins for values that the text does not give, chosen so that there is an outbreak to look at."""

from collections.abc import Collection, Iterator

from ..model.expression import TIME, Expression, Operation, evaluate, names
from ..model.infection import transmission_parameters
from ..model.model import Model

RATE = 0.1
POPULATION = 1000.0
_SHARE = 0.5
_TURNOVER = 0.001
_FIRST_CASES = 0.01  # of the population
_NEW_CASES = 0.4  # from one case, in one unit of time


def _complemented(tree: Expression) -> Iterator[str]:
    """The p of each (1 − p)."""
    if isinstance(tree, Operation):
        if tree.op == "-" and tree.args[0] == 1.0 and isinstance(tree.args[1], str):
            yield tree.args[1]
        for argument in tree.args:
            yield from _complemented(argument)


def starting_values(
    model: Model, missing: Collection[str], given: dict[str, float], total: float | None
) -> dict[str, float]:
    """Nearly everyone is susceptible, and a few are infected."""
    susceptible = list(dict.fromkeys(move.source for move in model.moves if move.infection and move.source))
    susceptible = susceptible[:1] if len(model.populations) == 1 else susceptible
    known = sum(given.values())
    total = total or (known if any(given.get(name or "") for name in susceptible) else max(POPULATION, 100 * known))
    values = dict.fromkeys(missing, 0.0)
    if model.focus in missing and not any(given.get(name) for name in model.infected):
        values[model.focus] = float(f"{_FIRST_CASES * total:.2g}")
    rest = max(total - known - sum(values.values()), 0)
    return values | {name: rest for name in susceptible or model.compartments[:1] if name in missing}


def parameter_values(model: Model, missing: Collection[str], known: dict[str, float]) -> dict[str, float]:
    """`known` has the starting values too."""
    trees = [*model.definitions.values(), *(flow.rate for flow in model.flows)]
    shares = {name for tree in trees for name in _complemented(tree)}
    population = sum(known[name] for name in model.compartments) or POPULATION
    values = {name: population if name == "N" else _SHARE if name in shares else RATE for name in missing}
    susceptible = {move.source for move in model.moves if move.infection}
    for move in model.moves:  # births and natural deaths are slow, and in balance
        own = [name for name in names(move.rate) if name in missing and name != "N"]
        if len(own) == 1 and move.target is None and move.source in susceptible:
            values[own[0]] = _TURNOVER
        elif move.source is None and isinstance(move.rate, str) and own and move.target in susceptible:
            values[own[0]] = float(f"{_TURNOVER * known[str(move.target)]:.2g}")
    spreading = [name for name in transmission_parameters(model) if name in missing]
    few = 1e-6 * population
    scaled: set[str] = set()
    for move in (move for move in model.moves if move.infection):
        state = {**known, **values, **dict.fromkeys(model.infected, few), TIME: 0.0}
        for name, tree in model.definitions.items():
            state[name] = evaluate(tree, state)
        rate = evaluate(move.rate, state)
        # The fewest parameters that every term of the rate has one of.
        chosen: list[str] = []
        for name in spreading:
            left = _rate_without(model, move.rate, state, chosen)
            if left > 0 and _rate_without(model, move.rate, state, [*chosen, name]) < left * (1 - 1e-9):
                chosen.append(name)
        if rate > 0 and not scaled.intersection(chosen):
            values |= {name: float(f"{values[name] * _NEW_CASES * few / rate:.2g}") for name in chosen}
            scaled.update(chosen)
    return values


def _rate_without(model: Model, rate: Expression, state: dict[str, float], parameters: list[str]) -> float:
    values = state | dict.fromkeys(parameters, 0.0)
    for name, tree in model.definitions.items():
        values[name] = evaluate(tree, values)
    return float(evaluate(rate, values))
