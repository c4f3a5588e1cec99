"""Chooses a film's frames, and replays the replicate if the file lacks them."""

import math
from bisect import bisect_left
from contextlib import ExitStack
from pathlib import Path

from bracon import output, text
from bracon.aliases import FilePath
from bracon.animation import encoders
from bracon.animation.frames import draw_frames
from bracon.errors import InputError
from bracon.figures.style import report_style
from bracon.scenario import Scenario

_USUAL_FRAMES = 200
_MOST_FRAMES = 2000
_USUAL_POINTS = 2e7  # over all frames of a replay, which holds them in memory
_MOST_POINTS = 1e8


def animate(
    scenario: Scenario,
    path: FilePath,
    replicate: int | None = None,
    every: float | None = None,
    fps: float = 8,
) -> None:
    """Writes a GIF or MP4 of a replicate's snapshot beside its series; `every` is in model time."""
    path, result = Path(path), scenario.result
    output.check_output(path, (".gif", ".mp4"))
    encode = encoders.for_suffix(path.suffix.lower())
    if not 0.1 <= fps <= 50:
        raise InputError(f"--fps {fps:g}: choose from 0.1 to 50 frames a second")
    if replicate is None:
        replicate = next(iter(result.snapshots.replicates(scenario.index)), 0)
    recorded = scenario.recorded_times
    if not 0 <= replicate < len(recorded) or recorded[replicate] == 0:
        raise InputError(
            f"{result.path}: scenario {scenario.index} has no record of replicate {replicate}; "
            f"it has {text.counted(scenario.replicates, 'replicate')}, counted from 0"
        )

    with ExitStack() as stack:
        stored = scenario.snapshot_times(replicate)
        if every is None and len(stored) > 1:
            stored = stored[: bisect_left(stored, scenario.last_change(replicate)) + 1]
            times = stored[:: math.ceil(len(stored) / _MOST_FRAMES)]
        else:
            times = _spaced_times(scenario, replicate, every)
        if not set(times) <= set(stored):
            scenario = stack.enter_context(scenario.replay(replicate, times))
            times = sorted(set(times) & set(scenario.snapshot_times(replicate)))
        if not times:
            raise InputError(
                f"{result.path}: the model {result.model} has no snapshot to film; "
                "`bracon report` draws its series"
            )
        with report_style(), output.replacing(path) as draft:
            encode(draw_frames(scenario, replicate, times), draft, fps)


def _spaced_times(scenario: Scenario, replicate: int, every: float | None) -> list[int]:
    result, length = scenario.result, int(scenario.recorded_times[replicate])
    individuals, last = scenario.individuals(replicate), scenario.last_change(replicate)

    def spaced(stride: int) -> list[int]:
        return list(range(0, min(length, last + stride), stride))

    if every is None:
        points = individuals[: last + 1].sum()
        return spaced(math.ceil(max(last / _USUAL_FRAMES, points / _USUAL_POINTS, 1)))

    interval = float(result.time[1]) if len(result.time) > 1 else every
    steps = every / interval if 0 < every < math.inf else 0
    if round(steps) < 1 or not math.isclose(steps, round(steps), rel_tol=1e-6):
        raise InputError(
            f"--every {every:g}: give a multiple of {interval:g}, the time between the records of "
            f"{result.path}"
        )
    times = spaced(round(steps))
    if len(times) > _MOST_FRAMES or individuals[times].sum() > _MOST_POINTS:
        raise InputError(
            f"--every {every:g}: a film has at most {_MOST_FRAMES:,} frames and "
            f"{_MOST_POINTS:,.0f} individuals over all of them; choose a longer time"
        )
    return times
