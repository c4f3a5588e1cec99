"""Snapshots of lattices and travelling waves."""

import matplotlib
import numpy as np
from matplotlib import colors
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from bracon import text
from bracon.aliases import Floats
from bracon.errors import InputError
from bracon.figures import style
from bracon.scenario import Scenario
from bracon.snapshots import Layer

_MOST_PROFILES = 7
_MOST_WAVE_ROWS = 300


def grid_snapshot(
    scenario: Scenario,
    layer: str | None = None,
    time_index: int | None = None,
    *,
    replicate: int = 0,
    ax: Axes | None = None,
) -> Axes:
    """One layer of a lattice or of a wave in two dimensions; by default the first, at the end."""
    chosen = _grid_layer(scenario, layer, replicate, time_index)
    ax = style.axes_or_new(ax)
    draw_grid(ax, chosen, colour_scale(chosen.grid), scenario.result.label(chosen.name))
    return ax


def wave_profiles(
    scenario: Scenario, layer: str | None = None, *, replicate: int = 0, ax: Axes | None = None
) -> Axes:
    """A wave in one dimension at several times."""
    name = _grid_layer(scenario, layer, replicate, None).name
    ax = style.axes_or_new(ax)
    stored = scenario.snapshot_times(replicate)
    chosen = [stored[position] for position in style.spread(len(stored), _MOST_PROFILES)]
    shades = matplotlib.colormaps["viridis"](np.linspace(0.85, 0, len(chosen)))
    for time_index, shade in zip(chosen, shades, strict=True):
        profile = _grid_layer(scenario, name, replicate, time_index)
        label = f"t = {text.number(scenario.result.time[time_index])}"
        ax.plot(cell_centres(profile), profile.grid[0], color=shade, label=label)
        ax.set_xlim(0, profile.side)
    return style.finish(ax, "x", name)


def wave_history(
    scenario: Scenario, layer: str | None = None, *, replicate: int = 0, ax: Axes | None = None
) -> Axes:
    """A wave in one dimension over space and time: a front of steady speed is a straight edge."""
    last = _grid_layer(scenario, layer, replicate, None)
    ax = style.axes_or_new(ax)
    stored = scenario.snapshot_times(replicate)
    chosen = [stored[position] for position in style.spread(len(stored), _MOST_WAVE_ROWS)]
    stride = -(-last.grid_columns // 2000)
    rows = [_grid_layer(scenario, last.name, replicate, at).grid[0, ::stride] for at in chosen]
    x, times = cell_centres(last)[::stride], scenario.result.time[chosen]
    mesh = ax.pcolormesh(x, times, np.array(rows), shading="nearest", rasterized=True)
    style.colour_bar(ax, mesh, last.name)
    if len(times) > 1:
        ax.set_ylim(times[0], times[-1])
    return style.finish(ax, "x", style.time_label(scenario.result))


def cell_centres(layer: Layer) -> Floats:
    return (np.arange(layer.grid_columns) + 0.5) * (layer.side / layer.grid_columns)


def colour_scale(values: Floats) -> colors.Normalize:
    """Linear, unless a few crowded cells would leave the rest dark: then by square root, capped."""
    values = style.drawable(values)
    values = values[np.isfinite(values)]
    top = style.largest(values)
    if top == 0 or values.min() < 0:
        return colors.Normalize(values.min(initial=0), top or 1)
    occupied = values[values > 1e-3 * top]
    if np.median(occupied) > 0.25 * top:
        return colors.Normalize(0, top)
    return colors.PowerNorm(0.5, 0, float(np.quantile(occupied, 0.99)))


def draw_grid(ax: Axes, layer: Layer, norm: colors.Normalize, label: str = "") -> AxesImage:
    height = layer.side * len(layer.grid) / layer.grid_columns
    image = ax.imshow(
        style.drawable(layer.grid),
        norm=norm,
        cmap="viridis",
        origin="lower",
        extent=(0, layer.side, 0, height),
        interpolation="nearest",
    )
    style.colour_bar(ax, image, label or layer.name, capped=isinstance(norm, colors.PowerNorm))
    ax.set(xlabel="x", ylabel="y")
    ax.spines[:].set_visible(False)
    ax.locator_params(nbins=4)
    return image


def _grid_layer(scenario: Scenario, name: str | None, replicate: int, at: int | None) -> Layer:
    grids = [layer for layer in scenario.layers(replicate, at) if layer.is_grid]
    for layer in grids:
        if name in (None, layer.name):
            return layer
    cure = (
        f"choose from {', '.join(layer.name for layer in grids)}"
        if grids
        else "use `point_snapshot`"
    )
    raise InputError(f"{scenario.result.path}: its snapshot has no such grid; {cure}")


grid_map, wave_map = grid_snapshot, wave_history
