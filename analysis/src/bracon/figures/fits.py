"""Field data against what was fitted to them, from the JSON of `fit-counts` and `fit`."""

import numpy as np
from matplotlib.axes import Axes

from bracon import text
from bracon.aliases import Json
from bracon.figures import style


def count_fits(group: Json, column: str = "count", *, ax: Axes | None = None) -> Axes:
    """One group of `fit-counts --json` against both fits, on a square-root axis for the tail."""
    ax = style.axes_or_new(ax)
    classes = group.get("classes") or []
    if not classes:
        style.say(ax, "no counts")
        return style.finish(ax, column, "hosts")
    place = np.arange(len(classes))
    observed, poisson, negative_binomial = (
        style.floats(one[key] for one in classes)
        for key in ("observed", "poisson", "negative_binomial")
    )
    k = group["negative_binomial"]["k"]
    if k is None and group["negative_binomial"]["k_interval"]:  # the Poisson limit; else unknown
        k = np.inf
    size = 3.2 if len(classes) <= 40 else 0
    ax.bar(place, observed, width=0.85 if size else 1, color=style.PALE, label="observed")
    ax.plot(poisson, "o--", color=style.BLUE, ms=size, lw=1.1, label="Poisson", zorder=3)
    ax.plot(negative_binomial, "s-", c=style.VERMILION, ms=size, lw=1.1, label="negative binomial")
    note = f"n = {text.number(group['n'])}\nk = {text.number(k)}"
    ax.text(0.98, 0.98, note, transform=ax.transAxes, ha="right", va="top", linespacing=1.5)

    names = [_class_name(one) for one in classes]
    most = max(3, int(ax.bbox.width / ax.figure.dpi * 11 / (max(map(len, names)) + 1.5)))
    step = next(step for step in (1, 2, 5, 10, 20, 50, len(names)) if len(names) <= step * most)
    ticks = [*place[: len(names) - step : step], place[-1]] if len(names) > 1 else [0]
    ax.set_xticks(ticks, [names[tick] for tick in ticks])

    top = 1.15 * style.largest(observed, poisson, negative_binomial) or 1
    ax.set_yscale("function", functions=(lambda y: np.sqrt(np.maximum(y, 0)), np.square))
    heights = _root_ticks(top)
    ax.set_yticks(heights, [text.number(height) for height in heights])
    ax.set(ylim=(0, top), xlim=(-0.7, len(classes) - 0.3))
    return style.finish(ax, text.shortened(column, 45), "hosts (square-root scale)")


def _root_ticks(top: float) -> list[float]:
    """Round numbers up to `top`, as many as stay apart on a square-root axis."""
    ticks = [0.0]
    for height in (step * 10.0**power for power in range(19) for step in (1, 2, 5)):
        if height <= top and np.sqrt(height) - np.sqrt(ticks[-1]) > np.sqrt(top) / 12:
            ticks.append(height)
    return ticks


def _class_name(one: Json) -> str:
    if one["to"] is None:
        return f"≥{one['from']}"
    return str(one["from"]) if one["to"] == one["from"] else f"{one['from']}–{one['to']}"


def fitted_series(fit: Json, *, ax: Axes | None = None) -> Axes:
    """The observations of `fit --json` and the fitted model's curve."""
    ax = style.axes_or_new(ax)
    curve, observed = fit["curve"], []
    for position, series in enumerate(fit["series"]):
        colour, marker = _look(position)
        variable = series["variable"]
        observed.append(style.floats(series["observed"]))
        source = (
            "" if series["column"] == variable else f" ({text.shortened(series['column'], 24)})"
        )
        label = text.literal(f"{variable} observed{source}")
        size = 4.5 if len(series["time"]) <= 100 else 2.5
        ax.plot(series["time"], observed[-1], marker, c=colour, mfc="white", ms=size, label=label)
        ax.plot(
            curve["time"],
            style.drawable(style.floats(curve["values"][variable])),
            ".-" if curve.get("discrete") else "-",
            color=colour,
            label=f"{variable} fitted",
        )
    label = ", ".join(dict.fromkeys(series["variable"] for series in fit["series"]))
    values = np.concatenate(observed)
    if fit["scale"] == "log" and np.all(values > 0):
        low = max(float(ax.dataLim.minposy), values.min() / 10)
        style.log_y(ax, low / 1.3, 1.3 * min(float(ax.dataLim.y1), 10 * values.max()))
        label += " (log scale)"
    return style.finish(ax, _time_label(fit), label)


def residuals(fit: Json, *, ax: Axes | None = None) -> Axes:
    """The residuals of `fit --json` against time, on the scale of the fit."""
    ax = style.axes_or_new(ax)
    ax.axhline(0, color=style.GREY, linewidth=0.8)
    for position, series in enumerate(fit["series"]):
        colour, marker = _look(position)
        ax.plot(series["time"], style.floats(series["residual"]), marker, color=colour, ms=3.5)
    label = "residual of logs" if fit["scale"] == "log" else "residual"
    return style.finish(ax, _time_label(fit), label)


def _look(position: int) -> tuple[str, str]:
    return style.PALETTE[position % len(style.PALETTE)], "os^Dv"[position % 5]


def _time_label(fit: Json) -> str:
    date = fit["time"].get("start_date")
    return f"days since {date}" if date else text.shortened(fit["time"].get("column") or "time", 60)
