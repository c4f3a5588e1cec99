"""One table in random combinations of forms: each gives the clean answer, or names the cause and
options that lead to it."""

import datetime
import random
from dataclasses import dataclass, field

import numpy as np
import pytest


@dataclass
class Draft:
    header: list
    rows: list
    causes: list = field(default_factory=list)  # a word of the message for each doubtful form


def hosts(draw, worms):
    first = draw.choice([0, 1, 101])
    label = draw.choice(["host", "mouse", "ID", "Unnamed: 0", "ring"])
    draft = Draft([label, draw.choice(["worms", "count", "found (n)"])], [])
    if label == "ring":
        draft.causes.append("classes or hosts")
    draft.rows = [[first + i, n] for i, n in enumerate(worms)]
    if draw.random() < 0.2:
        draft.rows.insert(draw.randrange(1, 6), [99, -999])
        for number, row in enumerate(draft.rows, first):
            row[0] = number
        draft.causes.append("-999")
        return draft
    total = draw.choice([None, "", "Total", "Sum:"])
    if draw.random() < 0.4:
        draft.header.insert(0, "site")
        blocks = {"A": draft.rows[:6], "B": draft.rows[6:]}
        draft.rows = []
        for site, block in blocks.items():
            draft.rows += [[site, *row] for row in block]
            if total is not None:
                draft.rows.append([site, total, sum(n for _, n in block)])
    elif total is not None:
        draft.rows.append([total, sum(worms)])
    return draft


def classes(draw, frequencies):
    header = draw.choice([["eggs", "hosts"], ["count", "Freq"], ["eggs", "n"], ["a", "b"]])
    draft = Draft(header, [[*row] for row in enumerate(frequencies)])
    if draw.random() < 0.5:
        draft.rows.reverse()
        if header[0] == "a":
            draft.causes.append("classes or hosts")
    if draw.random() < 0.4:
        draft.rows.append([draw.choice(["", "Total"]), sum(frequencies)])
    shares = draw.choice([None, "column", "brackets"])
    for row in draft.rows if shares else []:
        share = f"{100 * row[1] / sum(frequencies):.1f}"
        row[1:] = [row[1], share + "%"] if shares == "column" else [f"{row[1]} ({share})"]
    if shares == "column":
        draft.header.append("share")
    return draft


def series(draw, sizes):
    first = datetime.date(2023, 12, 27)
    days = [first + datetime.timedelta(i) for i in range(10)]
    weeks = [first + datetime.timedelta(7 * i - 21) for i in range(10)]
    months = [datetime.date(2023 + i // 12, i % 12 + 1, 1) for i in range(6, 16)]
    heading, times, form = draw.choice(
        [("day", range(10), "d"), ("week", weeks, "%G-W%V"), ("week", weeks, "%V")]
        + [("date", days, form) for form in ("%Y-%m-%d", "%Y%m%d", "%m/%d/%y", "%d-%b-%y")]
        + [("month", months, form) for form in ("%Y-%m", "%Y%m", "%b %Y")]
    )
    sign = draw.choice(["", "", "%"])
    rows = [
        [format(t, form), f"{n}{sign}" if sign else n] for t, n in zip(times, sizes, strict=True)
    ]
    draft = Draft([heading, draw.choice(["N", "beetles"])], rows)
    if form == "%V":
        draft.causes.append("time runs back")
    elif draw.random() < 0.3:
        draft.rows.reverse()
    if not sign and draw.random() < 0.3:
        draft.header.append("site")
        draft.rows = [row for t, n in rows for row in ([t, n, "north"], [t, 3 * n, "south"])]
        draft.causes.append('"site"')
    return draft


def written(draw, draft):
    style = draw.choice(["spreadsheet", "pandas", "write.csv", "write.table"])
    separator = " " if style == "write.table" else draw.choice(",;\t")
    from_r = style.startswith("write")
    rows = [draft.header, *draft.rows]
    if style != "spreadsheet":
        step = draw.choice([1, 2])  # as in a subset
        rows = [[str(step * i - (not from_r)), *row] for i, row in enumerate(rows)]
        rows[0][:1] = [] if style == "write.table" else [""]

    def cell(value, heading):
        if from_r and value == "" and not heading:
            return "NA"
        return f'"{value}"' if from_r and isinstance(value, str) else str(value)

    lines = [separator.join(cell(value, row is rows[0]) for value in row) for row in rows]
    above = draw.choice([[], [], ["# from the field book"], ["Survey of May 2024", ""]])
    below = draw.choice([[], [], ["", "Source: the field book"]]) if separator != " " else []
    end = draw.choice(["\n", "\r\n"])
    return (end.join(above + lines + below) + end).encode(
        draw.choice(["utf-8", "utf-8-sig", "utf-16"])
    )


def reaches(reader, table, clean, causes, options=""):
    """Follows the advice, as long as each message names a cause that the table has."""
    done = reader(table, options, code=None)
    assert done.returncode in (0, 2), done.stderr
    if done.answer == clean:
        return True
    named = next((cause for cause in causes if cause in done.stderr), None)
    rest = [cause for cause in causes if cause != named]
    return named is not None and any(
        reaches(reader, table, clean, rest, f"{options} {advice}") for advice in done.advice
    )


@pytest.mark.parametrize("seeds", [40, pytest.param(1500, marks=pytest.mark.long)])
@pytest.mark.parametrize("kind", [hosts, classes, series])
def test_the_clean_answer_or_its_cause(counts, growth, fit_of, worms, sizes, kind, seeds):
    eggs = [40, 22, 13, 8, 5, 3, 2]
    reader, numbers, clean = {
        hosts: (counts, worms, counts.clean),
        classes: (counts, eggs, fit_of(np.repeat(range(7), eggs))),
        series: (growth, sizes, growth.clean),
    }[kind]
    for seed in range(seeds):
        draw = random.Random(seed)
        draft = kind(draw, numbers)
        table = written(draw, draft)
        assert reaches(reader, table, clean, draft.causes), (
            seed,
            table,
            reader(table, code=None).stderr,
        )
