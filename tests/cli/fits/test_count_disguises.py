"""Summaries, codes and frequencies that could pass for hosts, and hosts that resemble them."""

import json

import numpy as np
import pytest

EGGS = {0: 52, 1: 24, 2: 23, 3: 15, 4: 12, 5: 8, 6: 4, 8: 4, 15: 3, 7: 2, 9: 2, 10: 2, 11: 1}
SAMPLE = np.random.default_rng(0).permutation(np.repeat(list(EGGS), list(EGGS.values())))
SITES = dict(zip(["Alder", "Birch", "Cedar"], np.split(SAMPLE, [60, 105]), strict=True))
HOSTS = [(site, n) for site, block in SITES.items() for n in block]
COLUMN = list(zip(SAMPLE))
N, SUM = len(SAMPLE), SAMPLE.sum()


def table(header, rows, *more):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows), *more, ""]).lstrip()


def with_subtotals(sites=SITES, on_top=False):
    rows = []
    for site, block in SITES.items():
        hosts, total = [(site, n) for n in block], [(site, block.sum())] * (site in sites)
        rows += total + hosts if on_top else hosts + total
    return rows


@pytest.mark.parametrize(
    "text",
    [
        table("site,eggs", with_subtotals()),
        table("site,eggs", with_subtotals(), f"Grand Total,{SUM}"),
        table("site,eggs", with_subtotals(), f",{SUM}"),
        table("site,eggs", with_subtotals(on_top=True)),
        table("site,eggs", HOSTS, f"n,{N}"),
        table("site,eggs", HOSTS, f"Hosts examined,{N}"),
        table("site,eggs", HOSTS, "Max,15", f"n,{N}", f"Total,{SUM}"),
    ],
    ids=lambda text: text[-24:],
)
def test_summaries_among_sites_are_left_out(counts, fit_of, text):
    done = counts(text, "--by site")
    groups = json.loads(done.stdout)["groups"]
    assert [[one["n"], one["mean"], one["negative_binomial"]["k"]] for one in groups] == [
        fit_of(block) for block in SITES.values()
    ]
    assert "of totals" in done.stderr


@pytest.mark.parametrize(
    "closing", [["", SUM, N], [SUM, N], [N, SUM], ["", N], ["", SUM, "", N, SUM / N]], ids=str
)
def test_a_summary_below_one_column_is_left_out(counts, fit_of, closing):
    assert counts(table("eggs", COLUMN, *map(str, closing))).answer == fit_of(SAMPLE)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (table("site,eggs", with_subtotals(["Alder", "Cedar"])), 0),
        (table("host,site,eggs", [(i, *row) for i, row in enumerate(with_subtotals(), 1)]), 0),
        (table("eggs", [row[1:] for row in with_subtotals()], str(SUM)), 0),
        (table("site,eggs", HOSTS, "Max,15"), 0),
        (table("eggs", COLUMN, str(N)), 0),
        (table("eggs", COLUMN, "999", "998", "999"), 2),
        (table("eggs", COLUMN, "777", "888", "9999"), 2),
        (table("eggs", COLUMN, "97", "98", "99"), 0),
        (table("eggs", COLUMN, "998"), 0),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_the_advice_leaves_out_what_is_no_host(counts, fit_of, text, code):
    assert fit_of(SAMPLE) in list(counts.advised(text, code=code).values())


def test_a_large_count_does_not_hide_a_code(counts):
    assert counts(table("eggs", COLUMN, "999", "640", "999")).advice == ["--missing=999"]


def shares(whole, digits=None):
    return [(eggs, round(whole * hosts / N, digits)) for eggs, hosts in EGGS.items()]


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        (table("eggs,proportion", shares(1, 9)), 2, "not numbers of hosts"),
        (table("eggs,per mille", sorted(shares(1000))), 2, "not numbers of hosts"),
        (table("eggs,hosts per 1000", sorted(shares(1000))), 2, "not numbers of hosts"),
        (table("eggs,p", shares(1, 3)), 0, "the share of hosts"),
        (table("eggs,hosts", sorted(shares(1000))), 0, "shares per mille"),
        (table(",x", enumerate(np.cumsum(np.bincount(SAMPLE)))), 0, "cumulative"),
        (table("", zip(np.bincount(SAMPLE))), 0, "frequencies of the counts 0, 1, 2"),
        (table("", zip([3, 14, 25, 22, 17, 10, 5, 3, 0, 1])), 0, "frequencies of the counts"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_frequencies_in_another_form_are_named(counts, text, code, words):
    done = counts(text, code=code)
    assert words in done.stderr
    for advice in done.advice:
        assert counts(text, advice).stderr == ""


@pytest.mark.parametrize(("sites", "code"), [(2, 0), (3, 2)])
def test_classes_as_the_row_names_of_a_two_way_table(counts, fit_of, sites, code):
    columns = [np.bincount(block, minlength=16) for block in SITES.values()][:sites]
    text = table(",".join(["", *SITES][: sites + 1]), zip(range(16), *columns, strict=True))
    for options, exit_code in (("", 2), ("--frequency Alder", code)):
        (advice,) = counts(text, options, exit_code).advice
        assert counts(text, advice).answer == fit_of(SITES["Alder"])


@pytest.mark.parametrize("header", ["1,2", "10,20"])
def test_headings_that_look_like_counts(counts, fit_of, header):
    text = table(header, zip(SAMPLE, SAMPLE[::-1], strict=True))
    assert counts(text, "--column 1").advice == ["--header"]
    assert counts(text, "--column 1 --header").answer == fit_of(SAMPLE)
    assert counts(text, "--column 1 --no-header").stderr == ""


@pytest.mark.parametrize("order", [list, sorted, lambda sample: sorted(sample)[::-1]])
@pytest.mark.parametrize(("k", "mean"), [(0.1, 50), (0.3, 10), (0.7, 3), (1, 200)])
def test_long_tails_raise_no_alarm(counts, k, mean, order):
    random = np.random.default_rng(2)
    for hosts in (30, 150):
        sample = order(random.negative_binomial(k, k / (k + mean), hosts))
        done = counts(table("eggs", zip(sample)))
        assert (done.answer[0], done.stderr) == (hosts, "")
        rows = [("ABC"[3 * i // hosts], n) for i, n in enumerate(sample)]
        assert counts(table("site,eggs", rows), "--by site").stderr == ""
