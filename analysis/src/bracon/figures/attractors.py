"""The bifurcation diagram."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from bracon import storage
from bracon.aliases import Floats, Json
from bracon.errors import InputError
from bracon.figures import style
from bracon.figures.design import Design
from bracon.result import Result

_MOST_POINTS = 250  # of one scenario
_MOST_POINTS_IN_ALL = 500_000
_MOST_TIMES = 20_000
_BRANCH_DASHES = {"stable": "-", "unstable": "--", "neutral": ":"}


def bifurcation(result: Result, name: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Where a series ends up against the one swept key, over the equilibria of the equations.

    The points are a map's values, or the peaks and troughs in continuous time. They are those of
    the attractor, however short the run. Where chance or space takes a run away from its
    equations, they are the run's own, after its burn-in.
    """
    design = Design(result)
    if len(design.keys) != 1 or not design.is_numeric(design.keys[0]):
        raise InputError(f"{result.path}: a bifurcation diagram needs a sweep of one number")
    ax = style.axes_or_new(ax)
    name = name or result.states[0]
    x = design.place_on_x(ax, design.keys[0])
    attractors = _attractors(result, name)
    if attractors:
        late = [style.drawable(style.floats(one["values"].get(name, []))) for one in attractors]
        fates = np.array([_fate(one) for one in attractors])
        label = "attractor" if result.has_generations else "attractor's peaks and troughs"
    else:
        late = [_late_values(result, name, index) for index in range(len(result))]
        late = [values[-(_MOST_POINTS_IN_ALL // len(late) + 1) :] for values in late]
        fates = np.full(len(late), "settles")
        label = "late values" if result.has_generations else "late peaks and troughs"
    _draw_points(ax, x, late, fates == "settles", style.BLUE, label)
    _draw_points(ax, x, late, fates == "unsettled", style.GREY, "not settled")
    for fate, marker, height in (("diverges", "^", 1.02), ("crashes to 0", "v", 0.02)):
        if len(at := x[fates == fate]):
            (marks,) = ax.plot(
                at, np.full(len(at), height), marker, transform=ax.get_xaxis_transform(), label=fate
            )
            marks.set(color=style.GREY, markersize=4, clip_on=False)
    _draw_branches(ax, result, name, x)
    for position, change in enumerate(result.analysis.get("stability_changes") or []):
        label = "stability changes" if position == 0 else ""
        ax.axvline(change["value"], color=style.ORANGE, linewidth=0.8, label=label, zorder=1)

    peaks = np.array([style.largest(values) for values in late])
    label = result.label(name)
    if peaks.max() > 100 * np.median(peaks) > 0:
        top = min(peaks.max(), 1e12 * np.median(peaks))
        style.log_y(ax, max(float(ax.dataLim.minposy), 1e-6 * np.median(peaks)) / 2, 2 * top)
        label += " (log scale)"
    return style.finish(ax, design.label(design.keys[0]), label)


def _attractors(result: Result, name: str) -> list[Json]:
    """Each scenario's, if every run is the path of equations in which `name` is a variable."""
    scenarios = result.analysis["scenarios"]
    if not result.has_equations or not all(
        one["attractor"] and name in one["variables"] and not result[index].is_gillespie
        for index, one in enumerate(scenarios)
    ):
        return []
    return [one["attractor"] for one in scenarios]


def _fate(attractor: Json) -> str:
    if attractor["crashed"]:
        return "crashes to 0"
    fates = {
        "divergence": "diverges",
        "unsettled": "unsettled",
        "unstable equilibrium": "unsettled",
    }
    return fates.get(attractor["kind"], "settles")


def _draw_points(
    ax: Axes, x: Floats, late: list[Floats], chosen: NDArray[np.bool_], colour: str, label: str
) -> None:
    shown = [values for values, wanted in zip(late, chosen, strict=True) if wanted]
    if not shown:
        return
    dense = sum(len(np.unique(values)) for values in late) > 5000
    ax.plot(
        np.repeat(x[chosen], [len(values) for values in shown]),
        np.concatenate(shown),
        ".",
        color=colour,
        markersize=1.6 if dense else (3 if len(x) > 60 else 6),
        markeredgewidth=0,
        alpha=0.45 if dense else 1,
        rasterized=True,
        zorder=3,
    )
    ax.plot([], [], ".", color=colour, label=label)


def _late_values(result: Result, name: str, index: int) -> Floats:
    """After the burn-in, or in the second half of a run that has none."""
    end = int(result.file["recorded_times"][index, 0])
    burn_in = result[index].parameter("record.burn_in")
    start = int(np.searchsorted(result.time, burn_in)) if burn_in else end // 2
    if start >= end:
        return np.empty(0)
    selection = (index, 0, slice(max(start, end - _MOST_TIMES), end))
    values = style.drawable(storage.masked(result.file[name], selection))
    if not result.has_generations:
        slope = np.sign(np.diff(values))
        turns = values[1:-1][slope[1:] != slope[:-1]]
        values = turns if len(turns) else values[-1:]
    return values[-_MOST_POINTS:]


def _draw_branches(ax: Axes, result: Result, name: str, x: Floats) -> None:
    """Joins each equilibrium to its counterpart in the next scenario."""
    order = np.argsort(x)
    scenarios = [result.analysis["scenarios"][index]["equilibria"] for index in order]
    branches: list[tuple[str, list[float], list[float]]] = []
    before: list[Json] = []
    open_branches: list[int] = []
    for position, equilibria in zip(x[order], scenarios, strict=True):
        equilibria = [one for one in equilibria if name in one["state"]]
        continued = []
        for equilibrium in equilibria:
            stability, value = equilibrium["stability"], equilibrium["state"][name]
            branch = len(branches)
            branches.append((stability, [], []))
            match = _counterpart(before, equilibrium)
            if before and equilibria[_counterpart(equilibria, before[match])] is equilibrium:
                earlier = open_branches[match]
                if branches[earlier][0] == stability:
                    branches.pop()
                    branch = earlier
                else:
                    last = branches[earlier][1][-1], branches[earlier][2][-1]
                    turn = _turning_point(result, last, (position, value))
                    for _, along, values in (branches[earlier], branches[branch]):
                        along.append(turn[0])
                        values.append(turn[1])
            branches[branch][1].append(position)
            branches[branch][2].append(value)
            continued.append(branch)
        before, open_branches = equilibria, continued

    for stability, dashes in _BRANCH_DASHES.items():
        pieces = [branch for branch in branches if branch[0] == stability]
        if pieces:
            xs = np.concatenate([[*piece[1], np.nan] for piece in pieces])
            ys = np.concatenate([[*piece[2], np.nan] for piece in pieces])
            label = f"{stability} equilibrium"
            ax.plot(xs, ys, color=style.INK, linestyle=dashes, linewidth=0.9, label=label)


def _turning_point(
    result: Result, start: tuple[float, float], end: tuple[float, float]
) -> tuple[float, float]:
    """Where on the line between two scenarios' equilibria the stability changes."""
    for change in result.analysis.get("stability_changes") or []:
        if start[0] < (at := change["value"]) <= end[0]:
            return at, float(np.interp(at, (start[0], end[0]), (start[1], end[1])))
    return start


def _counterpart(others: list[Json], equilibrium: Json) -> int:
    """The nearest of the same name, or else the nearest: a coarse sweep moves them far."""
    state = style.floats(equilibrium["state"].values())

    def distance(position: int) -> tuple[bool, float]:
        other = others[position]
        apart = np.abs(style.floats(other["state"].values()) - state).sum()
        return other.get("name") != equilibrium.get("name"), float(apart)

    return min(range(len(others)), key=distance, default=0)
