"""The sections of figures that come from the ensemble. Each yields nothing if it does not apply."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from bracon import figures, text
from bracon.figures.aggregation import count_words
from bracon.figures.outcomes import MOST_AVERAGED
from bracon.figures.panels import Panel
from bracon.figures.style import eventful_time
from bracon.figures.sweeps import K_CEILING
from bracon.measures import measures
from bracon.report.gallery import Gallery
from bracon.report.markup import Markup
from bracon.roles import COUNTS

_MOST_MEASURES = 6
_MOST_KEYS = 12


def _has(gallery: Gallery, part: str) -> bool:
    return any(one.summary.get(part) for one in gallery.shown)


def dynamics(gallery: Gallery) -> Iterator[Markup]:
    result = gallery.result
    ensemble = any(one.replicates > 1 for one in gallery.shown)
    caption = (
        "Thick lines are means over the replicates, and bands hold the middle 50% and 95% of them. "
        "Thin lines follow the first replicate, whose swings a mean can hide."
        if ensemble
        else "One run" + " of each scenario" * (len(gallery.shown) > 1) + "."
    )
    if any(eventful_time(one) < one.time[-1] for one in gallery.shown):
        caption += " An axis stops early where nothing more happens."
    yield gallery.each("trajectories", "Trajectories", caption, figures.trajectories, "wide")
    if len(result.states) > 1 and not gallery.has_curve("plane"):
        yield gallery.each(
            "phase-plane",
            "Phase plane",
            "The path of the first replicate, over those of up to 11 others."
            if ensemble
            else "The run's path from its initial state.",
            figures.phase_plane,
        )
    if _has(gallery, "mean_field"):
        labels = {
            f"{text.words(kind).capitalize()}: {part['label']}."
            for one in gallery.shown
            for kind, part in (one.summary.get("mean_field") or {}).items()
            if part
        }
        caption = "Solid lines and bands are the ensemble's mean and middle 95%. " * ensemble
        caption += "Broken lines are the equations, from the same start. "
        caption += " ".join(sorted(labels, reverse=True)[:4])
        yield gallery.each("mean-field", "Beside the mean field", caption, figures.mean_field)
    for name in result.series:
        means = (np.nan_to_num(one.band(name).mean) for one in gallery.shown)
        # The infectious are too few to be read beside the susceptible.
        alone = name not in result.states or (
            name in result.records("infectious") and _has(gallery, "outbreak")
        )
        if alone and any(mean.any() for mean in means):
            draw = partial(figures.trajectories, names=[name])
            yield gallery.each(f"series-{name}", *_described(gallery, name), draw)


def _described(gallery: Gallery, name: str) -> tuple[str, str]:
    """A heading and a caption from what the model says of an observable."""
    meaning = gallery.result.attribute("long_name", name).rstrip(".")
    return text.capitalised(text.words(name)), f"{text.capitalised(meaning)}." * bool(meaning)


def aggregation(gallery: Gallery) -> Iterator[Markup]:
    if not _has(gallery, "aggregation"):
        return
    names: list[str | None] = [None, *(one.record for one in gallery.result.counts[1:])]
    for name in names:
        counted, individuals = count_words(gallery.result, name)
        suffix = f"-{name}" if name else ""
        yield gallery.each(
            f"attacks{suffix}",
            text.capitalised(f"{counted} among {individuals}"),
            "Counts after the burn-in. Each record of each replicate is given its own mean, "
            "because pooled records look aggregated even when each is Poisson.",
            partial(figures.attacks, name=name),
        )
        yield gallery.each(
            f"variance-against-mean{suffix}",
            "Variance against mean",
            "Both are taken within records. The Poisson keeps the variance at the mean m; "
            "the negative binomial raises it to m + m²/k.",
            partial(figures.variance_against_mean, name=name),
        )


def outcomes(gallery: Gallery) -> Iterator[Markup]:
    result, epidemic = gallery.result, _has(gallery, "outbreak")
    drawn = result.records("final_size") if epidemic else []
    totals = [name for name in result.totals if name not in drawn]
    if drawn or (epidemic and result.records("infectious")):
        theory = any(
            one.summary.get("outbreak", {}).get("well_mixed", {}).get("final_size")
            for one in gallery.shown
        )
        yield gallery.each(
            "final-size",
            "Final size",
            "How many each replicate had infected by its end."
            + " The dashed line is the major outbreak that the equations predict without space."
            * theory,
            figures.final_size,
        )
    if any((one.summary.get("outbreak") or {}).get("secondary_cases") for one in gallery.shown):
        caption = "A tail above the Poisson curve means that a few cases cause many infections."
        yield gallery.each("secondary-cases", "Secondary cases", caption, figures.secondary_cases)
    # The figure of the sweep compares an epidemic's other totals better than histograms would.
    if any(one.replicates > 1 for one in gallery.shown) and not (epidemic and len(result) > 1):
        for name in totals:
            draw = partial(figures.histogram, name=name)
            yield gallery.each(f"total-{name}", *_described(gallery, name), draw)
    yield from _ends(gallery)
    drawn = result.records("secondary_cases", "first_secondary_cases") if epidemic else []
    drawn += result.records(COUNTS) if _has(gallery, "aggregation") else []
    drawn += result.records("age_structure") if result.has_equations else []
    for name in result.distributions:
        if name not in drawn:
            heading, caption = _described(gallery, name)
            caption += f" The last record, averaged over up to {MOST_AVERAGED} replicates."
            draw = partial(figures.distribution, name=name)
            yield gallery.each(f"distribution-{name}", heading, caption, draw)


def _ends(gallery: Gallery) -> Iterator[Markup]:
    """Equations end in one place; their random runs can split, which bands do not show."""
    ensembles = [one for one in gallery.shown if one.is_gillespie and one.replicates > 1]
    for name in gallery.result.states:
        ends = (one.end_values(name) for one in ensembles)
        if any(len(np.unique(values[np.isfinite(values)])) > 1 for values in ends):
            heading = text.capitalised(f"{gallery.result.label(name)} at the end")
            draw = partial(figures.histogram, name=name)
            yield gallery.each(f"end-{name}", heading, "The replicates by their last value.", draw)


def persistence(gallery: Gallery) -> Iterator[Markup]:
    if _has(gallery, "persistence"):
        caption = (
            "The share of replicates in which each population still lives, with 95% intervals."
        )
        yield gallery.each("survival", "Survival", caption, figures.survival, "wide")


def sweep(gallery: Gallery) -> Iterator[Markup]:
    result, design = gallery.result, gallery.design
    found = dict(list(measures(result).items())[:_MOST_MEASURES]) if design.keys else {}
    if not found:
        return
    about_k = f" A k of {K_CEILING:g} or more, up to the Poisson limit, is drawn as one value."
    if "k_verdict" in gallery.shown[0].aggregation():
        about_k = f" Below k = 1, attacks are aggregated enough to stabilise May's map.{about_k}"
    if len(design.keys) <= 2:
        if len(design.keys) == 1:
            caption = "Estimates, with their 95% intervals where replicates give them."
        elif design.is_grid:
            caption = "A cell for each scenario; a hatched one has no estimate."
        else:
            caption = "A point for each scenario."
        panels = [Panel(partial(figures.sweep, result, measure)) for measure in found.values()]
        columns = min(2, len(panels)) if len(design.keys) == 2 else None
        caption += about_k * ("k" in found)
        yield gallery.add("sweep", "Across the sweep", caption, panels, columns=columns)
        return
    keys = design.keys[:_MOST_KEYS]
    for name, measure in list(found.items())[:3]:
        caption = "A point for each scenario, against each key in turn while the others vary too."
        caption += f" The first {len(keys)} keys are shown." * (len(keys) < len(design.keys))
        panels = [Panel(partial(figures.sweep, result, measure, key)) for key in keys]
        heading = text.capitalised(measure.label)
        yield gallery.add(f"sweep-{name}", heading, caption + about_k * (name == "k"), panels)
