"""The shape of a sweep, which decides how it is drawn."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis

from bracon import text
from bracon.aliases import Floats
from bracon.figures import style
from bracon.result import Result


class Design:
    """The keys that vary between a result's scenarios, and the values that each takes."""

    def __init__(self, result: Result) -> None:
        self.values = {key: values for key, values in result.swept.items() if len(set(values)) > 1}
        self.keys = list(self.values)
        self.levels: dict[str, list[Any]] = {
            key: sorted(set(values)) if self.is_numeric(key) else list(dict.fromkeys(values))
            for key, values in self.values.items()
        }
        combinations = set(zip(*self.values.values(), strict=True))
        self.is_grid = len(combinations) == len(result) == math.prod(map(len, self.levels.values()))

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
        axis.set_ticks(shown, [text.literal(text.shortened(label, 18)) for label in labels])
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
            self.label_levels(axis, key, 8)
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
