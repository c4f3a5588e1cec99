"""How scenarios differ from a baseline."""

from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from bracon import text
from bracon.aliases import Json
from bracon.errors import InputError
from bracon.figures import limits, style
from bracon.limits import marks_of
from bracon.measures import label_of, listed_measure

_MOST_LABELS = 40
_NO_ESTIMATE = {
    **dict.fromkeys(("difference", "interval", "bounds", "p", "unfinished")),
    "verdict": "unknown",
}
_LEGEND = {
    "detected": "detected (adjusted p < 0.05)",
    "not detected": "not detected",
    "not tested": "not tested",
}


def differences(comparison: Json, measure: str, *, ax: Axes | None = None) -> Axes:
    """Each scenario's difference from its baseline, with its interval, from `Result.compare`.

    A point is filled where the difference is detected, allowing for all tests of the comparison,
    and hollow where it is not. A cross has no test.
    """
    listed = listed_measure(comparison, measure) or {}
    rows = [row for row in comparison["comparisons"] if row["measure"] == listed.get("name")]
    if not rows:
        known = ", ".join(dict.fromkeys(row["measure"] for row in comparison["comparisons"]))
        raise InputError(
            f"this comparison has no measure {measure!r}; choose from {known}, "
            "or name it in `Result.compare(measures=...)`"
        )
    # Every measure of a comparison has the same rows, so that its panels can share their names.
    own = {row["scenario"]: row for row in rows}
    compared = dict.fromkeys(row["scenario"] for row in comparison["comparisons"])
    rows = [own.get(index) or {**_NO_ESTIMATE, "scenario": index} for index in compared]
    ax = style.axes_or_new(ax)
    labels = [one["label"] for one in comparison["scenarios"]]
    baseline = comparison["baseline"]
    baseline = baseline if isinstance(baseline, str) else labels[baseline]
    zero = text.literal(f"baseline: {text.shortened_inside(baseline, 70)}")
    ax.axvline(0, color=style.INK, linewidth=0.8, label=zero)

    factor = 100 if listed["scale"] == "share" else 1
    numbers = [
        [row["difference"], *(row["interval"] or []), *(row["bounds"] or [])] for row in rows
    ]
    finite = factor * style.drawable(style.floats(n for some in numbers for n in some))
    left, right = -style.largest(-finite), style.largest(finite)
    margin = 0.1 * (right - left or 1)
    ax.set(xlim=(left - margin, right + margin), ylim=(len(rows) - 0.5, -0.5))
    marks = [*map(_marks, rows)]
    for y, row in enumerate(rows):
        _draw_row(ax, y, row, factor, marks[y] * (len(rows) <= _MOST_LABELS))
    _explain(ax, rows)
    limits.explain_marks(ax, marks, hollow=False)

    shown = range(0, len(rows), -(-len(rows) // _MOST_LABELS))
    names = (text.shortened_inside(labels[rows[y]["scenario"]], 48) for y in shown)
    ax.set_yticks(shown, [*map(text.literal, names)], color=style.INK)
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    ax.xaxis.set_major_locator(ticker.MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
    label = f"difference in {label_of(listed)}" + " (percentage points)" * (factor != 1)
    return style.legend_below(style.finish(ax, text.wrapped(label, 32, 3), ""))


def _marks(row: Json) -> str:
    return marks_of({**row, "lower_bound": row["unfinished"]})


def _outcome(row: Json) -> str:
    if row["verdict"] == "unknown":
        return "not tested"
    return "detected" if row["verdict"] in ("higher", "lower") else "not detected"


def _point(outcome: str) -> dict[str, Any]:
    colour, fill = (style.BLUE,) * 2 if outcome == "detected" else (style.GREY, "white")
    marker = "x" if outcome == "not tested" else "o"
    return {"color": colour, "mfc": fill, "marker": marker, "ms": 5, "zorder": 4}


def _draw_row(ax: Axes, y: int, row: Json, factor: float, marks: str) -> None:
    look, (left, right) = _point(_outcome(row)), ax.get_xlim()
    colour, places = look["color"], []
    if row["interval"]:
        low, high = (
            edge if end is None else factor * end
            for end, edge in zip(row["interval"], (left, right), strict=True)
        )
        ax.hlines(y, low, high, colour, linewidth=1.2)
        for end, edge, marker in zip(row["interval"], (left, right), "<>", strict=True):
            if end is None:
                ax.plot(edge, y, marker, color=colour, ms=4, clip_on=False)
        places.append((low + high) / 2)
    if row["bounds"]:
        ends = factor * style.floats(row["bounds"])
        limits.draw_bounds(ax, list(ends), [y, y], colour, ax.transData)
        places.append(float(np.mean(ends)))
    if row["difference"] is not None:
        places.append(factor * row["difference"])
        ax.plot(places[-1], y, ls="", **look)
    if not places:
        words = {"higher": "infinitely higher", "lower": "infinitely lower"}
        aside: dict[str, Any] = {"ha": "center", "va": "center", "backgroundcolor": "white"}
        said = words.get(row["verdict"], "no estimate")
        ax.text((left + right) / 2, y, said, color=colour, fontsize=7.5, **aside)
    elif marks:
        limits.write_marks(ax, (places[-1], y), marks, colour, ax.transData)


def _explain(ax: Axes, rows: list[Json]) -> None:
    drawn = {_outcome(row) for row in rows if row["p"] is not None}  # Exact ones need no legend.
    if any(row["verdict"] == "unknown" and row["difference"] is not None for row in rows):
        drawn.add("not tested")
    for outcome, label in _LEGEND.items():
        if outcome in drawn:
            line = "" if outcome == "not tested" else "-"
            ax.plot([], [], ls=line, linewidth=1.2, label=label, **_point(outcome))
    if any(row["bounds"] for row in rows):
        limits.explain_bounds(ax)
