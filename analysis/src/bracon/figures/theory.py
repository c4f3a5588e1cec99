"""Figures of a model's equations. Every curve and equilibrium comes from `bracon analyze`."""

import numpy as np
from matplotlib.axes import Axes

from bracon.aliases import Floats
from bracon.errors import InputError
from bracon.figures import style
from bracon.scenario import Scenario

_MOST_COBWEB_STEPS = 120


def mark_equilibrium(ax: Axes, x: float, y: float, stability: str) -> None:
    """Filled if stable, open if unstable, half filled if neutral."""
    label = f"{stability} equilibrium"
    ax.plot(
        x,
        y,
        "o",
        markersize=6.5,
        color=style.INK,
        markerfacecolor="white" if stability == "unstable" else style.INK,
        markerfacecoloralt="white",
        fillstyle="left" if stability == "neutral" else "full",
        label=None if label in ax.get_legend_handles_labels()[1] else label,
        zorder=5,
    )


def cobweb(scenario: Scenario, *, ax: Axes | None = None) -> Axes:
    """A map of one variable, with the run's steps between it and the diagonal."""
    name, x, y = _curve(scenario, "map")
    ax = style.axes_or_new(ax)
    ax.plot(x, y, color=style.BLUE, label="the map", zorder=3)
    ax.plot(x, x, color=style.GREY, linewidth=0.8, linestyle="--", label="no change")
    path = np.repeat(style.drawable(scenario.series(name)[: _MOST_COBWEB_STEPS + 1]), 2)
    heights = np.concatenate([[0], path[2:]])
    ax.plot(path[:-1], heights, color=style.VERMILION, linewidth=0.6, label="steps")
    for equilibrium in scenario.analysis["equilibria"]:
        value = equilibrium["state"][name]
        mark_equilibrium(ax, value, value, equilibrium["stability"])
    width, height = style.largest(x) or 1, style.largest(x, y) or 1
    ax.set(xlim=(-0.025 * width, width), ylim=(-0.025 * height, 1.03 * height))
    return style.finish(ax, f"{name} now", f"{name} one generation later")


def rate_plot(scenario: Scenario, *, ax: Axes | None = None) -> Axes:
    """One variable's rate of change against its value, with the equilibria and the direction."""
    name, x, rate = _curve(scenario, "rate")
    ax = style.axes_or_new(ax)
    ax.axhline(0, color=style.GREY, linewidth=0.8)
    ax.plot(x, rate, color=style.BLUE, label="rate of change")
    equilibria = scenario.analysis["equilibria"]
    for equilibrium in equilibria:
        mark_equilibrium(ax, equilibrium["state"][name], 0, equilibrium["stability"])
    edges = np.unique([x[0], *(equilibrium["state"][name] for equilibrium in equilibria), x[-1]])
    for left, right in zip(edges, edges[1:], strict=False):
        middle = (left + right) / 2
        direction = np.interp(middle, x, rate)
        if right - left > 0.07 * np.ptp(x) and abs(direction) > 0:
            ax.plot(middle, 0, ">" if direction > 0 else "<", color=style.VERMILION, markersize=6)
    # The steep fall past the last equilibrium would flatten the part that decides the dynamics.
    inside = style.largest(np.abs(rate[x <= edges[-2]])) if len(equilibria) > 1 else 0
    if inside > 0:
        ax.set_ylim(max(ax.get_ylim()[0], -1.6 * inside), 1.2 * inside)
    return style.finish(ax, scenario.result.label(name), f"d{name}/dt")


def _curve(scenario: Scenario, kind: str) -> tuple[str, Floats, Floats]:
    curve = (scenario.analysis.get("curves") or {}).get(kind)
    if not curve:
        needed = "a map" if kind == "map" else "a differential equation"
        raise InputError(
            f"{scenario.result.path}: {scenario.result.model} is not {needed} of one variable"
        )
    return curve["variable"], style.floats(curve["x"]), style.drawable(style.floats(curve["y"]))
