"""Counts as people write them: the evident reading, or both readings with their options."""

import json

import numpy as np
import pytest

EGGS = [40, 22, 13, 8, 5, 3, 2]
CLASSES = list(enumerate(EGGS))
WORMS = [0, 3, 0, 1, 7, 0, 2, 0, 12, 1, 0, 4]
HOSTS = list(enumerate(WORMS, 1))


def lines(header, rows, *more):
    return "".join(f"{line}\n" for line in [header, *(",".join(map(str, r)) for r in rows), *more])


def by_site(subtotal, first=False):
    rows = []
    for site, hosts in (("A", HOSTS[:6]), ("B", HOSTS[6:])):
        block = [(site, *host) for host in hosts]
        total = [(subtotal.format(site=site), sum(n for _, n in hosts))]
        rows += total + block if first else block + total
    return lines("site,host,worms", rows)


@pytest.fixture(scope="module")
def eggs(fit_of):
    return fit_of(np.repeat(range(7), EGGS))


@pytest.mark.parametrize(
    ("table", "options", "said"),
    [
        ("cases/clean-hosts.csv", "", ""),
        ("cases/r-one-column.txt", "", ""),
        ("cases/r-subset.txt", "", ""),
        ("cases/pandas-unnamed.csv", "", ""),
        ("cases/ids-from-0.csv", "", ""),
        ("cases/total-unlabelled.csv", "", ":14: skipped 1 line of totals"),
        ("cases/subtotals.csv", "", ":8: skipped 2 lines of totals"),
        ("cases/years-as-names.csv", "--column 1", ":1: took this line for the header"),
        ("cases/years-as-names.csv", "--column 2019", ":1: took this line for the header"),
        (lines("site,2019,2020", [("a", n, 1) for n in WORMS]), "--column 2019", "header"),
        (lines("site,2024-05-01", [("a", n) for n in WORMS]), "", "header"),
        (lines("2019", zip(WORMS)), "", "header"),
        (lines("#,worms", HOSTS), "", ""),
        (lines("Bird no.,count", enumerate(WORMS)), "", ""),
        (lines("host,worms,share", [(*host, f"{host[1] / 0.3:.0f}%") for host in HOSTS]), "", ""),
        (by_site("{site} Total,"), "", "2 lines of totals"),
        (by_site("Subtotal {site},") + "Grand Total,,30\n", "", "3 lines of totals"),
        (by_site("{site},"), "", "2 lines of totals"),
        (by_site(",") + ",,30\n", "", "3 lines of totals"),
        (by_site("{site},", first=True), "", "2 lines of totals"),
        (lines("host,worms", [("All", 30), *HOSTS]), "", "1 line of totals"),
        (lines("host,worms", HOSTS, ",30", ",2.5"), "", "2 lines of totals"),
        (lines("host,worms", HOSTS, "Total worms:,31", "Mean,2.5", "SD,3.7"), "", "3 lines"),
        (lines("host,worms", HOSTS, "Razem,30", "Prevalence,58%"), "", "2 lines of totals"),
        (lines("host,worms", [(f"m{i}", n) for i, n in HOSTS], "Razem,30"), "", "1 line of totals"),
        (lines("host,worms", [*HOSTS[:6], ("Site A", 11), *HOSTS[6:]]), "", ":8: skipped 1 line"),
        (lines("worms,host", [(n, i) for i, n in HOSTS], "30,"), "", "1 line of totals"),
        (lines("worms,host", [(n, i) for i, n in HOSTS], "30,total"), "", "1 line of totals"),
        (lines("tank,worms", [(i // 7, n) for i, n in HOSTS]), "--column worms", "--by tank"),
        (lines("worms", zip(WORMS), "30"), "", "1 line of totals"),
        (lines("host,worms", HOSTS, ",30", ",12"), "", "2 lines of totals"),
        (lines("host,worms", sorted(HOSTS, key=lambda host: host[1])), "", ""),
        (lines(",count", enumerate(WORMS)), "", ""),
        (lines("2019.0,2020.0", [(n, 1) for n in WORMS]), "--column 1", "header"),
        (lines("site;worms", [[f"{i};a;{n}"] for i, n in HOSTS]), "", "taken for row names"),
    ],
    ids=lambda value: value[:24],
)
def test_evident_tables_of_hosts(counts, table, options, said):
    done = counts(table, options)
    assert done.answer == counts.clean
    assert said in done.stderr if said else done.stderr == ""


@pytest.mark.parametrize("program", ["r", "pandas", "workbooks"])
def test_what_programs_write(counts, tables, program):
    paths = sorted(tables.glob(f"{program}/hosts-*"))
    assert paths
    for path in paths:
        assert counts(f"{program}/{path.name}").answer == counts.clean, path.name


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("cases/n-and-percent.csv", ""),
        ("cases/descending.csv", ""),
        ("cases/descending.csv", "--column eggs"),
        (
            lines("eggs,n", [(c, f"{n} ({n / 0.93:.0f}%)") for c, n in CLASSES], "Total,93 (100%)"),
            "",
        ),
        (lines("No. of hosts,eggs", [(n, c) for c, n in CLASSES[::-1]]), ""),
        (lines("eggs,hosts,%", [(c, n, round(n / 0.93)) for c, n in CLASSES], ",93,100"), ""),
        (lines("eggs,n,Frequency (%)", [(c, n, round(n / 0.93)) for c, n in CLASSES]), ""),
        (lines("eggs,f,cumulative", [(c, n, sum(EGGS[: c + 1])) for c, n in CLASSES]), ""),
        (lines("mouse,cages", CLASSES), ""),
        (lines(",count", CLASSES), ""),  # value_counts() of pandas, also ascending and reset
        (lines(",count", CLASSES[::-1]), ""),
        (lines("index,count", CLASSES), ""),
        (lines('"","x"', [(f'"{c}"', n) for c, n in CLASSES]), ""),  # c(table(eggs)) in R
        (lines("eggs,hosts", [CLASSES[i] for i in (3, 0, 5, 1, 6, 2, 4)]), "--column eggs"),
        (lines("eggs hosts", [[f"{c} {n} ({n / 0.93:.1f}%)"] for c, n in CLASSES]), ""),
    ],
    ids=lambda value: value[:24],
)
def test_evident_tables_of_classes(counts, eggs, table, options):
    assert counts(table, options).answer == eggs


@pytest.mark.parametrize("options", ["", "--column eggs"])
def test_classes_from_1(counts, options):
    done = counts("cases/from-1.csv", options)
    assert done.answer[:2] == [53, pytest.approx(119 / 53)]
    assert "--zero-truncated" in done.stderr


@pytest.mark.parametrize("first", ["<5", "≤4", "4 or fewer", "less than 5", '"[0,5)"', "0 to 4"])
def test_a_class_that_is_open_below(counts, tables, first):
    table = (tables / "cases/less-than.csv").read_text()
    for options, plain in (("", "0-4"), ("--zero-truncated", "1-4"))[: 2 - first.startswith("0")]:
        expected = counts(table.replace("<5", plain), options).answer
        assert counts(table.replace("<5", first), options).answer == expected
        assert expected[0] == 91


@pytest.mark.parametrize(
    ("table", "options", "code", "rows_are"),
    [
        (lines("ring,found", enumerate(WORMS)), "", 2, "hosts"),
        (lines("ring,worms", HOSTS), "", 2, "hosts"),
        (lines("a,b", CLASSES[::-1]), "", 2, "classes"),
        (lines("a,b", CLASSES[::-1]), "--column a", 2, "classes"),
        (lines(",found", CLASSES), "", 0, "classes"),
        (lines("burden,fish", CLASSES[::-1]), "", 0, "classes"),
        (lines("individual,Frequency", HOSTS), "", 2, "hosts"),
        (lines("host,worms", HOSTS, "13,32767"), "", 2, "hosts"),
        (lines("host,worms", HOSTS, "13,-1", "14,999"), "--missing=-1", 2, "hosts"),
        (lines("eggs,hosts", CLASSES), "--column hosts", 0, "classes"),
        (lines("it's $x,b c", CLASSES[::-1]), "", 2, "classes"),
        (lines("ring,worms", enumerate(sorted(WORMS, reverse=True))), "", 0, "hosts"),
        (lines("host,worms", HOSTS, ",31"), "", 0, "hosts"),
        (lines("host,worms", HOSTS, "13,30"), "", 0, "hosts"),
        (lines("worms", zip([*WORMS[:6], 11, *WORMS[6:], 19])), "", 0, "hosts"),
        (lines("0", zip(WORMS)), "", 0, "hosts"),
        (lines("host,worms", HOSTS, "13,-999"), "", 2, "hosts"),
        (lines("host,worms", HOSTS, "13,999"), "", 2, "hosts"),
        (lines("host,worms", HOSTS, "13,99"), "", 0, "hosts"),
        (lines("host,worms", HOSTS, "13,-"), "", 2, "hosts"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_in_doubt_the_advice_leads_to_the_answer(counts, eggs, table, options, code, rows_are):
    answers = counts.advised(table, options, code)
    assert None not in answers.values()
    assert (eggs if rows_are == "classes" else counts.clean) in list(answers.values())


@pytest.mark.parametrize("header", ["x,y", "count,number", "ticks,sheep"])
def test_sparse_frequencies_from_0_are_classes_under_any_heading(counts, header):
    random = np.random.default_rng(1)
    for with_gaps in (True, False) * 4:
        sample = np.append(random.negative_binomial(1, 0.2, 19), 0)
        rows = [row for row in enumerate(np.bincount(sample)) if row[1] or not with_gaps]
        assert counts(lines(header, rows)).answer[:2] == pytest.approx([20, sample.mean()])


def test_a_named_column_that_is_in_order_by_chance_holds_counts(counts):
    done = counts("age,worms\n3,5\n5,4\n4,3\n2,2\n3,0\n", "--column worms")
    assert done.answer[:2] == [5, 2.8]
    assert "warning" in done.stderr


def test_numbers_that_may_be_headings(counts):
    table = lines("50,100", zip(WORMS, WORMS, strict=True))
    assert counts(table, "--column 50", code=2).advice == ["--header"]
    assert counts(table, "--column 1").advice == ["--header"]
    assert counts(table, "--column 50 --header").answer == counts.clean


def test_a_label_at_the_top_of_its_block_holds_for_the_block(counts):
    table = lines("site,worms", [({1: "A", 7: "B"}.get(i, ""), n) for i, n in HOSTS])
    assert counts(table).advice == ["--by site"]
    groups = json.loads(counts(table, "--by site").stdout)["groups"]
    assert [(group["group"], group["n"] * group["mean"]) for group in groups] == [
        ("A", pytest.approx(11)),
        ("B", pytest.approx(19)),
    ]


def test_a_reading_can_be_overruled(counts):
    assert counts.advised(lines(",count", CLASSES))["--per-host --column count"][0] == 7
    assert counts("cases/total-unlabelled.csv", "--totals keep").answer[0] == 13
    assert counts("cases/years-as-names.csv", "--no-header --column 1").answer[0] == 13
    assert counts("cases/descending.csv", "--per-host --column eggs").answer[0] == 7
    assert counts(lines("host,worms", HOSTS, "13,999"), "--missing none").answer[0] == 13


@pytest.mark.parametrize(
    ("table", "options", "hosts"),
    [
        ("worms\n1\n2\n3\n", "", 3),
        ("site,worms\nA,1\n,2\n,3\nB,0\n,4\n,4\n", "", 6),  # a label only where it changes
        ("fence,worms\ntotal,1\nnone,2\ntotal,3\nnone,9\n", "", 4),
        ("state,worms\nND,1\nMN,2\nSD,7\n", "", 3),
        ("host,worms,note\n1,4,\n2,0,\n3,9,total loss\n", "", 3),
        ("plot,hosts,eggs\n1,9,3\n2,4,0\n3,7,11\n4,2,5\n5,6,8\n", "--column eggs", 5),
        ("worms\n2019\n0\n3\n", "", 3),
    ],
)
def test_rows_that_only_resemble_totals_or_headings_stay(counts, table, options, hosts):
    assert counts(table, options).answer[0] == hosts


@pytest.mark.parametrize(
    ("table", "options", "code", "words"),
    [
        ("cases/percent-header.csv", "", 2, "percentages, which are not numbers of hosts"),
        ("cases/percent-header.csv", "--column 1 --frequency 2", 2, "percentages"),
        ("eggs,hosts\n0,60%\n1,30%\n2,10%\n", "", 2, "percentages"),
        ("eggs,pct\n3,5\n2,10\n1,25\n0,60\n", "--column eggs", 2, "percentages"),
        ("eggs,hosts\n0,60\n1,30\n2,10\n", "", 0, "adds up to 100"),
        ("eggs,cumulative\n0,6\n1,9\n2,10\n", "", 2, "is cumulative"),
        ("eggs,hosts\n0,6\n1,9\n2,11\n3,12\n4,13\n", "", 0, "if it is cumulative"),
        ("eggs,freq\n,%\n0,43\n1,24\n2,14\n", "", 2, "percentages"),
        ('"","0","1","2","3"\n"1",40,22,13,8\n', "", 2, "each class has a row"),
        ("0 3 0 1 7 0 2\n", "", 2, "each host has a row"),
        ("eggs,hosts\nfew,70\n5-9,12\n10-14,6\n>14,3\n", "", 2, ':2: "few" in column "eggs"'),
        ("eggs,hosts\n0-4,70\n2024-05-09,12\n>9,3\n", "", 2, "spreadsheets make dates of classes"),
        ("eggs,hosts\n0-5,70\n5-10,12\n>10,3\n", "", 0, "two classes include the count 5"),
        (lines("eggs,hosts", [(c, f"{n}/93") for c, n in CLASSES]), "", 2, '"40/93"'),
        ("eggs,0,1,2,3\nhosts,40,22,13,8\n", "", 2, "transpose"),
        ('worms\n"2" 3\n1\n4\n', "", 2, ":2:"),
        ("worms\n1,0\n2,3\n3,0\n4,1\n", "", 2, "comma stands between two cells"),
        (lines("eggs,tally", CLASSES * 2), "--column eggs", 0, "--frequency tally"),
        ("cases/subtotals.csv", "", 0, "give --by site"),
        ("eggs,hosts\n0,9\n1,4\n0,7\n1,2\n", "--column eggs", 0, "--frequency hosts"),
    ],
)
def test_what_could_change_the_answer_is_named(counts, table, options, code, words):
    assert words in counts(table, options, code).stderr
