"""One measure across the scenarios."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib import colors, ticker
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable

from bracon import text
from bracon.aliases import Floats
from bracon.errors import InputError
from bracon.figures import style
from bracon.figures.design import Design
from bracon.measures import Measure, measures
from bracon.result import Result

K_CEILING = 100.0  # A greater k is as good as Poisson, and is drawn here.
_MOST_WRITTEN_CELLS = 48


def sweep(
    result: Result, measure: str | Measure, key: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """A measure across the sweep: a curve for one key, a heat map for a grid of two, else scatter.

    `key` asks for the measure against that key alone; a sweep of three or more needs it.
    """
    design = Design(result)
    if isinstance(measure, str):
        known = measures(result)
        if measure not in known:
            raise InputError(f"{result.path}: has no {measure!r}; choose from {', '.join(known)}")
        measure = known[measure]
    if not design.keys:
        raise InputError(f"{result.path}: sweeps nothing; add a [sweep] to the experiment")
    if key not in design.keys and (key is not None or len(design.keys) > 2):
        raise InputError(f"{result.path}: name one of the keys {', '.join(design.keys)}")
    ax = style.axes_or_new(ax)
    if key is not None or len(design.keys) == 1:
        return _against_key(ax, design, key or design.keys[0], measure)
    return _heat_map(ax, design, measure) if design.is_grid else _scatter(ax, design, measure)


def _shown(measure: Measure, values: Floats) -> Floats:
    return np.minimum(values, K_CEILING) if measure.scale == "k" else style.drawable(values)


def _k_label(value: float, _: Any = None) -> str:
    return f"≥{K_CEILING:g}" if value >= K_CEILING * 0.999 else text.number(value, 2)


def _is_wide(values: Floats) -> bool:
    finite = values[np.isfinite(values)]
    return len(finite) > 0 and bool(finite.min() > 0 and finite.max() > 300 * np.median(finite))


def _against_key(ax: Axes, design: Design, key: str, measure: Measure) -> Axes:
    x = design.place_on_x(ax, key)
    order = np.argsort(x, kind="stable")
    x = x[order]
    value, low, high = (
        _shown(measure, v)[order] for v in (measure.value, measure.low, measure.high)
    )
    is_curve = len(design.keys) == 1 and design.is_numeric(key)
    if is_curve and len(x) > 25:
        ax.fill_between(x, low, high, color=style.BLUE, alpha=0.2, linewidth=0)
        ax.plot(x, value, ".-", color=style.BLUE, linewidth=1, markersize=2)
    else:
        few = len(x) <= 60
        if few:
            ax.vlines(x, low, high, color=style.BLUE, linewidth=1, alpha=0.6)
        look = "o-" if is_curve else "o"
        ax.plot(
            x, value, look, color=style.BLUE, mew=0, ms=5 if few else 3, alpha=1 if few else 0.5
        )
    # Scenarios without an estimate still belong on the axis.
    ax.update_datalim([(x[0], 1), (x[-1], 1)], updatey=False)
    ax.autoscale_view()

    label = measure.label
    if measure.scale == "k":
        floor = min(0.5, float(np.nanmin(np.fmin(value, np.where(low > 0, low, np.nan)))) / 1.5)
        style.log_y(ax, floor, 1.5 * max(1.5, style.largest(value, high)))
        ax.yaxis.set_major_formatter(_k_label)
        ax.axhline(1, color=style.VERMILION, linewidth=0.9, linestyle="--", label="k = 1")
        label += " (log scale)"
    elif measure.scale == "share":
        ax.set_ylim(-0.04, 1.04)
        ax.yaxis.set_major_formatter(ticker.PercentFormatter(1, decimals=0))
    elif measure.scale == "signed":
        ax.axhline(0, color=style.GREY, linewidth=0.8)
    elif _is_wide(value):
        style.log_y(ax, float(np.nanmin(value)) / 2, 2 * style.largest(value))
        label += " (log scale)"
    return style.finish(ax, key, label)


def _colours(measure: Measure) -> ScalarMappable:
    values = _shown(measure, measure.value)
    finite = values[np.isfinite(values)]
    low, high = (float(finite.min()), float(finite.max())) if len(finite) else (0.0, 1.0)
    norm: colors.Normalize
    name = "viridis"
    if measure.scale == "k":
        # The colours part at k = 1, below which May's map is stable.
        ends = np.log([min(low, 0.1), 1, K_CEILING]), [0, 0.5, 1]
        scale = (
            lambda k: np.interp(np.log(np.maximum(k, 1e-300)), *ends),
            lambda share: np.exp(np.interp(share, *ends[::-1])),
        )
        norm, name = colors.FuncNorm(scale, min(low, 0.1), K_CEILING), "RdBu"
    elif measure.scale == "share":
        norm = colors.Normalize(0, 1)
    elif measure.scale == "signed":
        norm, name = colors.TwoSlopeNorm(0, min(low, -1e-3), max(high, 1e-3)), "RdBu_r"
    elif _is_wide(values):
        norm = colors.LogNorm(low, high)
    else:
        norm = colors.Normalize(low, high if high > low else low + (abs(low) or 1))
    return ScalarMappable(norm, matplotlib.colormaps[name])


def _add_scale(ax: Axes, measure: Measure, colours: ScalarMappable) -> None:
    bar = style.colour_bar(ax, colours, measure.label)
    if measure.scale == "k":
        lowest = colours.get_clim()[0]
        ticks = [k for k in (0.001, 0.01, 0.1, 1, 10, K_CEILING) if k >= lowest]
        bar.set_ticks(ticks, labels=[_k_label(k) for k in ticks])
    elif measure.scale == "share":
        bar.formatter = ticker.PercentFormatter(1, decimals=0)
    elif measure.scale == "signed":
        bar.set_ticks([colours.get_clim()[0], 0, colours.get_clim()[1]])


def _heat_map(ax: Axes, design: Design, measure: Measure) -> Axes:
    y_key, x_key = design.keys
    cells = np.empty((len(design.levels[y_key]), len(design.levels[x_key])))
    cells[design.ranks(y_key), design.ranks(x_key)] = _shown(measure, measure.value)
    colours = _colours(measure)
    rows, columns = cells.shape
    edges = np.arange(columns + 1) - 0.5, np.arange(rows + 1) - 0.5
    fills = colours.to_rgba(np.where(np.isnan(cells), 1, cells))
    fills[np.isnan(cells)] = 0  # Clear, for the hatching behind to show.
    ax.pcolormesh(*edges, fills, rasterized=True)
    if np.isnan(cells).any():
        look: dict[str, Any] = {"hatch": "////", "edgecolor": style.PALE, "facecolor": "white"}
        ax.axhspan(-0.5, rows - 0.5, linewidth=0, zorder=0, **look)
    if cells.size <= _MOST_WRITTEN_CELLS and columns <= 6:
        for row, column in np.argwhere(np.isfinite(cells)):
            value = cells[row, column]
            red, green, blue, _ = fills[row, column]
            ink = "white" if 0.3 * red + 0.59 * green + 0.11 * blue < 0.5 else style.INK
            label = _k_label(value) if measure.scale == "k" else measure.written(value)
            ax.text(column, row, label, ha="center", va="center", color=ink, fontsize=7.5)
    design.label_levels(ax.xaxis, x_key, 7)
    design.label_levels(ax.yaxis, y_key, 9)
    ax.set(xlabel=x_key, ylabel=y_key, ylim=(-0.5, rows - 0.5))
    ax.spines[:].set_visible(False)
    _add_scale(ax, measure, colours)
    return ax


def _scatter(ax: Axes, design: Design, measure: Measure) -> Axes:
    y_key, x_key = design.keys
    x, y = design.place_on_x(ax, x_key), design.place_on_y(ax, y_key)
    values, colours = _shown(measure, measure.value), _colours(measure)
    known = np.isfinite(values)
    size = float(np.clip(7000 / len(x), 2, 45))
    fills = colours.to_rgba(values[known])
    ax.scatter(x[known], y[known], size, fills, edgecolors=style.GREY, linewidths=0.3)
    if not known.all():
        ax.plot(x[~known], y[~known], "x", color=style.GREY, ms=3, mew=0.6, label="no estimate")
    _add_scale(ax, measure, colours)
    return style.finish(ax, x_key, y_key)
