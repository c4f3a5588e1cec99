"""Series against time."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from bracon import text
from bracon.aliases import Floats
from bracon.figures import limits, style
from bracon.scenario import Scenario

_MOST_BAND_POINTS = 1500
_MINOR_DASHES = (0, (5, 1.2, 1, 1.2))
_COUNTERPART_DASHES = {"well_mixed": (0, (4, 1.6)), "aggregated": (0, (1, 1.2))}


def trajectories(
    scenario: Scenario,
    names: Sequence[str] | None = None,
    *,
    group: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The mean of each series, the middle 50% and 95% of replicates, and the first replicate.

    Where outbreaks have two modes, the major and the minor are drawn apart, or only that `group`.
    """
    ax = style.axes_or_new(ax)
    names = names or scenario.result.states
    if len(names) == 1 and _is_absent_front(scenario, names[0]):
        style.say(ax, "no front in this scenario")
        return style.finish(ax, style.time_label(scenario.result), "")
    tops = _draw_ensemble(ax, scenario, names, with_quartiles=True, only=group)
    members = scenario.groups.get(group or "major", [0])
    if scenario.replicates > 1:
        for name in names:
            first = style.drawable(scenario.series(name, int(members[0])))
            tops.append(first)
            colour = style.colour(scenario.result, name)
            ax.plot(scenario.time, first, color=colour, linewidth=0.5, alpha=0.8)
        ax.fill_between([], [], color=style.GREY, alpha=0.42, linewidth=0, label="middle 50%")
        ax.fill_between([], [], color=style.GREY, alpha=0.16, linewidth=0, label="middle 95%")
        ax.plot([], [], color=style.GREY, linewidth=0.5, label="one replicate")
    _finish(ax, scenario, names, tops)
    end = style.eventful_time(scenario)
    if group is not None:
        changing = np.diff([scenario.band(name, group).mean for name in names]).any(axis=0)
        end = min(end, 1.2 * scenario.time[1:][changing].max(initial=0)) or end
    style.time_axis(ax, scenario.result, end)
    return ax


def _is_absent_front(scenario: Scenario, name: str) -> bool:
    """An outbreak without an origin records 0, of which the summary gives no measure."""
    if name not in scenario.result.records("front"):
        return False
    summary = scenario.summary
    return bool(summary["measures"][name]["value"] is None and summary["series"][name]["mean"] == 0)


def one_replicate(scenario: Scenario, replicate: int = 0, *, ax: Axes | None = None) -> Axes:
    """The series of one replicate."""
    ax = style.axes_or_new(ax)
    names = scenario.result.states
    curves = [style.drawable(scenario.series(name, replicate)) for name in names]
    for name, curve in zip(names, curves, strict=True):
        colour = style.colour(scenario.result, name)
        ax.plot(scenario.time, curve, color=colour, linewidth=1.1, label=_legend(scenario, name))
    return _finish(ax, scenario, names, curves)


def mean_field(scenario: Scenario, *, ax: Axes | None = None) -> Axes:
    """The ensemble beside the equations that the model names as its counterparts."""
    ax = style.axes_or_new(ax)
    result = scenario.result
    group = "major" if scenario.groups else None  # Equations have no minor outbreaks.
    tops = _draw_ensemble(ax, scenario, result.states, with_quartiles=False, only=group)
    # Diverging equations leave the panel rather than flatten the ensemble.
    ceiling = 2.5 * style.largest(*tops)
    end = style.eventful_time(scenario)
    for kind, counterpart in (scenario.summary.get("mean_field") or {}).items():
        if not counterpart or not counterpart.get("trajectory"):
            continue
        dashes = _COUNTERPART_DASHES.get(kind, "-.")
        time = style.floats(counterpart["trajectory"]["time"])
        for name, values in counterpart["trajectory"]["series"].items():
            curve = style.drawable(style.floats(values))
            if len(curve):
                moving = np.abs(curve - curve[-1]) > 0.002 * ceiling
                end = max(end, 1.2 * float(time[moving].max(initial=0)))
            tops.append(np.minimum(curve[: len(scenario.time)], ceiling))
            ax.plot(time, curve, color=style.colour(result, name), linestyle=dashes, linewidth=1.1)
        label = f"equations, {text.words(kind)}"
        ax.plot([], [], color=style.INK, linestyle=dashes, linewidth=1.1, label=label)
    _finish(ax, scenario, result.states, tops)
    style.time_axis(ax, result, min(end, float(scenario.time[-1])))
    return ax


def _draw_ensemble(
    ax: Axes,
    scenario: Scenario,
    names: Sequence[str],
    with_quartiles: bool,
    only: str | None = None,
) -> list[Floats]:
    """Returns the upper edges of what it drew."""
    groups: list[str | None] = [only] if only or not scenario.groups else [*scenario.groups]
    tops = []
    for position, group in enumerate(groups):
        dashes = ("-", _MINOR_DASHES)[position]
        for name in names:
            band, colour = scenario.band(name, group), style.colour(scenario.result, name)
            if scenario.replicates > 1:
                _draw_band(ax, scenario.time, band.outer, colour, 0.16)
                if with_quartiles:
                    _draw_band(ax, scenario.time, band.inner, colour, 0.3)
            line = _draw_mean(ax, scenario, style.drawable(band.mean), colour)
            line.set(**{"linestyle": dashes} if position else {"label": _legend(scenario, name)})
            tops += [style.drawable(band.mean), style.drawable(band.outer[1])]
        if group is not None and only is None:
            ax.plot([], [], color=style.GREY, linestyle=dashes, label=f"{group} outbreaks")
    if scenario.groups:
        limits.remark_groups(ax, scenario, groups)
    _mark_cut_short(ax, scenario)
    return tops


def _draw_mean(ax: Axes, scenario: Scenario, mean: Floats, colour: str) -> Line2D:
    time, steps = scenario.time, scenario.result.has_generations
    # Hundreds of jumps up and down would merge into a block if they were joined.
    dotted = steps and len(time) > 250 and _jumps(mean)
    return ax.plot(
        time,
        mean,
        color=colour,
        linestyle="" if dotted else "-",
        linewidth=0.8 if steps and len(time) > 400 else 1.4,
        marker="o" if dotted or len(time) <= (41 if steps else 1) else "",
        markersize=0.8 if dotted else 2.5,
        rasterized=dotted and len(time) > 5000,
        zorder=3,
    )[0]


def _mark_cut_short(ax: Axes, scenario: Scenario) -> None:
    """From each of these times on, the mean and the bands are of fewer replicates."""
    for ending, replicates in scenario.cut_short.items():
        last = np.unique(np.maximum(scenario.recorded_times[replicates], 1)).astype(int) - 1
        (marks,) = ax.plot(
            scenario.time[last], np.ones(len(last)), "|", transform=ax.get_xaxis_transform()
        )
        marks.set(color=style.INK, markersize=5, mew=0.8, clip_on=False, label=f"ends: {ending}")
    limits.remark_cut_short(ax, scenario)


def _jumps(values: Floats) -> bool:
    values = values[np.isfinite(values)]
    return len(values) > 1 and bool(np.median(np.abs(np.diff(values))) > 0.1 * np.ptp(values))


def _legend(scenario: Scenario, name: str) -> str:
    return text.literal(scenario.result.label(name))


def _draw_band(
    ax: Axes, time: Floats, edges: tuple[Floats, Floats], colour: str, alpha: float
) -> None:
    """A long band is drawn as its envelope over blocks narrower than a printed line."""
    starts = np.arange(0, len(time), -(-len(time) // _MOST_BAND_POINTS))
    low = np.fmin.reduceat(style.drawable(edges[0]), starts)
    high = np.fmax.reduceat(style.drawable(edges[1]), starts)
    ax.fill_between(time[starts], low, high, color=colour, alpha=alpha, linewidth=0)


def _finish(ax: Axes, scenario: Scenario, names: Sequence[str], tops: list[Floats]) -> Axes:
    result = scenario.result
    style.time_axis(ax, result, float(scenario.time[-1]))
    counts = result.counts_individuals and set(names) <= set(result.states)
    label = result.label(names[0])
    if len(names) > 1:
        label = "individuals" if counts else text.shortened(", ".join(map(text.words, names)), 30)
    top = style.largest(*tops)
    if scenario.replicates == 0:
        style.say(ax, "no replicate recorded anything")
    elif ax.dataLim.y0 >= 0 and needs_log_scale(*tops, floor=1 if counts else 0):
        floor = max(0.8 if counts else 0, float(ax.dataLim.minposy) / 2, top * 1e-40)
        style.log_y(ax, floor, top * 2)
        label += " (log scale)"
    elif ax.dataLim.y0 >= 0:
        ax.set_ylim(-0.015 * (top or 1), (1.05 + 0.13 * style.remark_lines(ax)) * (top or 1))
    return style.finish(ax, style.time_label(result), label)


def needs_log_scale(*curves: Floats, floor: float = 0) -> bool:
    """Whether a linear axis would press the curves against zero for half of the time."""
    length = min(map(len, curves))
    envelope = np.fmax.reduce([curve[:length] for curve in curves])
    envelope = envelope[envelope > floor]
    return len(envelope) > 0 and bool(envelope.max() > 100 * np.median(envelope))
