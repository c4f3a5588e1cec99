"""The phase plane."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from bracon.aliases import Json
from bracon.errors import InputError
from bracon.figures import style
from bracon.figures.series import needs_log_scale
from bracon.figures.theory import mark_equilibrium
from bracon.scenario import Scenario

_MOST_PATHS = 12


def phase_plane(
    scenario: Scenario, names: Sequence[str] | None = None, *, ax: Axes | None = None
) -> Axes:
    """The paths of the first replicates through the plane of two series."""
    ax = style.axes_or_new(ax)
    x_name, y_name = _two(scenario, names or scenario.result.states)
    _draw_paths(ax, scenario, x_name, y_name, style.BLUE, style.PALE)
    labels = [scenario.result.label(x_name), scenario.result.label(y_name)]
    x, y = (style.drawable(scenario.series(name)) for name in (x_name, y_name))
    if style.largest(np.abs(x), np.abs(y)) == 0 and scenario.replicates <= 1:
        style.say(ax, "both stay at zero")
    elif needs_log_scale(x, y) and np.all(np.fmin(x, y)[:2] > 0):
        x_top, y_top = style.largest(x), style.largest(y)
        x_low = max(float(ax.dataLim.minposx), x_top * 1e-40)
        y_low = max(float(ax.dataLim.minposy), y_top * 1e-40)
        ax.set(xlim=(x_low / 2, x_top * 2), xscale="log")
        style.log_ticks(ax.xaxis, x_low / 2, x_top * 2)
        style.log_y(ax, y_low / 2, y_top * 2)
        labels = [f"{label} (log scale)" for label in labels]
    else:
        ax.locator_params(axis="x", nbins=5)
    return style.finish(ax, *labels)


def nullclines(scenario: Scenario, *, ax: Axes | None = None) -> Axes:
    """The phase plane of a model's equations: nullclines, flow, equilibria and the run's path."""
    plane = (scenario.analysis.get("curves") or {}).get("plane")
    if not plane:
        raise InputError(f"{scenario.result.path}: {scenario.result.model} has no phase plane")
    ax = style.axes_or_new(ax)
    x_name, y_name = plane["x"], plane["y"]
    _draw_flow(ax, plane["flow"], scenario.result.has_generations)
    for (name, pieces), dashes in zip(plane["nullclines"].items(), ("-", "--"), strict=False):
        colour = style.colour(scenario.result, name)
        for piece in pieces:
            ax.plot(
                style.floats(piece["x"]), style.floats(piece["y"]), dashes, c=colour, zorder=2.6
            )
        if pieces:
            ax.plot([], [], dashes, color=colour, label=f"{name} nullcline")
    _draw_paths(ax, scenario, x_name, y_name, style.INK, style.GREY)
    for equilibrium in scenario.analysis["equilibria"]:
        state = equilibrium["state"]
        mark_equilibrium(ax, state[x_name], state[y_name], equilibrium["stability"])
    for (low, high), reach, set_limits in (
        (plane["x_range"], ax.dataLim.x1, ax.set_xlim),
        (plane["y_range"], ax.dataLim.y1, ax.set_ylim),
    ):
        if scenario.replicates > 1:  # Stochastic paths stray past the range of the equations.
            high = min(max(high, reach), 2 * high)
        set_limits(low - 0.025 * (high - low), high)
    ax.locator_params(axis="x", nbins=5)
    return style.finish(ax, scenario.result.label(x_name), scenario.result.label(y_name))


def _two(scenario: Scenario, names: Sequence[str]) -> tuple[str, str]:
    if len(names) < 2:
        raise InputError(f"{scenario.result.path}: a phase plane needs two series; name them")
    return names[0], names[1]


def _draw_paths(
    ax: Axes, scenario: Scenario, x_name: str, y_name: str, colour: str, faint: str
) -> None:
    xs, ys = (style.drawable(scenario.series(n, slice(_MOST_PATHS))) for n in (x_name, y_name))
    steps = scenario.result.has_generations
    # Lines between many generations would hide the attractor that their points trace.
    joined = not steps or xs.shape[1] <= 150
    if len(xs) > 1:
        others = ax.plot(
            xs[1:].T, ys[1:].T, "-" if joined else ".", color=faint, lw=0.5, markersize=1.5
        )
        others[0].set_label("other replicates")
    ax.plot(
        xs[0],
        ys[0],
        color=colour,
        linestyle="-" if joined else "",
        linewidth=0.6 if steps else 1.0,
        marker="o" if steps else "",
        markersize=2.6 if joined else 1.6,
        markeredgewidth=0,
        label="one replicate" if scenario.replicates > 1 else "path",
        zorder=2.8,
    )
    ax.plot(xs[0, 0], ys[0, 0], "D", color=style.ORANGE, mec=style.INK, label="start", zorder=6)


def _draw_flow(ax: Axes, flow: Json, steps: bool) -> None:
    x, y, dx, dy = (style.drawable(style.floats(flow[key])) for key in ("x", "y", "dx", "dy"))
    width, height = np.ptp(x), np.ptp(y)
    if not steps:
        even_x, even_y = np.linspace(x[0], x[-1], len(x)), np.linspace(y[0], y[-1], len(y))
        ax.streamplot(
            even_x, even_y, dx, dy, color=style.PALE, density=0.7, linewidth=0.6, arrowsize=0.8
        )
        return
    # A map jumps, so it has no streamlines: equal arrows give the direction of a step.
    length = 18 * np.hypot(dx / width, dy / height)
    length[length == 0] = np.nan
    stride = max(1, round(len(x) / 12))
    some = slice(stride // 2, None, stride)
    u, v = (dx / length)[some, some], (dy / length)[some, some]
    ax.quiver(
        x[some],
        y[some],
        u,
        v,
        color=style.PALE,
        angles="xy",
        scale_units="xy",
        scale=1,
        width=0.004,
    )
