"""The look that all figures share."""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import LogNorm
from matplotlib.rcsetup import cycler
from matplotlib.transforms import ScaledTranslation, Transform

from bracon import text
from bracon.aliases import Floats
from bracon.result_file import ResultFile
from bracon.scenario import Scenario

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
)
INK, GREY, PALE = "#1d2329", "#66707a", "#cdd3d9"
NEUTRAL = "#9aa3ad"  # of bars that belong to no group
PALETTE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, INK)

REMARK = "remark"  # the id of the text in a panel's corner
_EXCUSE = "nothing to show"
_SETTINGS: dict[Any, Any] = {
    "font.size": 8.5,
    "text.color": INK,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.7,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 7),
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.columnspacing": 1.4,
    "legend.handletextpad": 0.6,
    "agg.path.chunksize": 10_000,
    "pdf.fonttype": 42,  # Journals refuse the default, Type 3.
}


def report_style() -> AbstractContextManager[None]:
    """The report's look, for figures of your own: `with bracon.figures.report_style(): ...`."""
    return matplotlib.style.context(["default", _SETTINGS])


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot  # It chooses a backend, which the commands have no need of.

    return pyplot.subplots(layout="constrained")[1]


def colour(result: ResultFile, name: str, otherwise: int = 0) -> str:
    """A series has one colour in every figure, which a snapshot's layer of that name shares."""
    position = result.series.index(name) if name in result.series else otherwise
    return PALETTE[position % len(PALETTE)]


def finish(ax: Axes, x_label: str, y_label: str) -> Axes:
    ax.set_xlabel(text.literal(x_label))
    ax.set_ylabel(text.literal(y_label))
    for axis in (ax.xaxis, ax.yaxis):
        _write_out_extremes(axis)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="best", bbox_to_anchor=(0, 0, 1, 1 - 0.07 * remark_lines(ax)))
    return ax


def remark_lines(ax: Axes) -> int:
    """For which the panel should leave room at its top."""
    return sum(len(one.get_text().splitlines()) for one in ax.texts if one.get_gid() == REMARK)


def shifted(ax: Axes, place: Transform, right: float, up: float) -> Transform:
    """By that many points."""
    return place + ScaledTranslation(right / 72, up / 72, ax.figure.dpi_scale_trans)


def legend_below(ax: Axes) -> Axes:
    """For a panel that its data fill."""
    if ax.get_legend():
        depth = 30 + 12 * ax.get_xlabel().count("\n")
        drop = shifted(ax, ax.transAxes, 0, -depth)
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=drop, ncols=2)
    return ax


def _write_out_extremes(axis: Axis) -> None:
    """Matplotlib would put their power of ten in the corner, where the title is."""
    reach = max(map(abs, axis.get_view_interval()))
    if isinstance(axis.get_major_formatter(), ticker.ScalarFormatter) and not 1e-3 < reach < 1e7:
        axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: text.number(value)))
        axis.set_major_locator(ticker.MaxNLocator(4))


def colour_bar(ax: Axes, colours: ScalarMappable, label: str, capped: bool = False) -> Colorbar:
    """A scale beside the axes, as high as they are."""
    bar = ax.figure.colorbar(
        colours,
        cax=ax.inset_axes((1.03, 0, 0.04, 1)),
        label=text.literal(label),
        extend="max" if capped else "neither",
        ticks=None if isinstance(colours.norm, LogNorm) else ticker.MaxNLocator(5),
        format=ticker.FuncFormatter(lambda value, _: text.number(value, 4)),
    )
    bar.ax.spines[:].set_visible(False)
    bar.minorticks_off()
    return bar


def time_label(result: ResultFile) -> str:
    return "generation" if result.has_generations else "time"


def time_axis(ax: Axes, result: ResultFile, end: float) -> None:
    ax.set_xlim(0, end or 1)
    steps = [1, 2, 5, 10]
    ax.xaxis.set_major_locator(
        ticker.MaxNLocator("auto", steps=steps, integer=result.has_generations)
    )


def eventful_time(scenario: Scenario) -> float:
    """Where a time axis ends: a little after all replicates have settled, or with the run."""
    end = float(scenario.time[-1])
    return min(end, 1.2 * scenario.settled_at) if scenario.settled_at else end


def whole_ticks(axis: Axis) -> None:
    axis.set_major_locator(ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))


def log_ticks(axis: Axis, low: float, high: float) -> None:
    """Plain numbers on a log axis that runs from `low` to `high`."""
    decades = np.log10(high) - np.log10(low)
    steps = (1.0, 2.0, 5.0) if decades < 2.05 else (1.0,)
    axis.set_major_locator(ticker.LogLocator(subs=steps, numticks=7))
    write = text.power_of_ten if decades >= 2 and (low < 1e-4 or high >= 1e7) else text.number
    axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: write(value)))
    axis.set_minor_locator(ticker.NullLocator())


def log_y(ax: Axes, low: float, high: float) -> None:
    ax.set_ylim(low, high)
    ax.set_yscale("log")
    log_ticks(ax.yaxis, low, high)


def say(ax: Axes, message: str) -> None:
    """Says why a panel has nothing to show."""
    centre: dict[str, Any] = {"transform": ax.transAxes, "ha": "center", "va": "center"}
    ax.text(0.5, 0.5, message, color=GREY, gid=_EXCUSE, **centre)
    ax.set(xticks=[], yticks=[])


def said(ax: Axes) -> str:
    """What `say` wrote there, if anything."""
    return " ".join(
        " ".join(one.get_text().split()) for one in ax.texts if one.get_gid() == _EXCUSE
    )


def floats(values: Iterable[Any]) -> Floats:
    """Numbers from JSON, with NaN for null."""
    return np.array(list(values), dtype=np.float64)


def drawable(values: Floats) -> Floats:
    """Without the last values of a diverging run, on which the arithmetic of axes overflows."""
    return np.where(np.abs(values) < 1e100, values, np.nan)


def largest(*arrays: Floats) -> float:
    """The greatest finite value, and at least 0."""
    return max((float(np.max(a, initial=0, where=np.isfinite(a))) for a in arrays), default=0.0)


def spread(count: int, most: int) -> list[int]:
    """Up to `most` evenly spaced positions among `count`, with the last always among them."""
    return sorted({round(x) for x in np.linspace(count - 1, 0, min(count, most))})
