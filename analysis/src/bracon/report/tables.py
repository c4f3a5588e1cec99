"""Estimates as tables and tiles, each with its limits."""

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from bracon import text
from bracon.aliases import Json
from bracon.figures.design import Design
from bracon.limits import limits_in
from bracon.measures import OUTBREAK_FIGURES, Measure, gathered, group_entry
from bracon.report.gallery import Gallery
from bracon.report.markup import Markup, element, note, table
from bracon.result import Result
from bracon.storage import SCENARIO_NAME

_MOST_ROWS = 2000
_ENDINGS = {"population_limit": "over the limit", "diverged": "diverged", "failed": "failed"}


def _value(measure: Measure, index: int) -> str:
    written = measure.written(measure.value[index])
    if np.isfinite(measure.bounds[index, 0]):
        written = "[{}, {}]".format(*map(measure.written, measure.bounds[index]))
    return written + measure.marks[index]


def _details(measure: Measure, index: int, lead: str = "") -> list[str]:
    """The interval, and how many replicates are behind an estimate that lacks some."""
    entry, details = measure.entry(index), []
    low, high = measure.low[index], measure.high[index]
    if low < high:
        ends = f"{measure.written(low)} to {measure.written(high)}"
        details.append(lead + (f"at least {measure.written(low)}" if np.isinf(high) else ends))
    if entry.get("unknown"):
        known = entry["replicates"] - entry["unknown"]
        details.append(f"{known:,} of {entry['replicates']:,} known")
    used = entry.get("replicates", 0)
    out_of = entry.get("out_of") or used + entry.get("left_out", 0)
    if 0 < used < out_of and measure.is_known[index]:
        details.append(f"from {used:,} of {out_of:,}")
    return details


def _with_details(value: str, details: Iterable[str]) -> Markup:
    return element("span", value, *(element("small", detail) for detail in details))


def cell(measure: Measure, index: int) -> Markup:
    return _with_details(_value(measure, index), _details(measure, index))


def footnotes(result: Result, marks: Iterable[str]) -> list[str]:
    calibrated = result.summary["calibrated_replicates"]
    return [f"{one.mark} {one.sentence.format(calibrated=calibrated)}" for one in limits_in(marks)]


def _notes(
    result: Result, found: Sequence[Measure], rows: Sequence[int], lead: str, *more: str
) -> Markup:
    """What goes under a table of those rows."""
    shown = [measure.of(rows) for measure in found]
    lines = [lead] * any((one.low < one.high).any() for one in shown if lead)
    if any(np.isfinite(one.bounds).any() for one in shown):
        lines.append(
            "[a, b] Bounds: the share if none, or all, of the replicates of unknown fate count."
        )
    lines += footnotes(result, (mark for one in shown for mark in one.marks))
    return (
        element("div", *map(note, [*lines, *more]), class_="footnotes")
        if lines or more
        else Markup()
    )


def _replicates(scenario: Json) -> Markup:
    counts = scenario["replicates"]
    endings = [f"{counts[key]:,} {words}" for key, words in _ENDINGS.items() if counts[key]]
    if extinct := _extinct(scenario):
        endings.append(f"{extinct:,} extinct")
    return _with_details(f"{counts['finished']:,}", endings)


def _extinct(scenario: Json) -> int:
    """The replicates with an extinction, which for an outbreak is only its end."""
    alone = [*scenario.get("persistence", {}).values(), None][0]
    fates = scenario.get("coexistence") or alone or {}
    return 0 if "outbreak" in scenario else int(fates.get("extinct", 0))


def tiles(result: Result, found: Sequence[Measure]) -> Iterator[Markup]:
    """The only scenario's estimates."""

    def tile(measure: Measure) -> Markup:
        value = _with_details(_value(measure, 0), _details(measure, 0, "95% interval "))
        return element("div", element("dt", measure.label), element("dd", value))

    yield element("dl", *map(tile, found), class_="tiles")
    yield _notes(result, found, [0], "")


def by_measure(result: Result, found: Sequence[Measure]) -> Iterator[Markup]:
    """The only scenario's estimates, a row for each."""
    yield table(["measure", "estimate"], ([one.label, cell(one, 0)] for one in found), "narrow")
    yield _notes(result, found, [0], "Small figures are 95% intervals.")


def by_scenario(
    gallery: Gallery,
    found: Sequence[Measure],
    columns: Sequence[tuple[str, Sequence[str]]] = (),
    more_notes: Sequence[str] = (),
) -> Iterator[Markup]:
    """A row for each scenario. `columns` are further headings, with a cell for each row."""
    result, rows = gallery.result, listed_scenarios(gallery.result)
    columns = [
        *_names(gallery, gallery.design, rows),
        *((one.label, [cell(one, at) for at in rows]) for one in found),
        *columns,
    ]
    body = zip(*(cells for _, cells in columns), strict=True)
    yield table([heading for heading, _ in columns], body, "long" if len(rows) > 16 else "")
    if len(rows) < len(result):
        yield note(f"The first {len(rows):,} scenarios; `bracon summary --csv` writes all.")
    yield _notes(result, found, rows, "Small figures are 95% intervals.", *more_notes)


def listed_scenarios(result: Result) -> range:
    return range(min(len(result), _MOST_ROWS))


def _names(gallery: Gallery, design: Design, rows: range) -> Iterator[tuple[str, list[str]]]:
    """The columns that tell the scenarios apart."""
    letters = {one.index: gallery.letter(one) for one in gallery.shown}
    if len(gallery.result) > 1:
        yield (
            "",
            [
                element("span", f"{at}\N{NO-BREAK SPACE}", element("b", letters.get(at, "")))
                for at in rows
            ],
        )
    for key in design.keys:
        heading = "scenario" if key == SCENARIO_NAME else key
        written = (text.setting(design.values[key][at]) for at in rows)
        yield (
            heading,
            [element("span", text.shortened_inside(one, 60), class_="name") for one in written],
        )


def answer(gallery: Gallery) -> Iterator[Markup]:
    """The table with which a report of several scenarios opens."""
    result = gallery.result
    scenarios = result.summary["scenarios"][:_MOST_ROWS]
    columns: list[tuple[str, Sequence[str]]] = []
    if any("attractor" in one for one in scenarios):
        kinds = (re.split(r" at |, with | \(", one.get("attractor", "–"))[0] for one in scenarios)
        columns.append(("attractor", [*kinds]))
    if any(one["replicates"]["finished"] > 1 or one["replicates"]["lost"] for one in scenarios):
        columns.append(("replicates", [*map(_replicates, scenarios)]))
    # The count of replicates gives the first, and the section on stability the second.
    found = [one for one in gallery.leading.values() if one.name not in ("over_limit", "modulus")]
    overlap = any(one["replicates"]["lost"] and _extinct(one) for one in scenarios)
    more = ["A replicate counts as extinct once one population is, and may then go over the limit."]
    yield from by_scenario(gallery, found, columns, more * overlap)


def outbreak_groups(gallery: Gallery) -> Iterator[Markup]:
    """The minor and the major outbreaks apart, in the scenarios shown that have two modes."""
    result = gallery.result
    groups = [
        (one, name, parts[name])
        for one in gallery.shown
        if (parts := (one.summary.get("outbreak") or {}).get("groups"))
        for name in ("major", "minor")
    ]
    if not groups:
        return
    calibrated = result.summary["calibrated_replicates"]
    found = [
        gathered(text.words(name), "plain", [group_entry(g, name, calibrated) for *_, g in groups])
        for name in OUTBREAK_FIGURES
    ]
    found = [measure for measure in found if any(measure.is_known)]
    several = len(result) > 1
    rows = (
        [
            *[f"{gallery.letter(one)} {one.label}"] * several,
            *(name, f"{group['replicates']:,}"),
            *(cell(measure, row) for measure in found),
        ]
        for row, (one, name, group) in enumerate(groups)
    )
    header = [*["scenario"] * several, "outbreaks", "replicates", *(one.label for one in found)]
    yield table(header, rows)
    yield _notes(result, found, range(len(groups)), "Means, with 95% intervals in small figures.")
