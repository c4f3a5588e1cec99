"""What was found, as sentences: the summary's own, and those on a model's equations."""

from bracon import text
from bracon.aliases import Json
from bracon.limits import DRIFTING
from bracon.result import Result
from bracon.scenario import Scenario

_MOST_CHANGES = 4


def of_result(result: Result) -> list[str]:
    along = _along_sweep(result.analysis) if result.has_equations else []
    return [*result.summary["findings"], *along]


def of_scenario(scenario: Scenario) -> list[str]:
    theory = _of_equations(scenario) if scenario.result.has_equations else []
    return [*scenario.summary["findings"], *theory]


def on_drift(result: Result) -> str:
    """The summary's sentence, which says where the window is a transient and what to try."""
    told = (one for one in result.summary["findings"] if "drifting" in one.partition(",")[0])
    return next(told, DRIFTING.sentence)


def notes(scenario: Scenario) -> list[str]:
    theory = scenario.brief_analysis["notes"] if scenario.result.has_equations else []
    return [*scenario.summary["notes"], *theory]


def _of_equations(scenario: Scenario) -> list[str]:
    """Which equilibria are stable, and what the run is drawn to."""
    analysis, sentences = scenario.brief_analysis, []
    spatial = scenario.result.analysis.get("spatial")
    lead = "Without space, the" if spatial else "The"
    for stability, words in (("stable", "stable"), ("neutral", "neutrally stable")):
        states = [
            text.state(e["state"]) for e in analysis["equilibria"] if e["stability"] == stability
        ]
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
    if attractor.get("neutral") and attractor["kind"] in ("cycle", "quasi-periodic"):
        turn = f" of period {text.number(period, 4)}" if period else ""
        outcome = f"follow a neutral cycle{turn}, whose size the start sets"
    if outcome and attractor.get("disturbed"):
        outcome = f"land on an unstable state, and after any disturbance {outcome}"
    if outcome and "attractor" not in scenario.summary:
        sentences.append(f"From this start the equations {outcome}.")
    # A mean over two groups of outbreaks would describe neither.
    if (spatial or scenario.is_gillespie) and not scenario.groups:
        sentences += _run_s_end(scenario)
    return sentences


def _run_s_end(scenario: Scenario) -> list[str]:
    """What the run did, where space or chance can take it away from its equations."""
    series = scenario.summary.get("series") or {}
    ends = {name: (series.get(name) or {}).get("final") for name in scenario.result.states}
    if not ends or None in ends.values():
        return []
    lead = "On average the replicates end" if scenario.replicates > 1 else "The run itself ends"
    if scenario.cut_short:
        lead = "On average the replicates that were not cut short end"
    return [f"{lead} at {text.state(ends)}."]


def _along_sweep(analysis: Json) -> list[str]:
    """Where an equilibrium's stability changes, and where a cycle's period does."""
    changes, sentences = analysis["stability_changes"], []
    for change in changes[:_MOST_CHANGES]:
        place = f"{change['key']} = {text.number(change['value'], 5)}"
        if change["held"]:
            place += f" with {text.settings(change['held'])}"
        turns = "; ".join(
            f"the {one['name']} equilibrium goes from {one['below'] or 'absent'} to "
            f"{one['above'] or 'absent'}"
            for one in change["equilibria"]
        )
        sentences.append(f"At {place}, {turns} ({change['kind']}).")
    doublings = [one for one in analysis["period_doublings"] if not one["held"]][:_MOST_CHANGES]
    if doublings:
        verb = "doubles" if all(one["above"] > one["below"] for one in doublings) else "changes"
        steps = (
            f"to {text.number(one['above'])} at {text.number(one['value'], 5)}" for one in doublings
        )
        sentences.append(f"Along {doublings[0]['key']} the period {verb} {', '.join(steps)}.")
    if len(changes) > _MOST_CHANGES:
        sentences.append(f"`bracon analyze` lists all {len(changes)} changes of stability.")
    return sentences
