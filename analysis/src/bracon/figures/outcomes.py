"""How replicates end: survival, totals and distributions."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from bracon import text
from bracon.aliases import Floats
from bracon.errors import InputError
from bracon.figures import limits, style
from bracon.result_file import MOST_DRAWN
from bracon.scenario import Scenario

_MOST_BINS = 40
_GROUP_COLOURS = {"minor": style.ORANGE, "major": style.SKY}
MOST_AVERAGED = 200  # replicates in the figure of a distribution


def survival(scenario: Scenario, *, ax: Axes | None = None) -> Axes:
    """The share of replicates in which each population still lives, with its interval.

    Where too many fates are unknown, it draws the bounds of that share instead.
    """
    ax = style.axes_or_new(ax)
    end = float((scenario.summary.get("window") or {}).get("to") or scenario.time[-1])
    bounded = False
    populations = [*(scenario.summary.get("persistence") or {}).items()][:MOST_DRAWN]
    for position, (name, part) in enumerate(populations):
        bounds = part.get("survival_bounds") if part and part["probability"] is None else None
        curve = bounds or (part or {}).get("survival")
        if not curve or not curve["time"]:
            continue
        time = style.floats([*curve["time"], max(end, curve["time"][-1])])
        keys = ("least", "least", "most") if bounds else ("share", "low", "high")
        share, low, high = (style.floats([*curve[key], curve[key][-1]]) for key in keys)
        colour, dashes = style.colour(scenario.result, name), ("-", "--", ":")[position % 3]
        look: dict[str, Any] = {"color": colour, "alpha": 0.16, "linewidth": 0}
        if bounds:
            bounded, look = True, _hatched(colour, position)
            ax.step(time, high, dashes, where="post", color=colour)
        ax.fill_between(time, low, high, step="post", **look)
        ax.step(time, share, dashes, where="post", color=colour, label=text.words(name))
    if bounded:
        ax.fill_between([], [], label=limits.BOUNDS, **_hatched(style.GREY, 0))
    if not ax.lines:
        style.say(ax, "no population to follow")
    else:
        limits.remark_cut_short(ax, scenario)
        ax.set_ylim(-0.03, 1.03 + 0.15 * style.remark_lines(ax))
        ax.set_yticks(np.linspace(0, 1, 6))
        style.time_axis(ax, scenario.result, end if bounded else style.eventful_time(scenario))
    return style.finish(ax, style.time_label(scenario.result), "share of replicates surviving")


def _hatched(colour: str, position: int) -> dict[str, Any]:
    hatch = ("///", "\\" * 3)[position % 2]
    return {"hatch": hatch, "facecolor": "none", "edgecolor": colour, "linewidth": 0, "alpha": 0.5}


def histogram(scenario: Scenario, name: str, *, ax: Axes | None = None) -> Axes:
    """The replicates by one of their totals, or by the value at which a series ends."""
    result = scenario.result
    is_series = name in result.series
    label = f"{result.label(name)} at the end" if is_series else text.words(name)
    values = style.drawable(scenario.end_values(name) if is_series else scenario.total(name))
    whole = result.attribute("kind", name) != "real" or (is_series and _are_whole(values))
    ax = style.axes_or_new(ax)
    _histogram(ax, scenario, _by_group(scenario, values), whole, reach=0)
    return style.finish(ax, label, "replicates")


def _are_whole(values: Floats) -> bool:
    return bool(np.array_equal(values, values.round(), equal_nan=True))


def _by_group(scenario: Scenario, values: Floats) -> dict[str, Floats]:
    return {group: values[members] for group, members in scenario.groups.items()} or {"": values}


def _histogram(
    ax: Axes, scenario: Scenario, groups: dict[str, Floats], whole: bool, reach: float
) -> None:
    """Its bars stay visible on an axis that goes on to `reach`."""
    values = np.concatenate(list(groups.values()))
    values = values[np.isfinite(values)]
    if len(values) == 0:
        style.say(ax, "no replicate recorded it")
        return
    edges = _bin_edges(values, whole, reach / _MOST_BINS)
    below = np.zeros(len(edges) - 1)
    for group, some in groups.items():
        counts = np.histogram(some[np.isfinite(some)], edges)[0]
        colour = _GROUP_COLOURS.get(group, style.NEUTRAL)
        bars = ax.bar(edges[:-1], counts, np.diff(edges), below, align="edge", color=colour)
        bars.set_label(f"{group} outbreaks" if group else None)
        for bar in bars:
            bar.set(edgecolor="white", linewidth=0.3)
        below = below + counts
    if scenario.groups:
        limits.remark_groups(ax, scenario, groups)
    limits.remark_cut_short(ax, scenario)
    ax.set_xlim(edges[0] - 2 * (edges[1] - edges[0]), edges[-1] + 2 * (edges[1] - edges[0]))
    ax.set_ylim(0, below.max() * (1.05 + 0.13 * style.remark_lines(ax)))
    style.whole_ticks(ax.yaxis)
    ax.locator_params(axis="x", nbins=5, integer=whole)


def final_size(scenario: Scenario, *, ax: Axes | None = None) -> Axes:
    """How many each epidemic infected, with the size that the well-mixed equations predict.

    Where the sizes have two modes, minor and major outbreaks have a colour each.
    """
    outbreak = scenario.summary.get("outbreak") or {}
    well_mixed = (outbreak.get("well_mixed") or {}).get("final_size")
    threshold = (outbreak.get("groups") or {}).get("threshold")
    if totals := scenario.result.records("final_size"):
        groups = _by_group(scenario, style.drawable(scenario.total(totals[0])))
    elif derived := outbreak.get("final_sizes"):
        sizes = np.repeat(style.floats(derived["size"]), derived["replicates"])
        groups = {"": sizes}
        if threshold is not None:
            groups = {"major": sizes[sizes >= threshold], "minor": sizes[sizes < threshold]}
    elif scenario.result.records("infectious"):
        groups = {"": np.empty(0)}
    else:
        raise InputError(f"{scenario.result.path}: its model declares no epidemic")
    ax = style.axes_or_new(ax)
    if unfinished := outbreak.get("unfinished"):
        limits.remark(ax, f"{unfinished:,} still under way")
    _histogram(ax, scenario, groups, all(map(_are_whole, groups.values())), well_mixed or 0)
    for size, colour, dashes, label in (
        (threshold, style.GREY, ":", "least major outbreak"),
        (well_mixed, style.VERMILION, "--", "well-mixed equations"),
    ):
        if size and ax.patches:
            reach = 1 / (1 + 0.13 * style.remark_lines(ax))
            ax.axvline(size, 0, reach, color=colour, linestyle=dashes, linewidth=1.1, label=label)
            ax.set_xlim(min(-0.5, ax.dataLim.x0), max(ax.get_xlim()[1], 1.04 * size))
    return style.finish(ax, "final size (ever infected)", "replicates")


def _bin_edges(values: Floats, whole: bool, least_width: float) -> Floats:
    """Bins of whole numbers each hold equally many of them, or the histogram would be a comb."""
    low, high = float(values.min()), float(values.max())
    bins = int(np.clip(2 * np.sqrt(len(values)), 10, _MOST_BINS))
    if whole:
        width = np.ceil(max((high - low + 1) / bins, least_width))
        return np.asarray(low - 0.5 + width * np.arange((high - low) // width + 2))
    if high - low <= 1e-9 * abs(high):
        margin = 0.02 * abs(high) or 0.5
        return np.array([low - margin, high + margin])
    return np.linspace(low, high, bins + 1)


def distribution(scenario: Scenario, name: str, *, ax: Axes | None = None) -> Axes:
    """A distribution's last values by class, averaged over the first 200 replicates."""
    ax = style.axes_or_new(ax)
    replicates = np.flatnonzero(scenario.recorded_times)[:MOST_AVERAGED]
    rows = [style.drawable(scenario.distribution(name, int(index))) for index in replicates]
    rows = [row for row in rows if np.isfinite(row[0])]
    mean = np.zeros(max(map(len, rows), default=0))
    for row in rows:
        mean[: len(row)] += row / len(rows)
    if mean.any():
        ax.stairs(mean, np.arange(len(mean) + 1) - 0.5, fill=True, color=style.SKY)
        style.whole_ticks(ax.xaxis)
    else:
        style.say(ax, "all classes are empty")
    return style.finish(ax, text.words(scenario.result.class_axis(name)), text.words(name))


def age_pyramid(scenario: Scenario, name: str | None = None, *, ax: Axes | None = None) -> Axes:
    """The share of each age class at the start and at the end, with the stable distribution."""
    ax = style.axes_or_new(ax)
    name = name or next(iter(scenario.result.records("age_structure")), "age structure")
    stable = style.floats((scenario.analysis.get("properties") or {}).get("stable_ages") or [])
    widest = style.largest(stable)
    for time_index, side, colour, label in (
        (0, -1, style.PALE, "at the start"),
        (-1, 1, style.SKY, "at the end"),
    ):
        counts = np.nan_to_num(scenario.distribution(name, 0, time_index))
        share = counts / (counts.sum() or 1)
        widest = max(widest, style.largest(share))
        ax.barh(np.arange(len(share)), side * share, height=0.85, color=colour, label=label)
    if len(stable):
        ages = np.arange(len(stable))
        size = 4 if len(ages) <= 25 else 2
        ax.plot([*-stable, *stable], [*ages, *ages], "D", c=style.INK, ms=size, label="stable")
    ax.axvline(0, color=style.GREY, linewidth=0.7)
    ax.set_xlim(-1.1 * (widest or 1), 1.1 * (widest or 1))
    ax.xaxis.set_major_formatter(lambda value, _: text.number(round(abs(value), 10)))
    style.whole_ticks(ax.yaxis)
    return style.finish(ax, "share of the population", "age class")
