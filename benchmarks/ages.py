"""The processor time of a drag's frames for an SEIR model in age groups, against the same model unsplit."""

import statistics
import time

import lazaretto
from lazaretto.analysis.splitting import split
from lazaretto.components.drag import make_frames
from lazaretto.workspace.ages import chosen_ages
from lazaretto.workspace.state import Workspace

GROUPINGS = {3: (0, 20, 65), 16: tuple(range(0, 80, 5))}
BATCH = 8  # frames, of which the first has words


def seconds(workspace: dict, positions: list[int]) -> float:
    started = time.process_time()
    frames = make_frames({"parameter": "beta", "positions": positions}, workspace, {})["frames"]
    assert all("shown" in frame for frame in frames)
    return (time.process_time() - started) / len(frames)


def workspaces() -> dict[int, dict]:
    plain = lazaretto.load("seir")
    scenarios = {count: split(plain, chosen_ages(None, bounds, "Kenya")) for count, bounds in GROUPINGS.items()}
    return {count: Workspace.of(it).as_data() for count, it in ({1: plain} | scenarios).items()}


if __name__ == "__main__":
    models = workspaces()
    for name, size, starts in (("with words", 1, range(30, 50)), ("of a drag", BATCH, range(50, 130, BATCH))):
        rounds = [{count: seconds(it, [*range(at, at + size)]) for count, it in models.items()} for at in starts]
        for count in GROUPINGS:
            ratio = statistics.median(it[count] / it[1] for it in rounds)
            own = 1e3 * statistics.median(it[count] for it in rounds)
            print(f"A frame {name}, {count} groups: {own:.1f} ms, {ratio:.1f} times the unsplit model's")
