"""Which scenarios get panels of their own, and which measures lead."""

from collections.abc import Sequence

import numpy as np

from bracon.errors import InputError
from bracon.figures.design import Design
from bracon.figures.style import spread
from bracon.measures import Measure, measures
from bracon.result import Result
from bracon.roles import CLASSES
from bracon.scenario import Scenario

_USUAL = 6
_MOST = 12
_MOST_LEADING = 8


def choose_scenarios(result: Result, asked: Sequence[int | str]) -> list[Scenario]:
    asked = list(dict.fromkeys(asked))
    words = asked if len(asked) <= _MOST else []
    called = {one.index: one for word in words for one in result.called(word)}
    if max(len(asked), len(called)) > _MOST:
        raise InputError(
            f"--scenario: a report shows at most {_MOST} in detail; name fewer, or give numbers"
        )
    return [*called.values()] or [result[index] for index in _across_sweep(result)]


def _across_sweep(result: Result) -> list[int]:
    if result.names and len(result) <= _MOST:
        return list(range(len(result)))
    design = Design(result)
    if len(result) <= _USUAL or (design.is_grid and len(design.keys) <= 1):
        return spread(len(result), _USUAL)
    if design.is_grid and len(design.keys) == 2:
        # The panels stand as the grid does: a row for each of the first key's values.
        rows, columns = (len(design.levels[key]) for key in design.keys)
        across = spread(columns, 3)
        index = {
            cell: at for at, cell in enumerate(zip(*map(design.ranks, design.keys), strict=True))
        }
        most = (_MOST if result.names else _USUAL) // len(across)
        return [index[row, at] for row in spread(rows, most) for at in across]
    # Scattered scenarios have no order of their own, so these span the range of what was found.
    first = next(iter(leading(result, reported(result)).values()), None)
    order = np.arange(len(result)) if first is None else np.argsort(first.value, kind="stable")
    return [int(order[position]) for position in spread(len(result), _USUAL)]


def reported(result: Result) -> dict[str, Measure]:
    """The measures that say something of this result."""
    found = {key: one.without("one_mode") for key, one in measures(result).items()}
    # An outbreak ends as its cases do, so they have neither persistence nor a long run.
    passing = {"persistence"}
    for name in result.records(*CLASSES, "incidence", "front"):
        passing |= {f"persistence_{name}", f"mean_{name}"}
    outbreaks = any("outbreak" in one for one in result.summary["scenarios"])

    def says_something(key: str, measure: Measure) -> bool:
        if key == "over_limit":
            return bool((measure.value > 0).any())
        if outbreaks and key in passing:
            return False
        return any(measure.without("two_groups").is_known)

    return {key: one for key, one in found.items() if says_something(key, one)}


def is_of_stability(key: str, measure: Measure) -> bool:
    """Equations can have a property called "period" too, which the summary does not know."""
    name = key.removeprefix("summary.")
    return bool(measure.name) and (name.startswith("sd_log_") or name in ("modulus", "period"))


def leading(result: Result, found: dict[str, Measure]) -> dict[str, Measure]:
    """The most telling of those, in that order."""
    # What a sweep does not change says nothing of it.
    theory = [
        key
        for key, one in found.items()
        if not one.name and (len(result) == 1 or len(set(one.value[one.is_known])) > 1)
    ]
    theory.sort(key=lambda key: key == "lyapunov_exponent")
    stability = [key for key, one in found.items() if is_of_stability(key, one)]
    random = any(one["replicates"]["finished"] > 1 for one in result.summary["scenarios"])
    totals = [f"mean_{name}" for name in result.records("final_size", "peak", "duration")]
    if any("outbreak" in one for one in result.summary["scenarios"]):
        order = ["p_major", "major_final_size", *totals[:1], "mean_final_size", "major_peak"]
        order += [*totals[1:], "mean_peak", "major_duration", "mean_duration", "major_front_speed"]
        order.insert(0, "k")
    else:
        order = ["k", "p_take_off", *theory * (not random), "persistence", "over_limit"]
        order += [f"mean_{name}" for name in result.states[:3]]
        order += ["cv2", *stability[:1], "modulus"]
        order += [f"mean_{name}" for name in (*result.totals, *result.series)][
            : 6 * ("k" not in found)
        ]
    known = (key if key in found else f"summary.{key}" for key in dict.fromkeys(order))
    return {key: found[key] for key in [key for key in known if key in found][:_MOST_LEADING]}
