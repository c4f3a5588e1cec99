"""The section on a model's equations."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from bracon import figures, text
from bracon.figures.panels import Panel
from bracon.report.gallery import Gallery
from bracon.report.markup import Markup, note, table


def section(gallery: Gallery) -> Iterator[Markup]:
    result, design = gallery.result, gallery.design
    if not result.has_equations:
        if "jump_process" in result[0].values and "arena" not in result.experiment:
            yield note("Equilibria and their stability need the program that wrote this result.")
        return
    if gallery.has_curve("map"):
        caption = "Each step goes up or down to the map, then across to the diagonal."
        yield gallery.each("cobweb", "Cobweb", caption, figures.cobweb)
    if gallery.has_curve("rate"):
        caption = "The variable grows where the curve is above zero and shrinks where it is below."
        yield gallery.each("rate", "Rate of change", caption, figures.rate_plot)
    if gallery.has_curve("plane"):
        caption = (
            "Equilibria lie where the nullclines cross. Grey arrows give the direction of change."
        )
        yield gallery.each("phase-plane", "Phase plane", caption, figures.nullclines)
    for name in result.records("age_structure"):
        caption = "Whatever the start, the shares approach the stable ones unless they cycle."
        draw = partial(figures.age_pyramid, name=name)
        yield gallery.each("age-pyramid", "Age pyramid", caption, draw)
    if len(design.keys) == 1 and design.is_numeric(design.keys[0]):
        caption = (
            "Where the equations end up from their start, however long that takes. Points called "
            "late are a run's own: after its burn-in, or in its second half if it has none."
        )
        panels = [Panel(partial(figures.bifurcation, result))]
        yield gallery.add("bifurcation", "Bifurcation diagram", caption, panels, "large")
    yield from _tables(gallery)


def _tables(gallery: Gallery) -> Iterator[Markup]:
    several = len(gallery.result) > 1
    equilibria, properties = [], []
    for scenario in gallery.shown:
        lead, analysis = [gallery.letter(scenario)] * several, scenario.brief_analysis
        for one in analysis["equilibria"]:
            roots = _roots(one.get("eigenvalues") or [])
            period = text.number(one.get("damped_period"), 4)
            described = [one.get("name") or "", text.state(one["state"]), one["stability"]]
            equilibria.append([*lead, *described, text.listed(roots), period])
        for name, value in (analysis.get("properties") or {}).items():
            if value is not None:
                properties.append([*lead, text.words(name), _property(value)])
    lead = ["Panel"] * several
    if equilibria:
        if gallery.result.analysis.get("spatial"):
            yield note("The equilibria of the equations without space.")
        header = [*lead, "Equilibrium", "State", "Stability", "Eigenvalues", "Period near it"]
        yield table(header, equilibria)
    if properties:
        yield table([*lead, "Property", "Value"], properties)


def _roots(pairs: list[list[float | None]]) -> list[str]:
    """Each conjugate pair once, with 0 for what is rounding error beside the largest."""
    noise = 1e-14 * max((abs(part or 0) for pair in pairs for part in pair), default=0)
    cleaned = [[0 if part and abs(part) < noise else part for part in pair] for pair in pairs]
    return [_complex(*pair) for pair in cleaned if (pair[1] or 0) >= 0]


def _complex(real: float | None, imaginary: float | None) -> str:
    return text.number(real, 4) + (f" ± {text.number(imaginary, 4)}i" if imaginary else "")


def _property(value: Any) -> str:
    if isinstance(value, list):
        return text.listed([_property(item) for item in value])
    return text.state(value) if isinstance(value, dict) else text.setting(value, 4)
