"""`lazaretto.simulate` against libRoadRunner: the same model, daily grid and tolerances, for every published preset."""

import statistics

import lazaretto
from benchmarks.peer import runner, seconds_each
from tests.support import PUBLISHED


def ratios(scenario: lazaretto.Scenario) -> tuple[float, float]:
    peer = runner(scenario)

    def theirs() -> None:
        peer.reset()
        peer.simulate(0, scenario.days, int(scenario.days) + 1)

    own, tabled, other = seconds_each(
        lambda: lazaretto.simulate(scenario), lambda: lazaretto.simulate(scenario).table, theirs, repeats=40
    )
    name = f"{scenario.model_name} {scenario.preset}"
    print(f"{name:<28}{1e3 * own:6.2f} ms, with table {1e3 * tabled:6.2f}, libRoadRunner {1e3 * other:6.2f}")
    return own / other, tabled / other


if __name__ == "__main__":
    found = [
        ratios(lazaretto.load(name, preset)) for name in PUBLISHED for preset in lazaretto.load(name).model.file.presets
    ]
    alone, tabled = map(statistics.geometric_mean, zip(*found, strict=True))
    print(
        f"geometric mean: {alone:.2f} times libRoadRunner's time; {tabled:.2f} with the pandas table, incidence and Rt"
    )
