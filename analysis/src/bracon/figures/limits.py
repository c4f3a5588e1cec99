"""How figures show what limits an estimate: bounds, marks and remarks."""

from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.transforms import Transform

from bracon.figures import style
from bracon.limits import DRIFTING, limits_in
from bracon.scenario import Scenario

BOUNDS = "bounds, as fates are unknown"


def draw_bounds(
    ax: Axes, x: Sequence[float], y: Sequence[float], colour: Any, at: Transform, wide: bool = True
) -> None:
    """A pale bar from the least to the most that a share can be."""
    look = {"linewidth": 5 if wide else 1.5, "alpha": 0.35, "solid_capstyle": "butt"}
    ax.plot(x, y, color=colour, transform=at, gid="bounds")[0].set(**look)


def explain_bounds(ax: Axes) -> None:
    ax.plot([], [], color=style.GREY, lw=5, alpha=0.35, solid_capstyle="butt", label=BOUNDS)


def draw_open_end(ax: Axes, x: float, y: float, colour: Any, at: Transform) -> None:
    """An arrow above a point whose interval has no upper end."""
    arrow = {"arrowstyle": "<-", "color": colour, "linewidth": 0.9, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", (x, y), (0, 14), at, "offset points", arrow, annotation_clip=False)


def write_marks(
    ax: Axes, point: tuple[float, float], marks: str, colour: Any, at: Transform
) -> None:
    beside = style.shifted(ax, at, 3, 1)
    ax.text(*point, marks, color=colour, fontsize=9, transform=beside, va="bottom", zorder=5)


def explain_marks(ax: Axes, marks: Iterable[str], hollow: bool = True) -> None:
    for limit in limits_in(marks):
        label = f"{limit.mark} {limit.brief}"
        ax.plot([], [], ls="", marker="o" * hollow, mfc="white", mec=style.GREY, label=label)


def crowded_marks(ax: Axes, marks: Sequence[str]) -> list[str]:
    """Where marks find no room, a hollow point stands for those that not every point has.

    Explains both kinds in the legend, and returns the first.
    """
    common = [one for one in limits_in(marks) if all(one.mark in some for some in marks)]
    for limit in common:
        ax.plot([], [], ls="", label=f"{limit.mark} {limit.brief}, in all")
    own = ["".join(set(some) - {one.mark for one in common}) for some in marks]
    explain_marks(ax, own)
    return own


def remark(ax: Axes, words: str) -> None:
    """A caution in the panel's corner, which stays with it wherever it is printed."""
    for earlier in ax.texts:
        if earlier.get_gid() == style.REMARK:
            earlier.set_text(f"{earlier.get_text()}\n{words}")
            return
    written = ax.text(
        0.99, 0.97, words, transform=ax.transAxes, ha="right", va="top", gid=style.REMARK
    )
    halo = patheffects.withStroke(linewidth=2.5, foreground="white")
    written.set(color=style.INK, fontsize=7.5, fontstyle="italic", path_effects=[halo], zorder=7)


def remark_drift(ax: Axes, scenario: Scenario) -> None:
    if scenario.is_drifting:
        remark(ax, DRIFTING.brief)


def remark_cut_short(ax: Axes, scenario: Scenario) -> None:
    """Says how many replicates the panel lacks from some time on."""
    for ending, replicates in scenario.cut_short.items():
        run = f"{scenario.planned:,}"
        remark(ax, f"{len(replicates):,} of {run} {ending}" if run != "1" else ending)


def remark_groups(ax: Axes, scenario: Scenario, groups: Iterable[str | None]) -> None:
    counts = ", ".join(f"{len(scenario.groups[one]):,} {one}" for one in groups if one)
    remark(ax, f"{counts} of {scenario.planned:,}")
