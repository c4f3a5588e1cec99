"""The parts of the page that are words and tables."""

from collections.abc import Iterable, Iterator

import numpy as np

from bracon import text
from bracon.measures import Measure, measures
from bracon.report import findings
from bracon.report.gallery import Gallery
from bracon.report.markup import Markup, element, note, table, with_code
from bracon.result import Result

_MOST_ROWS = 2000
_MOST_TILES = 5


def header(result: Result) -> Markup:
    run = sum(one["replicates"]["finished"] for one in result.summary["scenarios"])
    end = text.number(result.time[-1], 5)
    facts = [
        result.path.name,
        *[text.counted(len(result), "scenario")] * (len(result) > 1),
        text.counted(run, "replicate") + " in all" * (len(result) > 1),
        f"to generation {end}" if result.has_generations else f"to time {end}",
    ]
    return element(
        "header",
        element("h1", result.model),
        element("p", result.attribute("model_summary"), class_="about"),
        element("ul", *(element("li", fact) for fact in facts), class_="facts"),
    )


def _paragraphs(sentences: Iterable[str], kind: str = "") -> list[Markup]:
    return [
        element("p", with_code(sentence.replace("^2", "²")), class_=kind)
        for sentence in dict.fromkeys(sentences)
    ]


def opening(gallery: Gallery) -> Iterator[Markup]:
    result = gallery.result
    overall = findings.of_result(result)
    if len(result) == 1:
        only = gallery.shown[0]
        sentences = _paragraphs([*findings.of_scenario(only), *overall])
        yield element(
            "div", *sentences, *_paragraphs(findings.notes(only), "note"), class_="finding"
        )
        tiles = [_tile(measure) for measure in list(measures(result).values())[:_MOST_TILES]]
        yield element("dl", *tiles, class_="tiles")
        return
    yield element("div", *_paragraphs(overall), class_="finding")


def _interval(measure: Measure, index: int) -> str:
    low, high = measure.low[index], measure.high[index]
    if np.isnan(low) and np.isnan(high):
        return ""
    return f"{measure.written(low)} to {measure.written(high)}"


def _tile(measure: Measure) -> Markup:
    interval = _interval(measure, 0)
    detail = element("small", f"95% interval {interval}") if interval else ""
    value = element("dd", measure.written(measure.value[0]), detail)
    return element("div", element("dt", measure.label), value)


def panels(gallery: Gallery) -> Iterator[Markup]:
    """What each lettered panel stands for, and what was found there."""
    result = gallery.result
    if len(result) == 1:
        return
    if len(gallery.shown) < len(result):
        yield note(
            f"The figures show {len(gallery.shown)} of the {len(result):,} scenarios in detail; "
            "`bracon report --scenario N` chooses others. The sweep's figures and table hold all."
        )
    for one in gallery.shown:
        yield element(
            "details",
            element(
                "summary",
                element("b", gallery.letter(one)),
                element("span", text.settings(one.swept)),
                element("small", f"scenario {one.index}"),
            ),
            *_paragraphs(findings.of_scenario(one)),
            *_paragraphs(findings.notes(one), "note"),
            class_="scenario",
        )


def estimates(gallery: Gallery) -> Iterator[Markup]:
    result = gallery.result
    if len(result) == 1:
        return
    found = list(measures(result).values())
    rows = [
        [
            str(index),
            *(text.shortened(text.setting(values[index]), 40) for values in result.swept.values()),
            *(
                element("span", m.written(m.value[index]), element("small", _interval(m, index)))
                for m in found
            ),
        ]
        for index in range(min(len(result), _MOST_ROWS))
    ]
    names = ["scenario", *result.swept, *(measure.label for measure in found)]
    yield table(names, rows, "long" if len(rows) > 16 else "")
    cut = f"The first {len(rows):,} scenarios. " * (len(rows) < len(result))
    small = "Small figures are 95% intervals. " * any(not np.isnan(m.low).all() for m in found)
    yield note(f"{cut}{small}`bracon summary --csv` writes every estimate.")


def experiment(gallery: Gallery) -> Iterator[Markup]:
    result = gallery.result
    yield note("With every default filled in. Saved as a file, it runs again as it is.")
    source = result.attribute("experiment")
    yield element("pre", source, class_="columns" if len(source) < 3000 else "")
    built = ("version", "commit", "libraries", "model_revision", "draw_revision", "format_version")
    facts = {"file": result.path.name, **{name: result.attribute(name) for name in built}}
    rows = [
        [text.words(name), value] for name, value in (*facts.items(), *result.provenance.items())
    ]
    yield element("h3", "Provenance")
    pairs = (element("div", element("dt", name), element("dd", value)) for name, value in rows)
    yield element("dl", *pairs, class_="provenance")
