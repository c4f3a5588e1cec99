"""A measure against one key, with a curve for each value of another."""

from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib import colors, ticker
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.transforms import Transform

from bracon import text
from bracon.aliases import Floats
from bracon.figures import limits, scales, style
from bracon.figures.design import Design
from bracon.measures import Measure

_MOST_CURVES = len(style.PALETTE)  # that a legend tells apart
_MOST_BARS = 60
_MOST_LEGEND_INSIDE = 4  # entries; more seldom find a place that is clear of data
_MARKERS = "osD^vPX"


@dataclass(frozen=True)
class _Curve:
    """The scenarios that share a value of `by`, from left to right."""

    rows: list[int]
    x: Floats
    measure: Measure
    look: dict[str, Any]
    at: Transform  # of its points
    aside: Transform  # of bars, which stand side by side where curves share a place on the axis
    is_joined: bool
    is_roomy: bool  # whether the panel has room for bars and marks


def against_key(ax: Axes, design: Design, measure: Measure, key: str, by: str | None) -> Axes:
    x = design.place_on_x(ax, key)
    joined = design.is_numeric(key) and set(design.keys) <= {key, by}
    ranks = np.array(design.ranks(by) if by else [0] * len(x))
    looks, roomy, curves = _looks(ax, design, by), len(x) <= _MOST_BARS, []
    shared = len(set(x)) < len(x) and len(looks) <= _MOST_CURVES
    for rank, look in enumerate(looks):
        rows = sorted(np.flatnonzero(ranks == rank).tolist(), key=lambda row: x[row])
        aside = style.shifted(ax, ax.transData, 6.0 * (rank - (len(looks) - 1) / 2) * shared, 0)
        at, sized = ax.transData if joined else aside, {**look, "ms": 5 if roomy else 3}
        curves.append(_Curve(rows, x[rows], measure.of(rows), sized, at, aside, joined, roomy))
        _draw_curve(ax, curves[-1], banded=joined and (by is not None or len(rows) > 25))
    marks = measure.marks if roomy else limits.crowded_marks(ax, measure.marks)
    limits.explain_marks(ax, marks * roomy)
    for curve in curves:
        _mark_limits(ax, curve, [marks[row] for row in curve.rows])
    if np.isfinite(measure.bounds).any():
        limits.explain_bounds(ax)
    # Scenarios without an estimate still belong on the axis.
    ax.update_datalim([(x.min(), 1), (x.max(), 1)], updatey=False)
    ax.autoscale_view()
    if not any(measure.is_known):
        style.say(ax, "no scenario has an estimate")
        return style.finish(ax, design.label(key), measure.label)
    style.finish(ax, design.label(key), _scale_y(ax, measure))
    is_long = len(ax.get_legend_handles_labels()[0]) > _MOST_LEGEND_INSIDE
    return style.legend_below(ax) if is_long else ax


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


def _draw_curve(ax: Axes, curve: _Curve, banded: bool) -> None:
    x, measure, colour, few = curve.x, curve.measure, curve.look["color"], curve.is_roomy
    value, low, high = (
        scales.shown(measure, v) for v in (measure.value, measure.low, measure.high)
    )
    (line,) = ax.plot(x, value, ls="-" * curve.is_joined, lw=1.2, mew=0, **curve.look)
    line.set(transform=curve.at, alpha=1 if few or curve.is_joined else 0.5, zorder=3)
    ax.update_datalim(np.column_stack([x, value]))

    # Where there are only bounds, the interval is of those: a bar, and no part of the band.
    spans = np.isfinite(value + low + high)
    beside = np.pad(spans, 1)
    in_band = spans & (beside[:-2] | beside[2:]) & banded
    if in_band.any():
        lower, upper = (np.where(in_band, edge, np.nan) for edge in (low, high))
        ax.fill_between(x, lower, upper, color=colour, alpha=0.2, linewidth=0)
    bounded = np.isfinite(measure.bounds[:, 0])
    for row in np.flatnonzero(bounded):
        limits.draw_bounds(ax, [x[row]] * 2, measure.bounds[row], colour, curve.aside, few)
    bar: dict[str, Any] = {"colors": [colour], "linewidth": 1, "alpha": 0.7}
    for chosen, place in ((spans & ~in_band, curve.at), (bounded, curve.aside)):
        if chosen.any() and (few or banded):
            ax.vlines(x[chosen], low[chosen], high[chosen], transform=place, **bar)
            ax.update_datalim(np.column_stack([[*x[chosen]] * 2, [*low[chosen], *high[chosen]]]))
    for row in np.flatnonzero(np.isfinite(value + low) & np.isnan(high) & few):
        ax.vlines(x[row], low[row], value[row], transform=curve.at, **bar)
        limits.draw_open_end(ax, x[row], value[row], colour, curve.at)


def _mark_limits(ax: Axes, curve: _Curve, marks: list[str]) -> None:
    x, value = curve.x, scales.shown(curve.measure, curve.measure.value)
    marked, colour = np.array([*map(bool, marks)]), curve.look["color"]
    if (hollow := marked & np.isfinite(value)).any():
        (points,) = ax.plot(x[hollow], value[hollow], ls="", transform=curve.at, **curve.look)
        points.set(label=None, markerfacecolor="white", markeredgewidth=0.9, zorder=4)
    for row in np.flatnonzero(marked & curve.is_roomy):
        if np.isfinite(value[row]):
            limits.write_marks(ax, (x[row], value[row]), marks[row], colour, curve.at)
        elif np.isfinite(most := curve.measure.bounds[row, 1]):
            limits.write_marks(ax, (x[row], most), marks[row], colour, curve.aside)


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
