"""One measure across the scenarios."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from bracon.aliases import Floats
from bracon.errors import InputError
from bracon.figures import limits, scales, style
from bracon.figures.curves import against_key
from bracon.figures.design import Design
from bracon.measures import Measure, find_measure
from bracon.result import Result
from bracon.storage import SCENARIO_NAME

K_CEILING = scales.K_CEILING
_MOST_WRITTEN_CELLS = 48


def sweep(
    result: Result,
    measure: str | Measure,
    key: str | None = None,
    *,
    by: str | None = None,
    where: Mapping[str, object] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A measure against `key`, with a curve and band for each value of `by`.

    `where` holds other keys at one value. `by` is by default the scenarios' names, or the other
    key of a grid of two. Two keys of which neither is named give a heat map or coloured points.
    """
    design = Design(result, where)
    if isinstance(measure, str):
        measure = find_measure(result, measure)
    if not design.keys:
        cause = f"only one scenario has {dict(where)}" if where else "sweeps nothing"
        cure = "hold fewer keys" if where else "add a [sweep] or named scenarios to the experiment"
        raise InputError(f"{result.path}: {cause}; {cure}")
    key, by = _axes_of(result, design, key, by)
    ax, measure = style.axes_or_new(ax), measure.of(design.scenarios)
    if key is not None:
        return against_key(ax, design, measure, key, by)
    return _heat_map(ax, design, measure) if design.is_grid else _scatter(ax, design, measure)


def _axes_of(
    result: Result, design: Design, key: str | None, by: str | None
) -> tuple[str | None, str | None]:
    """Fills in the key and `by` where the design leaves no doubt."""
    choice = f"name one of the keys {', '.join(design.values)}"
    for given in (key, by):
        if given is not None and given not in design.values:
            raise InputError(f"{result.path}: {given!r} does not vary; {choice}")
    if by is not None and (by == key or (key is None and design.keys == [by])):
        raise InputError(f"{result.path}: {by} cannot give both the axis and the curves; drop `by`")
    others = [one for one in design.keys if one not in (key, by)]
    if by is None and SCENARIO_NAME in others and (key is not None or len(others) > 1):
        by = others.pop(0)
    if key is None and len(others) == 1:
        key = others.pop()
    if key is None and (by is not None or len(others) > 2):
        raise InputError(f"{result.path}: {choice}")
    if key is not None and by is None and len(others) == 1 and design.is_grid:
        by = others[0]
    return key, by


def _heat_map(ax: Axes, design: Design, measure: Measure) -> Axes:
    y_key, x_key = design.keys
    x, y = design.ranks(x_key), design.ranks(y_key)
    cells = np.empty((len(design.levels[y_key]), len(design.levels[x_key])))
    cells[y, x] = scales.shown(measure, measure.value)
    colours = scales.colours_of(measure)
    rows, columns = cells.shape
    edges = np.arange(columns + 1) - 0.5, np.arange(rows + 1) - 0.5
    fills = colours.to_rgba(np.where(np.isnan(cells), 1, cells))
    fills[np.isnan(cells)] = 0  # Clear, for the hatching behind to show.
    ax.pcolormesh(*edges, fills, rasterized=True)
    if np.isnan(cells).any():
        look: dict[str, Any] = {"hatch": "////", "edgecolor": style.PALE, "facecolor": "white"}
        ax.axhspan(-0.5, rows - 0.5, linewidth=0, zorder=0, **look)
    if cells.size <= _MOST_WRITTEN_CELLS and columns <= 6:
        for at in np.flatnonzero(measure.is_known).tolist():
            red, green, blue, filled = fills[y[at], x[at]]
            dark = filled and 0.3 * red + 0.59 * green + 0.11 * blue < 0.5
            ink = "white" if dark else style.INK
            ax.text(x[at], y[at], _cell(measure, at), ha="center", va="center", c=ink, size=7.5)
        limits.explain_marks(ax, measure.marks, hollow=False)
    else:
        _flag_limits(ax, style.floats(x), style.floats(y), measure)
    design.label_levels(ax.xaxis, x_key, 7)
    design.label_levels(ax.yaxis, y_key, 9)
    ax.set(xlim=(-0.5, columns - 0.5), ylim=(-0.5, rows - 0.5))
    ax.spines[:].set_visible(False)
    scales.add_scale(ax, measure, colours)
    style.finish(ax, design.label(x_key), design.label(y_key))
    return style.legend_below(ax)


def _cell(measure: Measure, at: int) -> str:
    value = measure.value[at]
    if np.isnan(value):
        written = "\nto ".join(map(measure.written, measure.bounds[at]))
    else:
        written = scales.k_label(value) if measure.scale == "k" else measure.written(value)
    return written + measure.marks[at]


def _flag_limits(ax: Axes, x: Floats, y: Floats, measure: Measure) -> None:
    """Where there is no room to write, small symbols say which scenarios have limits."""
    size = float(np.clip(60 / np.sqrt(len(x)), 1, 3))
    if (limited := np.array([*map(bool, limits.crowded_marks(ax, measure.marks))])).any():
        ax.plot(x[limited], y[limited], "o", mfc="white", mec=style.GREY, ms=size, mew=0.4)
    if (bounded := np.isfinite(measure.bounds[:, 0])).any():
        label = "only bounds, as fates are unknown"
        ax.plot(x[bounded], y[bounded], "+", color=style.INK, ms=size + 2, mew=0.7, label=label)


def _scatter(ax: Axes, design: Design, measure: Measure) -> Axes:
    y_key, x_key = design.keys
    x, y = design.place_on_x(ax, x_key), design.place_on_y(ax, y_key)
    values, colours = scales.shown(measure, measure.value), scales.colours_of(measure)
    known = np.isfinite(values)
    size = float(np.clip(7000 / len(x), 2, 45))
    fills = colours.to_rgba(values[known])
    ax.scatter(x[known], y[known], size, fills, edgecolors=style.GREY, linewidths=0.3)
    if (none := ~known & np.isnan(measure.bounds[:, 0])).any():
        ax.plot(x[none], y[none], "x", color=style.GREY, ms=3, mew=0.6, label="no estimate")
    _flag_limits(ax, x, y, measure)
    scales.add_scale(ax, measure, colours)
    return style.finish(ax, design.label(x_key), design.label(y_key))
