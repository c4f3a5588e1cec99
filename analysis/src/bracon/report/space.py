"""The section of snapshots."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from bracon import figures, text
from bracon.errors import BraconError
from bracon.figures import limits, style
from bracon.figures.panels import Panel
from bracon.report.gallery import Gallery
from bracon.report.markup import Markup, note
from bracon.scenario import Scenario

_MOST_REPLAYED = 3e7  # individuals times steps, over all scenarios shown: a second or two
_CLOSE_UP_RADII = 30


@dataclass(frozen=True)
class _Pictured:
    """A replicate that has snapshots."""

    scenario: Scenario
    replicate: int
    title: str

    @property
    def is_epidemic(self) -> bool:
        return "outbreak" in self.scenario.summary

    def times(self, count: int) -> list[int]:
        """Up to `count` stored snapshots from the time in which there is something to see."""
        stored = self.scenario.snapshot_times(self.replicate)
        last = _last_of_interest(self.scenario, self.replicate)
        lively = [index for index in stored if index <= last]
        if len(lively) < count or lively == [0]:
            lively = stored[: max(count, len(lively) + 1)]
        # The initial state says least, so it is shown only if there are few others.
        return [lively[position] for position in style.spread(len(lively), count + 1)][-count:]

    def panel_title(self, time_index: int) -> str:
        result = self.scenario.result
        when = f"{style.time_label(result)} {text.number(result.time[time_index], 5)}"
        return f"{self.title}\n     {when}" if self.title else when


def section(gallery: Gallery) -> Iterator[Markup]:
    result = gallery.result
    with ExitStack() as stack:
        pictured = [
            _Pictured(one, replicates[0], gallery.title(one))
            for one in gallery.shown
            if (replicates := result.snapshots.replicates(one.index))
        ]
        if not pictured and ("arena" in result.experiment or "arena_side" in result[0].values):
            try:
                pictured = _replay(gallery, stack)
            except BraconError as error:
                cure = "Set record.snapshot_every in the experiment to store snapshots."
                yield note(f"No snapshots were stored. {error}. {cure}")
        if not pictured:
            return
        first = pictured[0].scenario.layers(pictured[0].replicate)[0]
        if not first.is_grid:
            yield from _points(gallery, pictured)
        elif len(first.grid) > 1:
            yield from _grids(gallery, pictured)
        else:
            yield from _waves(gallery, pictured)


def _replay(gallery: Gallery, stack: ExitStack) -> list[_Pictured]:
    """Makes snapshots of the first replicate of each scenario shown, if that is quick."""
    ran = [one for one in gallery.shown if one.recorded_times[0] > 0]
    if sum(one.individuals().sum() * _steps_per_record(one) for one in ran) > _MOST_REPLAYED:
        raise BraconError("The run is too large to replay for a report; `bracon animate` does")
    pictured = []
    for one in ran:
        last = _last_of_interest(one, 0)
        times = range(0, last + 1, max(1, last // 6))
        pictured.append(_Pictured(stack.enter_context(one.replay(0, times)), 0, gallery.title(one)))
    return pictured


def _steps_per_record(scenario: Scenario) -> float:
    step, interval = scenario.parameter("step"), scenario.parameter("record.interval")
    return max(1.0, float(interval / step)) if step and interval else 1.0


def _last_of_interest(scenario: Scenario, replicate: int) -> int:
    """The last record with as many of the populations alive as there ever were."""
    result = scenario.result
    alive = sum((scenario.series(name, replicate) > 0 for name in result.populations), np.zeros(1))
    end = int(scenario.recorded_times[replicate]) - 1
    return min(end, int(np.flatnonzero(alive == alive.max())[-1])) if result.populations else end


def _moments(pictured: list[_Pictured]) -> list[tuple[_Pictured, int]]:
    """Three times of each of a few scenarios, or one of each of many."""
    if len(pictured) <= 2:
        return [(one, at) for one in pictured for at in one.times(3)]
    # By its last snapshot an epidemic is over, so an early one is shown.
    return [
        (one, min(filter(None, one.times(3)), default=0) if one.is_epidemic else one.times(3)[-1])
        for one in pictured
    ]


def _points(gallery: Gallery, pictured: list[_Pictured]) -> Iterator[Markup]:
    def panel(one: _Pictured, at: int, width: float | None = None) -> Panel:
        draw = partial(
            figures.point_snapshot, one.scenario, at, replicate=one.replicate, width=width
        )
        return Panel(draw, one.panel_title(at))

    panels = [panel(one, at) for one, at in _moments(pictured)]
    caption = "The whole arena, in one replicate. `bracon animate` films it."
    yield gallery.add("maps", "Snapshots", caption, panels, "square")

    close_ups = []
    for one in pictured:
        width = _CLOSE_UP_RADII * (one.scenario.search_radius or np.inf)
        if 1.5 * width < one.scenario.layers(one.replicate)[0].side:
            close_ups.append(panel(one, one.times(1)[0], width))
    if close_ups:
        caption = (
            "The part of the last snapshot where all kinds together are most numerous. "
            "An individual is attacked once for each disc that covers it."
        )
        yield gallery.add("close-up", "Discs of discovery", caption, close_ups, "square")

    if any(one.scenario.summary.get("pair_correlation") for one in pictured):
        caption = (
            "How many pairs stand at each distance on the snapshots, over the number that random "
            "points would give. Above 1, they cluster; below 1, they keep apart. "
            "A kind that is absent from the snapshots that `bracon summary` uses has no curve."
        )
        panels = [Panel(partial(_pair_correlation, gallery, m.scenario), m.title) for m in pictured]
        yield gallery.add(
            "pair-correlation", "Pair correlation", caption, panels, cautions=gallery.on_drift()
        )


def _pair_correlation(gallery: Gallery, scenario: Scenario, *, ax: Axes) -> Axes:
    """One replayed replicate cannot show drift, so the scenario that it came from is asked."""
    figures.pair_correlation(scenario, ax=ax)
    if scenario.result is not gallery.result and not style.said(ax):
        limits.remark_drift(ax, next(one for one in gallery.shown if one.index == scenario.index))
    return ax


def _grids(gallery: Gallery, pictured: list[_Pictured]) -> Iterator[Markup]:
    caption = (
        "Each has its own colour scale. A scale with a pointed top goes by the square root, "
        "and the most crowded cells lie beyond it. `bracon animate` films the run."
    )
    for position, layer in enumerate(pictured[0].scenario.layers(pictured[0].replicate)):
        panels = [
            Panel(
                partial(
                    figures.grid_snapshot, one.scenario, layer.name, at, replicate=one.replicate
                ),
                one.panel_title(at),
            )
            for one, at in _moments(pictured)
        ]
        # A layer's name is a model's free text, which might not do in the name of a file.
        name = f"maps-{layer.name if layer.name.isidentifier() else position}"
        yield gallery.add(
            name, f"Snapshots of {gallery.result.label(layer.name)}", caption, panels, "square"
        )


def _waves(gallery: Gallery, pictured: list[_Pictured]) -> Iterator[Markup]:
    for name, heading, caption, draw in (
        ("wave-profiles", "The wave", "Its profile at several times.", figures.wave_profiles),
        (
            "wave-map",
            "The wave in space and time",
            "A front that keeps its speed leaves a straight edge.",
            figures.wave_history,
        ),
    ):
        panels = [
            Panel(partial(draw, m.scenario, replicate=m.replicate), m.title) for m in pictured
        ]
        yield gallery.add(name, heading, caption, panels)
