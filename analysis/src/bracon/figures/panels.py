"""Lays several panels out as one figure, with one legend."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bracon import text

FULL_WIDTH = 9.0  # inches; the lettering stays legible when a journal shrinks it to two columns
HALF_WIDTH = 4.4


@dataclass(frozen=True)
class Panel:
    draw: Callable[..., Axes]  # takes `ax` by keyword
    title: str = ""


def lay_out(
    panels: Sequence[Panel], *, wide: bool = False, square: bool = False, columns: int | None = None
) -> Figure:
    """A lone panel takes half of the page's width unless it is `wide`; several take all of it."""
    count = len(panels)
    columns = columns or (2 if count in (2, 4) else min(count, 3))
    rows = -(-count // columns)
    width = HALF_WIDTH if count == 1 and not wide else FULL_WIDTH
    height = min(width / columns - 0.15, 3.9) if square else (2.25 if columns > 2 else 2.8)
    title_lines = max(len(panel.title.splitlines()) for panel in panels)
    figure = Figure((width, rows * (height + 0.15 * title_lines) + 0.3), layout="constrained")
    for position, panel in enumerate(panels):
        ax = figure.add_subplot(rows, columns, position + 1)
        panel.draw(ax=ax)
        ax.set_title(text.literal(panel.title))
    share_legend(figure)
    return figure


def share_legend(figure: Figure) -> None:
    """Moves the panels' legends above them all, where they cover no data."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
        if legend := ax.get_legend():
            legend.remove()
    if not entries:
        return
    # In inches, as estimated from the lettering: measuring would cost a drawing of the figure.
    widths = [0.5 + 0.064 * len(label) for label in entries]
    for rows in range(1, len(widths) + 1):
        columns = -(-len(widths) // rows)
        if _legend_width(widths, columns) <= figure.get_figwidth():
            break
    figure.legend(entries.values(), entries, loc="outside upper center", ncols=columns)


def _legend_width(widths: list[float], columns: int) -> float:
    """Matplotlib fills the columns in turn, and the first ones take the odd entries."""
    rows, longer = divmod(len(widths), columns)
    starts = [column * rows + min(column, longer) for column in range(columns + 1)]
    return sum(max(widths[start:end]) for start, end in zip(starts, starts[1:], strict=False))
