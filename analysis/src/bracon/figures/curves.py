"""A measure against one key, with a curve for each value of another."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib import colors, ticker
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.transforms import Transform, offset_copy

from bracon import text
from bracon.aliases import Floats, Indices
from bracon.figures import limits, scales, style
from bracon.figures.design import Design
from bracon.measures import Measure

_MOST_CURVES = len(style.PALETTE)  # that a legend tells apart
_MOST_BARS = 60
_MARKERS = "osD^vPX"


def against_key(ax: Axes, design: Design, measure: Measure, key: str, by: str | None) -> Axes:
    x = design.place_on_x(ax, key)
    joined = design.is_numeric(key) and set(design.keys) <= {key, by}
    ranks = np.array(design.ranks(by) if by else [0] * len(x))
    looks = _looks(ax, design, by)
    # Bars that share a place on the axis stand side by side.
    shared = len(set(x)) < len(x) and len(looks) <= _MOST_CURVES
    for rank, look in enumerate(looks):
        rows = np.flatnonzero(ranks == rank)
        rows = rows[np.argsort(x[rows], kind="stable")]
        shift = 6.0 * (rank - (len(looks) - 1) / 2) * shared
        aside = offset_copy(ax.transData, ax.figure, shift, units="points")  # type: ignore[arg-type]
        banded = joined and (by is not None or len(rows) > 25)
        _draw_curve(ax, x, measure, rows, look, aside, joined, banded)
    limits.explain_marks(ax, measure.marks)
    if np.isfinite(measure.bounds).any():
        limits.explain_bounds(ax)
    # Scenarios without an estimate still belong on the axis.
    ax.update_datalim([(x.min(), 1), (x.max(), 1)], updatey=False)
    ax.autoscale_view()
    if not any(measure.is_known):
        style.say(ax, "no scenario has an estimate")
        return style.finish(ax, design.label(key), measure.label)
    return style.finish(ax, design.label(key), _scale_y(ax, measure))


def _looks(ax: Axes, design: Design, by: str | None) -> list[dict[str, Any]]:
    """Each curve's colour, marker and label. Many values of a number get a scale of colour."""
    if by is None:
        return [{"color": style.BLUE, "marker": "o"}]
    levels = design.levels[by]
    if len(levels) > _MOST_CURVES and design.is_numeric(by):
        kind = colors.LogNorm if design.is_logarithmic(by) else colors.Normalize
        scale = ScalarMappable(kind(levels[0], levels[-1]), matplotlib.colormaps["viridis"])
        style.colour_bar(ax, scale, design.label(by))
        return [{"color": shade, "marker": "o"} for shade in scale.to_rgba(style.floats(levels))]
    return [
        {
            "color": style.PALETTE[rank % _MOST_CURVES],
            "marker": _MARKERS[(rank + rank // _MOST_CURVES) % len(_MARKERS)],
            "label": text.literal(design.level_label(by, level)),
        }
        for rank, level in enumerate(levels)
    ]


def _draw_curve(
    ax: Axes,
    places: Floats,
    measure: Measure,
    rows: Indices,
    look: dict[str, Any],
    aside: Transform,
    joined: bool,
    banded: bool,
) -> None:
    x, colour = places[rows], look["color"]
    value, low, high = (
        scales.shown(measure, values[rows]) for values in (measure.value, measure.low, measure.high)
    )
    few = len(places) <= _MOST_BARS
    at = ax.transData if joined else aside
    size = 5 if few else 3 if len(x) <= 25 or not joined else 2
    (line,) = ax.plot(x, value, ls="-" if joined else "", lw=1.2, ms=size, mew=0, **look)
    line.set(transform=at, alpha=1 if few or joined else 0.5, zorder=3)

    # Where there are only bounds, the interval is of those: a bar, and no part of the band.
    spans = np.isfinite(value) & np.isfinite(low + high)
    beside = np.pad(spans, 1)
    in_band = spans & (beside[:-2] | beside[2:]) & banded
    if in_band.any():
        lower, upper = (np.where(in_band, edge, np.nan) for edge in (low, high))
        ax.fill_between(x, lower, upper, color=colour, alpha=0.2, linewidth=0)
    least, most = measure.bounds[rows].T
    for row in np.flatnonzero(np.isfinite(least)):
        limits.draw_bounds(ax, [x[row]] * 2, [least[row], most[row]], colour, aside, few)
    for chosen, place in ((spans & ~in_band, at), (np.isfinite(least), aside)):
        if chosen.any() and (few or banded):
            ax.vlines(
                x[chosen], low[chosen], high[chosen], [colour], lw=1, alpha=0.7, transform=place
            )
            ax.update_datalim(np.column_stack([[*x[chosen]] * 2, [*low[chosen], *high[chosen]]]))
    # An interval without an upper end runs out of the panel.
    for row in np.flatnonzero(np.isfinite(value + low) & np.isnan(high) & few):
        ax.vlines(x[row], low[row], value[row], [colour], lw=1, alpha=0.7, transform=at)
        limits.draw_open_end(ax, x[row], value[row], colour, at)

    marks = [measure.marks[row] for row in rows]
    if limited := [row for row, mark in enumerate(marks) if mark and np.isfinite(value[row])]:
        hollow = {"marker": look["marker"], "mfc": "white", "mec": colour, "ms": size, "mew": 0.9}
        ax.plot(x[limited], value[limited], ls="", transform=at, zorder=4, **hollow)
    for row in np.flatnonzero([bool(mark) and few for mark in marks]):
        is_open = np.isnan(value[row])
        point = x[row], most[row] if is_open else value[row]
        limits.write_marks(ax, point, marks[row], colour, aside if is_open else at)


def _scale_y(ax: Axes, measure: Measure) -> str:
    """Returns the axis's label."""
    value, low, high = (
        scales.shown(measure, v) for v in (measure.value, measure.low, measure.high)
    )
    if measure.scale == "k":
        floor = min(0.5, float(np.nanmin(np.fmin(value, np.where(low > 0, low, np.nan)))) / 1.5)
        style.log_y(ax, floor, 1.5 * max(1.5, style.largest(value, high)))
        ax.yaxis.set_major_formatter(scales.k_label)
        ax.axhline(1, color=style.GREY, linewidth=0.9, linestyle="--", label="k = 1")
        return f"{measure.label} (log scale)"
    if measure.scale == "share":
        ax.set_ylim(-0.04, 1.04)
        ax.yaxis.set_major_formatter(ticker.PercentFormatter(1, decimals=0))
    elif measure.scale == "signed":
        ax.axhline(0, color=style.GREY, linewidth=0.8)
    elif scales.is_wide(value):
        style.log_y(ax, float(np.nanmin(value)) / 2, 2 * style.largest(value))
        return f"{measure.label} (log scale)"
    if np.isinf(measure.value).any():
        limits.remark(
            ax, f"infinite in {text.counted(int(np.isinf(measure.value).sum()), 'scenario')}"
        )
    return measure.label
