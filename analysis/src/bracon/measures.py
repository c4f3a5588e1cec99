"""The numbers of a summary that are worth comparing between scenarios."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from bracon import text
from bracon.aliases import Floats, Json
from bracon.result import Result

Scale = Literal["plain", "share", "k", "signed"]


@dataclass(frozen=True)
class Measure:
    """An estimate and its interval for every scenario; NaN where there is none."""

    label: str
    scale: Scale
    value: Floats
    low: Floats
    high: Floats

    def written(self, value: float) -> str:
        is_share = self.scale == "share" and not np.isnan(value)
        # 99.96% must not be written as certainty.
        digits = 6 if 0.9995 <= value < 1 else 3
        return f"{text.number(100 * value, digits)}%" if is_share else text.number(value)


def measures(result: Result) -> dict[str, Measure]:
    """By name, the most telling first. Those that no scenario has are left out."""
    scenarios = result.summary["scenarios"]
    found = {"k": _k(scenarios)}

    def add(name: str, label: str, scale: Scale, *path: str) -> None:
        found[name] = _measure(scenarios, label, scale, path)

    if result.has_equations:
        # Beside random runs, a bare "final size" would be taken for theirs.
        source = " (equations)" * any(result[i].is_gillespie for i in range(len(result)))
        found |= _theory(result.analysis["scenarios"], source)
    if "outbreak" in scenarios[0]:
        add("p_major", "chance of a major outbreak", "share", "outbreak", "p_major")
        for name in ("final_size", "peak", "peak_time", "duration", "front_speed"):
            add(
                f"major_{name}", f"{text.words(name)} of major outbreaks", "plain", "outbreak", name
            )
    else:
        if "coexistence" in scenarios[0]:
            add("persistence", "chance that all persist", "share", "coexistence", "probability")
        else:
            for name in scenarios[0].get("persistence") or {}:
                label = "chance of persisting"
                add("persistence", label, "share", "persistence", name, "probability")
        for name in [*result.states, *(s for s in result.series if s not in result.states)]:
            add(f"mean_{name}", f"mean {text.words(name)}", "plain", "series", name, "mean")
        for name in result.totals:
            add(f"mean_{name}", f"mean {text.words(name)}", "plain", "totals", name, "mean")
    return {name: measure for name, measure in found.items() if not np.isnan(measure.value).all()}


def _theory(scenarios: list[Json], source: str) -> dict[str, Measure]:
    """What the equations are known for, leaving out what a sweep does not change."""
    path = ("attractor", "lyapunov_exponent")
    found = {"lyapunov_exponent": _measure(scenarios, "Lyapunov exponent", "signed", path)}
    properties = [one.get("properties") or {} for one in scenarios]
    for name in dict.fromkeys(name for one in properties for name in one):
        values = [one.get(name) for one in properties]
        numeric = all(value is None or type(value) in (int, float) for value in values)
        if numeric and (len(scenarios) == 1 or len(set(values)) > 1):
            found[name] = _measure(
                scenarios, text.words(name) + source, "plain", ("properties", name)
            )
    return found


def _find(part: Any, path: Sequence[str]) -> Any:
    for key in path:
        part = part.get(key) if isinstance(part, dict) else None
    return part


def _measure(scenarios: list[Json], label: str, scale: Scale, path: Sequence[str]) -> Measure:
    interval = [*path[:-1], f"{path[-1]}_interval"]
    rows = [[_find(one, path), *(_find(one, interval) or (None, None))] for one in scenarios]
    value, low, high = np.array(rows, dtype=np.float64).T
    return Measure(label, scale, value, low, high)


def _k(scenarios: list[Json]) -> Measure:
    """JSON has null both for a k that is unknown and for an infinite one, the Poisson limit."""
    k = _measure(scenarios, "aggregation k", "k", ("aggregation", "k"))
    for index, scenario in enumerate(scenarios):
        aggregation = scenario.get("aggregation") or {}
        if aggregation.get("cv2") is not None and aggregation.get("k") is None:
            k.value[index] = np.inf
        if aggregation.get("k_interval") is not None:
            for end in (k.low, k.high):
                end[index] = np.inf if np.isnan(end[index]) else end[index]
    return k
