"""How the values of a measure are put on an axis or a scale of colour."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib import colors, ticker
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable

from bracon import text
from bracon.aliases import Floats
from bracon.figures import style
from bracon.measures import Measure

K_CEILING = 100.0  # A greater k is as good as Poisson, and is drawn here.


def shown(measure: Measure, values: Floats) -> Floats:
    return np.minimum(values, K_CEILING) if measure.scale == "k" else style.drawable(values)


def k_label(value: float, _: Any = None) -> str:
    return f"≥{K_CEILING:g}" if value >= K_CEILING * 0.999 else text.number(value, 2)


def is_wide(values: Floats) -> bool:
    finite = values[np.isfinite(values)]
    return len(finite) > 0 and bool(finite.min() > 0 and finite.max() > 300 * np.median(finite))


def colours_of(measure: Measure) -> ScalarMappable:
    values = shown(measure, measure.value)
    finite = values[np.isfinite(values)]
    low, high = (float(finite.min()), float(finite.max())) if len(finite) else (0.0, 1.0)
    norm: colors.Normalize
    name = "viridis"
    if measure.scale == "k":
        # The colours part at k = 1, below which May's map is stable.
        ends = np.log([min(low, 0.1), 1, K_CEILING]), [0, 0.5, 1]
        scale = (
            lambda k: np.interp(np.log(np.maximum(k, 1e-300)), *ends),
            lambda share: np.exp(np.interp(share, *ends[::-1])),
        )
        norm, name = colors.FuncNorm(scale, min(low, 0.1), K_CEILING), "RdBu"
    elif measure.scale == "share":
        norm = colors.Normalize(0, 1)
    elif measure.scale == "signed":
        norm, name = colors.TwoSlopeNorm(0, min(low, -1e-3), max(high, 1e-3)), "RdBu_r"
    elif is_wide(values):
        norm = colors.LogNorm(low, high)
    else:
        norm = colors.Normalize(low, high if high > low else low + (abs(low) or 1))
    return ScalarMappable(norm, matplotlib.colormaps[name])


def add_scale(ax: Axes, measure: Measure, colours: ScalarMappable) -> None:
    bar = style.colour_bar(ax, colours, measure.label)
    if measure.scale == "k":
        lowest = colours.get_clim()[0]
        ticks = [k for k in (0.001, 0.01, 0.1, 1, 10, K_CEILING) if k >= lowest]
        bar.set_ticks(ticks, labels=[k_label(k) for k in ticks])
    elif measure.scale == "share":
        bar.formatter = ticker.PercentFormatter(1, decimals=0)
    elif measure.scale == "signed":
        bar.set_ticks([colours.get_clim()[0], 0, colours.get_clim()[1]])
