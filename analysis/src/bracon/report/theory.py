"""The section on a model's equations, and its findings in words."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from bracon import figures, text
from bracon.aliases import Json
from bracon.figures.panels import Panel
from bracon.report.gallery import Gallery
from bracon.report.markup import Markup, note, table
from bracon.result import Result
from bracon.scenario import Scenario

_MOST_LISTED = 6
_MOST_CHANGES = 4


def section(gallery: Gallery) -> Iterator[Markup]:
    result, design = gallery.result, gallery.design
    if not result.has_equations:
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
    for name in result.distributions:
        if result.class_axis(name) == "age":
            caption = "Whatever the start, the shares approach the stable ones unless they cycle."
            draw = partial(figures.age_pyramid, name=name)
            yield gallery.each("age-pyramid", "Age pyramid", caption, draw)
    if len(design.keys) == 1 and design.is_numeric(design.keys[0]):
        caption = "Where each run is after its burn-in, or in its second half if it has none."
        panels = [Panel(partial(figures.bifurcation, result))]
        yield gallery.add("bifurcation", "Bifurcation diagram", caption, panels, "large")
    yield from _tables(gallery)


def _tables(gallery: Gallery) -> Iterator[Markup]:
    several = len(gallery.result) > 1
    equilibria, properties = [], []
    for scenario in gallery.shown:
        lead, analysis = [gallery.letter(scenario)] * several, _analysis(scenario)
        for one in analysis["equilibria"]:
            roots = _roots(one.get("eigenvalues") or [])
            period = text.number(one.get("damped_period"), 4)
            described = [one.get("name") or "", _state(one["state"]), one["stability"]]
            equilibria.append([*lead, *described, _listed(roots), period])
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


def _analysis(scenario: Scenario) -> Json:
    part: Json = scenario.result.analysis["scenarios"][scenario.index]
    return part


def _listed(items: list[str]) -> str:
    return ", ".join(items[:_MOST_LISTED]) + " …" * (len(items) > _MOST_LISTED)


def _state(state: Json) -> str:
    return _listed([f"{name} = {text.number(value, 4)}" for name, value in state.items()])


def _roots(pairs: list[list[float | None]]) -> list[str]:
    """Each conjugate pair once, with 0 for what is rounding error beside the largest."""
    noise = 1e-14 * max((abs(part or 0) for pair in pairs for part in pair), default=0)
    cleaned = [[0 if part and abs(part) < noise else part for part in pair] for pair in pairs]
    return [_complex(*pair) for pair in cleaned if (pair[1] or 0) >= 0]


def _complex(real: float | None, imaginary: float | None) -> str:
    return text.number(real, 4) + (f" ± {text.number(imaginary, 4)}i" if imaginary else "")


def _property(value: Any) -> str:
    if isinstance(value, list):
        return _listed([_property(item) for item in value])
    return _state(value) if isinstance(value, dict) else text.setting(value, 4)


def scenario_findings(scenario: Scenario) -> list[str]:
    """Which equilibria are stable, and what the run is drawn to."""
    if not scenario.result.has_equations:
        return []
    analysis, sentences = _analysis(scenario), []
    spatial = scenario.result.analysis.get("spatial")
    lead = "Without space, the" if spatial else "The"
    for stability, words in (("stable", "stable"), ("neutral", "neutrally stable")):
        states = [_state(e["state"]) for e in analysis["equilibria"] if e["stability"] == stability]
        if len(states) == 1:
            sentences.append(f"{lead} equilibrium at {states[0]} is {words}.")
        elif states:
            sentences.append(f"{lead} equilibria at {' and at '.join(states)} are {words}.")
    if analysis["equilibria"] and not sentences:
        sentences.append(f"{lead} equations have no stable equilibrium.")
    known = [
        f"{text.words(name)} is {text.number(value, 4)}"
        for name, value in (analysis.get("properties") or {}).items()
        if type(value) in (int, float)
    ]
    if known:
        # Where nothing comes to rest, or space matters, these say more than the equilibria do.
        rests = not spatial and any(one["stability"] == "stable" for one in analysis["equilibria"])
        sentences.insert(
            len(sentences) if rests else 0, f"For these equations, {'; '.join(known[:3])}."
        )
    attractor = analysis.get("attractor") or {}
    period, exponent = attractor.get("period"), attractor.get("lyapunov_exponent")
    outcome = {
        "cycle": f"settle on a cycle of period {text.number(period, 4)}",
        "quasi-periodic": "settle on a cycle that never repeats exactly",
        "chaos": f"are chaotic, with a largest Lyapunov exponent of {text.number(exponent)}",
        "divergence": "grow without bound",
        "extinction": "lead to extinction",
    }.get(attractor.get("kind", ""))
    if outcome:
        sentences.append(f"From this start the equations {outcome}.")
    if spatial or scenario.is_gillespie:
        sentences += _run_s_end(scenario)
    return sentences


def _run_s_end(scenario: Scenario) -> list[str]:
    """What the run did, where space or chance can take it away from its equations."""
    series = scenario.summary.get("series") or {}
    ends = {name: (series.get(name) or {}).get("final") for name in scenario.result.states}
    if not ends or None in ends.values():
        return []
    lead = "On average the replicates end" if scenario.replicates > 1 else "The run itself ends"
    return [f"{lead} at {_state(ends)}."]


def sweep_findings(result: Result) -> list[str]:
    """Where along the sweep an equilibrium's stability changes."""
    changes = (result.analysis.get("stability_changes") or []) if result.has_equations else []
    sentences = []
    for change in changes[:_MOST_CHANGES]:
        held = ", ".join(f"{k} = {text.setting(v)}" for k, v in (change.get("held") or {}).items())
        turns = "; ".join(
            f"the {one['name']} equilibrium goes from {one['below'] or 'absent'} to "
            f"{one['above'] or 'absent'}"
            for one in change["equilibria"]
        )
        place = f"{change['key']} = {text.number(change['value'], 5)}" + f" with {held}" * bool(
            held
        )
        sentences.append(f"At {place}, {turns} ({change['kind']}).")
    doublings = (result.analysis.get("period_doublings") or []) if result.has_equations else []
    doublings = [one for one in doublings if not one.get("held")]
    if doublings:
        steps = (
            f"to {text.number(one['above'])} at {text.number(one['value'], 5)}"
            for one in doublings[:_MOST_CHANGES]
        )
        sentences.append(f"Along {doublings[0]['key']} the period doubles {', '.join(steps)}.")
    if len(changes) > _MOST_CHANGES:
        sentences.append(f"`bracon analyze` lists all {len(changes)} changes of stability.")
    return sentences
