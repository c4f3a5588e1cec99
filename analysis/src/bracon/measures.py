"""The program's measures, each gathered across the scenarios."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from bracon import text
from bracon.aliases import Floats, Json
from bracon.errors import BraconError, InputError
from bracon.limits import marks_of
from bracon.result import Result

Scale = Literal["plain", "share", "k", "signed"]

OUTBREAK_FIGURES = ("final_size", "peak", "peak_time", "duration", "front_speed")


@dataclass(frozen=True)
class Measure:
    """An estimate and its interval for every scenario; NaN where there is none."""

    label: str
    scale: Scale
    value: Floats
    low: Floats
    high: Floats
    name: str = ""  # as the program knows it; empty for what only this package gathers
    entries: Sequence[Json] = ()  # each scenario's part of the summary, with its limits

    def written(self, value: float) -> str:
        is_share = self.scale == "share" and not np.isnan(value)
        # 99.96% must not be written as certainty.
        digits = 6 if 0.9995 <= value < 1 else 3
        return f"{text.number(100 * value, digits)}%" if is_share else text.number(value)

    def entry(self, index: int) -> Json:
        return self.entries[index] if self.entries else {}

    @cached_property
    def bounds(self) -> Floats:
        """By row, the least and the most of a share that too many unknown fates leave open."""
        open_ones = [np.isnan(v) and self.entry(i).get("bounds") for i, v in enumerate(self.value)]
        return np.array([ends or (None, None) for ends in open_ones], dtype=np.float64)

    @cached_property
    def is_known(self) -> list[bool]:
        """For each scenario, whether it has a value or bounds."""
        return list(~np.isnan(self.value) | ~np.isnan(self.bounds[:, 0]))

    @cached_property
    def marks(self) -> list[str]:
        """For each scenario, the marks of its limits."""
        return [marks_of(self.entry(i)) if known else "" for i, known in enumerate(self.is_known)]

    def of(self, scenarios: Sequence[int]) -> "Measure":
        rows = list(scenarios)
        value, low, high = self.value[rows], self.low[rows], self.high[rows]
        return replace(self, value=value, low=low, high=high, entries=[*map(self.entry, rows)])

    def without(self, limit: str) -> "Measure":
        """With no estimate for the scenarios that have that limit."""
        entries = [{} if entry.get(limit) else entry for entry in self.entries]
        return gathered(self.label, self.scale, entries, self.name) if entries else self


def measures(result: Result) -> dict[str, Measure]:
    """By name, with `mean_NAME` for a series or total. Those that no scenario has are left out."""
    return {key: one for key, one in _all_measures(result).items() if any(one.is_known)}


def find_measure(result: Result, name: str) -> Measure:
    """By any of its names."""
    known = _all_measures(result)
    if name in known:
        return known[name]
    listed = listed_measure(result.summary, name)
    for measure in known.values():
        if listed and measure.name == listed["name"]:
            return measure
    raise InputError(f"{result.path}: has no measure {name!r}; choose from {', '.join(known)}")


def listed_measure(answer: Json, name: str) -> Json | None:
    """What the JSON of `summary` or `compare` says of the measure with that name or alias."""
    by_name = (one for one in answer["measures"] if name == one["name"])
    by_alias = (one for one in answer["measures"] if name in one["aliases"])
    return next(by_name, None) or next(by_alias, None)


def label_of(listed: Json) -> str:
    """The program's label, with the meaning of a bare symbol, as in "mean hosts (H)"."""
    name, meaning = listed["name"], listed["meaning"].partition(": ")[2]
    if f"mean_{name}" in listed["aliases"]:
        return "mean " + text.observable(name, meaning * (meaning != name)).removeprefix("mean ")
    fuller = {"CV^2": "aggregation CV²", "1/k": "aggregation 1/k"}
    label = str(listed["label"])
    label = fuller.get(label, label)
    return f"swings ({label})" if label.startswith("sd of log") else label


def _all_measures(result: Result) -> dict[str, Measure]:
    if "measures" not in result.summary:
        raise BraconError("the bracon program is older than this package; rebuild or upgrade it")
    scenarios = result.summary["scenarios"]
    found = {}
    for listed in result.summary["measures"]:
        name = listed["name"]
        entries = [one["measures"].get(name) or {} for one in scenarios]
        if is_mean := f"mean_{name}" in listed["aliases"]:
            entries = [_of_all(one, entry) for one, entry in zip(scenarios, entries, strict=True)]
        measure = gathered(label_of(listed), listed["scale"], entries, name)
        found[f"mean_{name}" if is_mean else name] = measure
    for key, measure in (*_of_outbreaks(result), *_of_equations(result)):
        if key not in found or (any(measure.is_known) and not any(found[key].is_known)):
            found[key] = measure
    return found


def _of_all(scenario: Json, entry: Json) -> Json:
    """A mean over all replicates, some of which may lack it, and which may fall into two groups."""
    two_groups = _find(scenario, ("outbreak", "groups")) or scenario.get("take_off")
    return {**entry, "two_groups": bool(two_groups), "out_of": scenario["replicates"]["finished"]}


def _of_outbreaks(result: Result) -> Iterator[tuple[str, Measure]]:
    """What the summary reads off the series of an epidemic that records no totals."""
    scenarios, calibrated = result.summary["scenarios"], result.summary["calibrated_replicates"]
    if any("outbreak" in one for one in scenarios):
        for name in OUTBREAK_FIGURES:
            entries = [
                _of_all(one, group_entry(_find(one, ("outbreak", "all")) or {}, name, calibrated))
                for one in scenarios
            ]
            if not result.records(name) and any(one["value"] is not None for one in entries):
                yield f"mean_{name}", gathered(f"mean {text.words(name)}", "plain", entries)
    if any("take_off" in one for one in scenarios):
        entries = [_entry(one, ("take_off", "probability")) for one in scenarios]
        yield "p_take_off", gathered("chance of taking off", "share", entries)


def group_entry(group: Json, name: str, calibrated: int) -> Json:
    """One of the means of a group of outbreaks, with its limits."""
    unfinished = bool(group.get("unfinished")) and name in ("final_size", "peak")
    few = group.get("replicates", 0) < calibrated
    return {**_entry(group, (name,)), "few": few, "lower_bound": unfinished}


def _of_equations(result: Result) -> Iterator[tuple[str, Measure]]:
    """What `bracon analyze` gives as single numbers."""
    if not result.has_equations:
        return
    scenarios = result.analysis["scenarios"]
    # Beside random runs, a bare "final size" would be taken for theirs.
    source = " (equations)" * any(result[i].is_gillespie for i in range(len(result)))
    entries = [_entry(one, ("attractor", "lyapunov_exponent")) for one in scenarios]
    yield "lyapunov_exponent", gathered(f"Lyapunov exponent{source}", "signed", entries)
    for name in dict.fromkeys(name for one in scenarios for name in one.get("properties") or {}):
        entries = [_entry(one, ("properties", name)) for one in scenarios]
        if all(one["value"] is None or type(one["value"]) in (int, float) for one in entries):
            yield name, gathered(text.words(name) + source, "plain", entries)


def _find(part: Any, path: Sequence[str]) -> Any:
    for key in path:
        part = part.get(key) if isinstance(part, dict) else None
    return part


def _entry(part: Json, path: Sequence[str]) -> Json:
    interval = [*path[:-1], f"{path[-1]}_interval"]
    return {"value": _find(part, path), "interval": _find(part, interval)}


def numbers_of(entry: Json) -> tuple[float, float, float]:
    """The value and its interval. JSON has null both for the unknown and for the infinite."""
    value = np.inf if entry.get("infinite") else entry.get("value")
    low, high = entry.get("interval") or (np.nan, np.nan)
    if low is None:
        low = np.inf if high is None and value == np.inf else -np.inf
    return np.nan if value is None else value, low, np.inf if high is None else high


def gathered(label: str, scale: Scale, entries: list[Json], name: str = "") -> Measure:
    value, low, high = np.array([*map(numbers_of, entries)], dtype=np.float64).T
    return Measure(label, scale, value, low, high, name, entries)
