"""The sections that hold scenarios against each other: the sweep, differences and stability."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from bracon import figures, text
from bracon.aliases import Json
from bracon.figures.design import Design
from bracon.figures.panels import Panel, lay_out_rows
from bracon.figures.scales import K_CEILING
from bracon.limits import DRIFTING
from bracon.measures import Measure
from bracon.report import findings, tables
from bracon.report.choice import is_of_stability
from bracon.report.gallery import Gallery
from bracon.report.markup import Markup, element, note, paragraphs
from bracon.storage import SCENARIO_NAME

_MOST_MEASURES = 6
_MOST_KEYS = 12
_MOST_CURVES = 4
_MOST_COMPARED = 25
_OF_MAJOR = ("p_major", "major_")


def _cautions(gallery: Gallery, found: Iterable[Measure]) -> list[str]:
    """The limits of what a figure draws, and the cure for drift."""
    marks = "".join(mark for measure in found for mark in measure.marks)
    cautions = tables.footnotes(gallery.result, marks.replace(DRIFTING.mark, ""))
    if DRIFTING.mark in marks:
        cautions.append(f"{DRIFTING.mark} {findings.on_drift(gallery.result)}")
    return cautions


def _curve_key(design: Design) -> str | None:
    """The key for the x axis, if the scenarios are best drawn as a few curves along it."""
    if len(design.keys) == 1:
        return design.keys[0]
    if len(design.keys) > 2:
        return None
    if SCENARIO_NAME in design.keys:
        return design.keys[1]
    by, key = sorted(design.keys, key=lambda one: (design.is_numeric(one), len(design.levels[one])))
    return key if design.is_grid and len(design.levels[by]) <= _MOST_CURVES else None


def _across(
    gallery: Gallery, name: str, heading: str, found: dict[str, Measure], about: str = ""
) -> Iterator[Markup]:
    result, design = gallery.result, gallery.design
    if len(design.keys) > 2:
        keys = [key for key in design.keys if key != SCENARIO_NAME][:_MOST_KEYS]
        caption = "A point for each scenario, against each key in turn while the others vary too."
        cut = len(keys) < len(set(design.keys) - {SCENARIO_NAME})
        caption += f" The first {len(keys)} keys are shown." * cut
        for key, measure in list(found.items())[: 3 if name == "sweep" else 1]:
            panels = [Panel(partial(figures.sweep, result, measure, one)) for one in keys]
            yield gallery.add(
                f"sweep-{key}",
                text.capitalised(measure.label),
                caption + about * (key == "k"),
                panels,
                cautions=_cautions(gallery, [measure]),
            )
        return
    along = _curve_key(design)
    if along is None:
        caption = "A point for each scenario."
        if design.is_grid:
            caption = "A cell for each scenario; a hatched one has no single estimate."
    elif any((one.low < one.high).any() for one in found.values()):
        caption = "Estimates, with their 95% intervals."
    else:
        caption = "A point for each scenario."
    panels = [Panel(partial(figures.sweep, result, one, along)) for one in found.values()]
    columns = min(2, len(panels)) if along is None else None
    cautions = _cautions(gallery, found.values())
    yield gallery.add(name, heading, caption + about, panels, columns=columns, cautions=cautions)


def sweep(gallery: Gallery) -> Iterator[Markup]:
    chosen = [item for item in gallery.leading.items() if not is_of_stability(*item)]
    found = dict(chosen[:_MOST_MEASURES])
    if not (found and gallery.design.keys):
        return
    about = ""
    if "k" in found:
        if "k_verdict" in gallery.shown[0].aggregation():
            about = " May's map is stable below k = 1; for this model that is only an analogy."
        about += f" A k of {K_CEILING:g} or more, up to the Poisson limit, is drawn as one value."
    if "p_major" in found:
        about += " Major outbreaks are given only where the final sizes have two modes."
    heading = "Across the sweep" if gallery.result.sweep_keys else "Across the scenarios"
    yield from _across(gallery, "sweep", heading, found, about)


def stability(gallery: Gallery) -> Iterator[Markup]:
    result = gallery.result
    found = {key: one for key, one in gallery.measures.items() if is_of_stability(key, one)}
    if not found:
        return
    scenarios = [result.summary["scenarios"][at] for at in tables.listed_scenarios(result)]
    drift = [_drift(one.get("stability") or {}) for one in scenarios]
    yield note(
        "Swings are the standard deviation of log N within replicates. The modulus is the factor "
        "by which a departure shrinks in a generation. Small swings with a modulus well below 1 "
        "are what a stable equilibrium looks like; with wide swings the modulus is only a linear "
        "summary of them."
    )
    swings = [key for key in found if "sd_log" in key]
    found = {key: one for key, one in found.items() if key not in swings[4:]}
    yield from tables.by_scenario(gallery, [*found.values()], [("drift", drift)])
    if gallery.design.keys:
        yield from _across(gallery, "stability", "Measured stability", found)


def _drift(part: Json) -> str:
    if not part.get("drifting"):
        return "not tested" if part.get("drifting") is None else "not detected"
    burn_in, generations = (part["drift"][f"suggested_{key}"] for key in ("burn_in", "generations"))
    cure = ["no burn-in ends it" if burn_in is None else f"try record.burn_in = {burn_in}"]
    cure += [f"with generations = {generations}"] * (generations is not None)
    return element("span", "still drifting", *(element("small", line) for line in cure))


def differences(gallery: Gallery) -> Iterator[Markup]:
    result = gallery.result
    outbreaks = [one.get("outbreak") for one in result.summary["scenarios"]]
    tested = {
        key: one for key, one in gallery.leading.items() if one.name and (one.low < one.high).any()
    }
    if not all(one.get("groups") for one in outbreaks if one):
        tested = {key: one for key, one in tested.items() if not key.startswith(_OF_MAJOR)}
    if len(result) == 1 or not tested:
        return
    if len(result) > _MOST_COMPARED:
        yield note(
            f"The report draws the differences between up to {_MOST_COMPARED} scenarios. "
            "`bracon compare` gives them for all."
        )
        return
    # The swings say more of stability than the modulus does.
    ranked = sorted(tested, key=lambda key: key in ("over_limit", "cv2", "modulus"))
    found = {key: one for key, one in tested.items() if key in ranked[:_MOST_MEASURES]}
    names = [one.name for one in found.values()]
    comparison = result.compare(measures=names)
    if "k" in names and not _is_finite(comparison, "k"):
        names[names.index("k")] = "inverse_k"  # The same test, on a scale that has no infinity.
        comparison = result.compare(measures=names)
    known = {row["measure"] for row in comparison["comparisons"] if row["verdict"] != "unknown"}
    drawn = [name for name in names if name in known]
    yield element("div", *paragraphs(comparison["findings"]), class_="finding")
    if not drawn:
        return
    height = len({row["scenario"] for row in comparison["comparisons"]})
    figure = lay_out_rows([partial(figures.differences, comparison, one) for one in drawn], height)
    paired = all(row["paired"] for row in comparison["comparisons"] if row["p"] is not None)
    caption = (
        "Each scenario less its baseline, with 95% intervals"
        + "; replicates are paired by their random numbers" * paired
        + f". A filled point is a difference that Holm's adjustment for these "
        f"{text.counted(comparison['tests'], 'test')} leaves standing. The intervals are not "
        "adjusted, and say how large a difference that was not detected could still be. "
        f"`bracon compare --measure {','.join(names)}` gives the figures, and takes another "
        "baseline."
    )
    heading = "Differences from the baseline"
    yield gallery.place("differences", heading, caption, figure, comparison["notes"])


def _rows(comparison: Json, name: str) -> Sequence[Json]:
    return [row for row in comparison["comparisons"] if row["measure"] == name]


def _is_finite(comparison: Json, name: str) -> bool:
    rows = [row for row in _rows(comparison, name) if row["p"] is not None]
    ends = [end for row in rows for end in (row["difference"], *(row["interval"] or [None]))]
    return None not in ends
