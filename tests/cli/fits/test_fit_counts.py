"""`bracon fit-counts` against published figures, SciPy and mpmath."""

import csv
import io
import json

import mpmath
import numpy as np
import pytest
from scipy import optimize, stats

MITES = [70, 38, 17, 10, 9, 3, 2, 1]


def frequency_table(frequencies, first=0):
    rows = (f"{count},{hosts}\n" for count, hosts in enumerate(frequencies, first))
    return "count,frequency\n" + "".join(rows)


@pytest.fixture
def run(cli, tmp_path):
    def run(table, *arguments, **options):
        (tmp_path / "t.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
        return cli("fit-counts", "t.csv", *arguments, **options)

    return run


@pytest.fixture
def fit(run):
    def fit(table, *arguments):
        (group,) = json.loads(run(table, "--json", *arguments).stdout)["groups"]
        return group

    return fit


def negative_binomial(k, mean):
    return stats.nbinom(k, k / (k + mean))


def test_red_mites_give_the_published_fit(cli, root):
    path = root / "examples" / "red-mites.csv"
    result = json.loads(cli("fit-counts", path, "--json").stdout)
    assert result["format_version"] == 1
    (group,) = result["groups"]
    poisson, binomial = group["poisson"], group["negative_binomial"]
    counts = np.repeat(range(8), MITES)
    assert (group["n"], group["mean"]) == (150, 172 / 150)
    assert group["variance"] == pytest.approx(counts.var(ddof=1))
    assert binomial["k"] == pytest.approx(1.02459, abs=5e-6)  # Bliss and Fisher (1953)

    def loglik(k):
        return negative_binomial(k, 172 / 150).logpmf(counts).sum()

    k, top = binomial["k"], loglik(binomial["k"])
    assert binomial["loglik"] == pytest.approx(top, abs=1e-9)
    assert binomial["aic"] == pytest.approx(4 - 2 * top)
    assert poisson["aic"] == pytest.approx(2 - 2 * stats.poisson.logpmf(counts, 172 / 150).sum())
    drops = [2 * (top - loglik(edge)) for edge in binomial["k_interval"]]
    assert drops == pytest.approx([stats.chi2.ppf(0.95, 1)] * 2)
    curvature = (2 * top - loglik(k + 1e-3) - loglik(k - 1e-3)) / 1e-6
    assert binomial["k_standard_error"] == pytest.approx(curvature**-0.5, rel=1e-4)
    half_tail = stats.chi2.sf(2 * (top - poisson["loglik"]), 1) / 2
    assert group["likelihood_ratio"]["p"] == pytest.approx(half_tail, rel=1e-6, abs=0)

    # From 5 on, single classes expect fewer than five leaves.
    shares = negative_binomial(k, 172 / 150)
    expected = 150 * np.append(shares.pmf(range(5)), shares.sf(4))
    pearson = stats.chisquare([*MITES[:5], 6], expected, ddof=2)
    test = binomial["goodness_of_fit"]
    assert (test["chi_square"], test["p"]) == pytest.approx(tuple(pearson))
    assert sum(row["poisson"] for row in group["classes"]) == pytest.approx(150)
    assert "The counts are aggregated" in cli("fit-counts", path).stdout


@pytest.mark.parametrize(
    ("k", "mean"), [(0.01, 0.2), (0.3, 4), (7, 0.5), (300, 60), (10_000, 0.5), (10_000, 200)]
)
def test_k_is_the_root_of_the_likelihood_equation(fit, k, mean):
    frequencies = np.rint(9e11 * negative_binomial(k, mean).pmf(range(600))).astype(int).tolist()
    with mpmath.workdps(40):
        n = sum(frequencies)
        average = mpmath.mpf(sum(c * f for c, f in enumerate(frequencies))) / n
        above = [(j, hosts) for j in range(600) if (hosts := sum(frequencies[j + 1 :]))]
        root = mpmath.findroot(
            lambda x: sum(hosts / (x + j) for j, hosts in above) - n * mpmath.log1p(average / x),
            (0.99 * k, 1.01 * k),
            solver="anderson",
        )
    assert fit(frequency_table(frequencies))["negative_binomial"]["k"] == pytest.approx(
        float(root), rel=1e-7
    )


@pytest.mark.parametrize("k", [0.01, 1, 10_000])
@pytest.mark.parametrize("flags", [[], ["--zero-truncated"], ["--right-truncated", "12"]])
def test_expected_frequencies_of_a_partial_table_give_k_back(fit, k, flags):
    shares = negative_binomial(k, 6)
    table = frequency_table(np.rint(9e11 * shares.pmf(range(13))).astype(int))
    if "12" not in flags:
        table += f"13+,{round(9e11 * shares.sf(12))}\n"
    binomial = fit(table, *flags)["negative_binomial"]
    assert (binomial["k"], binomial["mean"]) == pytest.approx((k, 6), rel=5e-6)
    assert binomial["hosts_before_truncation"] == pytest.approx(9e11, rel=5e-6)


@pytest.mark.parametrize(
    ("classes", "flags", "seen"),
    [
        ({"0": 70, "1": 38, "2": 17, "3": 10, "4": 9, "5+": 6}, [], (0, np.inf)),
        ({"0": 70, "1": 38, "2-3": 27, "4-7": 15}, [], (0, np.inf)),
        ({"1": 38, "2": 17, "3": 10, "4": 9, "5+": 6}, ["--zero-truncated"], (1, np.inf)),
        ({"0": 70, "1": 38, "2": 17, "3": 10, "4": 6}, ["--right-truncated", "4"], (0, 4)),
    ],
)
def test_partial_tables_agree_with_a_plain_optimiser(fit, classes, flags, seen):
    lows = np.array([int(name[0]) for name in classes])
    highs = np.array([np.inf if name[-1] == "+" else int(name[-1]) for name in classes])

    def loss(log_k, log_mean):
        k, mean = np.exp([log_k, log_mean])
        cdf = stats.nbinom.cdf([[*(lows - 1), seen[0] - 1], [*highs, seen[1]]], k, k / (k + mean))
        chances = cdf[1] - cdf[0]
        return -np.dot(list(classes.values()), np.log(chances[:-1] / chances[-1]))

    best = optimize.minimize(
        lambda x: loss(*x), [0, 0], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-12}
    )
    table = "count,frequency\n" + "".join(f"{name},{hosts}\n" for name, hosts in classes.items())
    binomial = fit(table, *flags)["negative_binomial"]
    assert [binomial["k"], binomial["mean"]] == pytest.approx(np.exp(best.x), rel=1e-5)
    assert binomial["loglik"] == pytest.approx(-best.fun, abs=1e-8)
    edge = np.log(binomial["k_interval"][1])
    profile = optimize.minimize_scalar(lambda m: loss(edge, m), bounds=(-2, 2), method="bounded")
    assert 2 * (profile.fun - best.fun) == pytest.approx(stats.chi2.ppf(0.95, 1), rel=1e-5)


@pytest.mark.parametrize(
    ("table", "flags", "k", "words"),
    [
        (frequency_table([138, 46, 0]), [], None, "underdispersed"),
        ("count\n0\n2\n", [], None, "Poisson limit"),
        ("count\n0\n0\n", [], None, "Every count is 0"),
        ("count\n3\n", [], None, "One host"),
        ("count\n3\n", ["--zero-truncated"], None, "One host"),
        ("count,frequency\n0,9\n1+,4\n", [], None, "Two classes"),
        ("count\n1\n1\n", ["--zero-truncated"], None, "nothing can be estimated"),
        ("count,frequency\n1,90\n2,5\n40,5\n", ["--zero-truncated"], 0, "logarithmic series"),
    ],
)
def test_limits_are_said_in_words(fit, table, flags, k, words):
    group = fit(table, *flags)
    assert group["negative_binomial"]["k"] == k
    said = " ".join(group["sentences"])
    assert words in said
    unknown = "k cannot be estimated" in said or "nothing can be estimated" in said
    assert (group["negative_binomial"]["k_interval"] is None) == unknown
    assert (group["likelihood_ratio"]["p"] is None) == unknown


def test_too_little_of_the_distribution_gives_no_mean(fit):
    group = fit(frequency_table([50, 20, 25, 30]), "--right-truncated", "3")
    assert group["negative_binomial"]["mean"] is None
    assert "without end" in " ".join(group["sentences"])


PER_HOST = np.repeat(range(8), MITES)
ROWS = list(enumerate(MITES))


@pytest.mark.parametrize(
    "table",
    [
        "".join(f"{count}\n" for count in PER_HOST),
        "leaf,mites,side\n" + "".join(f"{i},{n}.0,top\n" for i, n in enumerate(PER_HOST)),
        ",length,mites\n" + "".join(f"{i},{i}.5,{n}\n" for i, n in enumerate(PER_HOST)),
        "".join(f"{count} {hosts}\r" for count, hosts in ROWS),
        "FREQ;Mites\r\n" + "".join(f"{hosts};{count},0\r\n" for count, hosts in ROWS[::-1]),
        "lice,fish\n" + "".join(f"{count},{hosts}\n" for count, hosts in ROWS),
        "mites,count\n" + "".join(f"{count},{hosts}\n" for count, hosts in ROWS) + "Total,150\n",
        frequency_table(MITES).replace(",", "\t").encode("utf-16"),
        frequency_table(MITES).replace("count,frequency", "ハダニ,度数").encode("shift_jis"),
        frequency_table(MITES).replace("count,frequency", "Zahl,Häufigkeit").encode("latin-1"),
    ],
    ids=range(10),
)
def test_evident_tables_need_no_flags(fit, table):
    group = fit(table)
    assert (group["n"], group["mean"]) == (150, 172 / 150)


def test_blank_cells_are_counted_aloud(run):
    done = run("site,mites\na,1\na,\nb,NA\nb,4\n", "--json")
    assert json.loads(done.stdout)["skipped_rows"] == 2
    assert "t.csv:3: skipped 2 rows" in done.stderr


def test_a_doubt_about_the_reading_is_voiced(run):
    assert "for a frequency table, give" in run(",found\n0,70\n1,38\n2,17\n").stderr


def test_groups_are_fitted_apart_and_their_names_stay_text(run):
    table = "count,Site,freq\n0,=1+1,5\n3,=1+1,1\n0,\x1b[2J,2\n8,\x1b[2J,2\n"
    rows = list(csv.DictReader(io.StringIO(run(table, "--by", "site", "--csv").stdout)))
    assert [(row["n"], row["mean"]) for row in rows] == [("6", "0.5"), ("4", "4")]
    assert rows[0]["group"] == "'=1+1"
    assert "\x1b" not in run(table, "--by", "site").stdout
    assert "--by fits groups apart" in run(table).stderr


@pytest.mark.parametrize(
    ("table", "flags", "words"),
    [
        ("count\n1\n-2\n", [], 't.csv:3: "-2" in column "count" is negative'),
        ("count\n1\n2.5\n", [], 't.csv:3: "2.5" in column "count" is fractional'),
        ("eggs,share\n0,0.75\n1,0.25\n", [], 't.csv:2: "0.75" in column "share" is fractional'),
        ("ticks,brood\n3,1\n0,1\n", [], '--column: "ticks" or "brood"'),
        ("day,count\n0,3\n1,5\n2,4\n", [], '--column: "day" or "count"'),
        ("k,spiders,sowbugs\n0,9,3\n1,4,2\n", [], '--frequency: "spiders" or "sowbugs"'),
        ("k,spiders,sowbugs\n0,9,3\n1,4,2\n", ["--column", "k"], '"spiders" or "sowbugs"'),
        ("ticks\n1\n", ["--column", "tikcs"], 'did you mean "ticks"?'),
        ("count\n1e10\n", [], "limit of 1e+09"),
        ("count,frequency\n0,1e12\n1,1e12\n", [], "limit of 1e+12 hosts"),
        ("count,frequency\n0,0\n", [], "no host is left"),
        ("count,frequency\n0,1\n2-5,1\n", ["--right-truncated", "3"], "across a truncation"),
        ("count\n1\n", ["--right-truncated", "-1"], "give a count from 1"),
        ("count\n1\n", ["--json", "--csv"], "give one of them"),
        (b"PK\x03\x04", [], "save the sheet as CSV"),
    ],
)
def test_bad_input_is_refused_with_its_place(run, table, flags, words):
    done = run(table, *flags, code=2)
    assert words in done.stderr
    assert done.stdout == ""


def test_an_absurd_file_is_refused_unread(cli, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(2**36)
    assert "limit of 128 MiB" in cli("fit-counts", "huge.csv", code=2).stderr
