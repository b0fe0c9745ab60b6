"""The processor time of the whole page at every position of every lever of every built-in preset, and at random pairs.

    python -m benchmarks.scan [MODEL ...] [--every N] [--pairs N]

It fails if any position of the four published models takes longer than the target.
"""

import argparse
import statistics
import sys
import time
from itertools import chain

from lazaretto.components.server import create_app
from lazaretto.model.catalogue import model_texts
from tests.positions import draw_page, presets_of, random_pairs, single_moves
from tests.support import PUBLISHED

TARGET_SECONDS = 0.4


def scan(name: str, every: int, pairs: int) -> list[tuple[float, str]]:
    """The seconds that each position takes, and what it is."""
    found = []
    for scenario in presets_of(name):
        draw_page(scenario, {})  # compiling the model is no part of a change
        for moved in chain(single_moves(scenario, every), random_pairs(scenario, pairs)):
            started = time.process_time()
            if draw_page(scenario, moved):
                found.append((time.process_time() - started, f"{scenario.preset} {moved}"))
    return found


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("models", nargs="*", default=list(model_texts()))
    parser.add_argument("--every", type=int, default=1, help="Take only every Nth position.")
    parser.add_argument("--pairs", type=int, default=100, help="Random pairs for each preset.")
    arguments = parser.parse_args()
    create_app()
    is_too_slow = False
    for model in arguments.models:
        times = sorted(scan(model, arguments.every, arguments.pairs))
        slowest, where = times[-1]
        median = statistics.median(seconds for seconds, _ in times)
        print(
            f"{model}: {len(times):,} positions, median {1e3 * median:.0f} ms, slowest {1e3 * slowest:.0f} ms at {where}",
            flush=True,
        )
        is_too_slow |= model in PUBLISHED and slowest > TARGET_SECONDS
    sys.exit(is_too_slow)
