"""The shape of a sweep, which decides how it is drawn."""

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis

from bracon import text
from bracon.aliases import Floats
from bracon.errors import InputError
from bracon.figures import style
from bracon.result import Result
from bracon.storage import SCENARIO_NAME

_LABEL_WIDTH = 36  # letters; the narrowest panel holds as many


class Design:
    """The keys that vary between a result's scenarios, and the values that each takes.

    The name counts as one key, and stands for those in which the named scenarios differ.
    `where` keeps only the scenarios with those values.
    """

    def __init__(self, result: Result, where: Mapping[str, object] | None = None) -> None:
        self._result = result
        self.scenarios = result.matching(where or {})
        if not self.scenarios:
            raise InputError(
                f"{result.path}: no scenario has {dict(where or {})}; "
                "`Result.swept` lists the values of each"
            )
        kept = {key: [all_[at] for at in self.scenarios] for key, all_ in result.settings.items()}
        self.values = {key: values for key, values in kept.items() if len(set(values)) > 1}
        self.keys = [key for key in (SCENARIO_NAME, *result.sweep_keys) if key in self.values]
        self.levels: dict[str, list[Any]] = {
            key: sorted(set(values)) if self.is_numeric(key) else list(dict.fromkeys(values))
            for key, values in self.values.items()
        }
        combinations = set(zip(*(self.values[key] for key in self.keys), strict=True))
        cells = math.prod(len(self.levels[key]) for key in self.keys)
        self.is_grid = len(combinations) == len(self.scenarios) == cells

    def label(self, key: str) -> str:
        """For an axis: the first clause of what a key means, and the key."""
        if key == SCENARIO_NAME:
            return "scenario"
        meaning = re.split(r"[:;] ", self._result.attribute("long_name", key))[0].rstrip(".")
        if len(meaning) > _LABEL_WIDTH:
            meaning = re.split(r", | \(", meaning)[0]
        if meaning in ("", key):
            return key
        gap = " " if len(meaning) + len(key) + 3 <= _LABEL_WIDTH else "\n"
        return f"{text.wrapped(meaning, _LABEL_WIDTH, 2)}{gap}({key})"

    def level_label(self, key: str, level: Any) -> str:
        """For a legend."""
        if key == SCENARIO_NAME:
            return text.shortened_inside(level, 40)
        return f"{key} = {text.shortened_inside(text.setting(level), 24)}"

    def is_numeric(self, key: str) -> bool:
        """Seeds are numbers, but the distance between two of them means nothing."""
        return key != "seed" and all(type(value) in (int, float) for value in self.values[key])

    def ranks(self, key: str) -> list[int]:
        """Each scenario's position among the key's levels."""
        rank = {level: position for position, level in enumerate(self.levels[key])}
        return [rank[value] for value in self.values[key]]

    def is_logarithmic(self, key: str) -> bool:
        """Whether the levels are spread more evenly on a log axis than on a linear one."""
        levels = self.levels[key]
        if not self.is_numeric(key) or levels[0] <= 0 or levels[-1] < 10 * levels[0]:
            return False
        even = np.linspace(0, 1, len(levels))
        linear, log = (np.abs((v - v[0]) / np.ptp(v) - even).mean() for v in _scales(levels))
        return bool(log < linear)

    def label_levels(self, axis: Axis, key: str, most: int) -> None:
        """Ticks for an axis on which the levels stand at 0, 1, 2 ..."""
        levels = self.levels[key]
        shown = range(0, len(levels), -(-len(levels) // most))
        labels = [
            text.number(level) if isinstance(level, float) else text.setting(level)
            for level in levels[:: shown.step]
        ]
        axis.set_ticks(shown, [text.literal(text.shortened_inside(label, 24)) for label in labels])
        if isinstance(axis, XAxis) and max(map(len, labels)) * len(labels) > 36:
            for label in axis.get_ticklabels():
                label.set(rotation=30, horizontalalignment="right", rotation_mode="anchor")

    def place_on_x(self, ax: Axes, key: str) -> Floats:
        """Gives the x axis to a key, and returns each scenario's place on it."""
        return self._place(ax, "x", key)

    def place_on_y(self, ax: Axes, key: str) -> Floats:
        return self._place(ax, "y", key)

    def _place(self, ax: Axes, name: str, key: str) -> Floats:
        levels, axis = self.levels[key], ax.xaxis if name == "x" else ax.yaxis
        if not self.is_numeric(key):
            self.label_levels(axis, key, 24 if key == SCENARIO_NAME else 8)
            ax.set(**{f"{name}lim": (-0.5, len(levels) - 0.5)})
            return style.floats(self.ranks(key))
        if self.is_logarithmic(key):
            ax.set(**{f"{name}scale": "log"})
            style.log_ticks(axis, levels[0], levels[-1])
        elif all(isinstance(level, int) for level in levels):
            style.whole_ticks(axis)
        return style.floats(self.values[key])


def _scales(levels: list[Any]) -> tuple[Floats, Floats]:
    values = style.floats(levels)
    return values, np.log(values)
