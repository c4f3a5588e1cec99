"""`bracon compare`, held against SciPy on the datasets of the result file."""

import csv
import io
import json

import h5py
import numpy as np
import pytest
from scipy import stats

STUDY = """
model = "host-parasitoid"
seed = 3
replicates = 12
generations = 24
arena.side = 4.0
host = {initial=800, distance=0.3}
parasitoid = {initial=320, distance=0.15}
record.burn_in = 8
[scenarios.control]
"parasitoid.distance" = 0.3
[scenarios.short]
[scenarios.same]
"parasitoid.distance" = 0.3
"""
EPIDEMIC = """
model = "sir"
method = "gillespie"
replicates = 100
duration = 60.0
parameters.gamma = 1.0
initial = {S=199.0, I=1.0}
[sweep]
"""


def run(cli, text, *settings):
    (cli.folder / "study.toml").write_text(text)
    cli("run", "study.toml", "-o", "out.h5", "--force", "-q", *(f"--set={s}" for s in settings))


def compared(cli, *flags):
    whole = json.loads(cli("compare", "out.h5", "--json", *flags).stdout)
    return whole, {(row["scenario"], row["measure"]): row for row in whole["comparisons"]}


def said(cli, *flags):
    return " ".join(cli("compare", "out.h5", *flags).stdout.split())


def levels(cli, name="hosts", first=8):
    with h5py.File(cli.folder / "out.h5") as result:
        return result[name][:, :, first:].mean(-1)


@pytest.mark.parametrize("burn_in", [8, 15])
def test_means_are_compared_by_the_paired_t(cli, burn_in):
    run(cli, STUDY)
    row = compared(cli, f"--burn-in={burn_in}")[1][1, "hosts"]
    control, short, _ = levels(cli, first=burn_in)
    test = stats.ttest_rel(short, control)
    assert (row["baseline"], row["paired"]) == (0, True)
    assert row["difference"] == pytest.approx(np.mean(short - control))
    assert row["interval"] == pytest.approx(list(test.confidence_interval()))
    assert row["p"] == pytest.approx(test.pvalue)


def test_other_seeds_are_not_paired(cli):
    run(cli, STUDY, "scenarios.short.seed=4")
    whole, rows = compared(cli)
    control, short, _ = levels(cli)
    assert rows[1, "hosts"]["paired"] is False
    assert rows[1, "hosts"]["p"] == pytest.approx(
        stats.ttest_ind(short, control, equal_var=False)[1]
    )
    assert "The seed is not the baseline's in short" in " ".join(whole["notes"])


def test_every_measure_differs_as_the_summaries_do(cli):
    run(cli, STUDY)
    whole, rows = compared(cli)
    control, short, _ = json.loads(cli("summary", "out.h5", "--json").stdout)["scenarios"]
    for name in {measure["name"] for measure in whole["measures"]} - {"over_limit"}:
        row = rows[1, name]
        expected = short["measures"][name]["value"] - control["measures"][name]["value"]
        assert row["difference"] == pytest.approx(expected), name
        low, high = row["interval"]
        assert low <= expected <= high, name
        assert (row["p"] < 0.05) == (low > 0 or high < 0), name
    assert (rows[1, "k"]["verdict"], rows[1, "cv2"]["verdict"]) == ("lower", "higher")
    assert (rows[2, "k"]["verdict"], rows[2, "k"]["interval"]) == ("identical", [0, 0])
    # Twelve replicates that agree do not show that the chances are equal.
    assert rows[2, "persistence"]["verdict"] == "not_detected"
    assert rows[2, "persistence"]["interval"][1] > 0.2


def test_verdicts_follow_holms_rule_over_the_chosen_measures(cli):
    run(cli, STUDY)
    for choice in "hosts", "hosts,parasitoids,k,modulus,period":
        whole, rows = compared(cli, "--measure", choice)
        ranked = sorted(rows.values(), key=lambda row: row["p"])
        assert whole["tests"] == len(ranked) == 2 * len(choice.split(","))
        steps = [row["p"] * (len(ranked) - i) for i, row in enumerate(ranked)]
        adjusted = np.minimum(np.maximum.accumulate(steps), 1)
        assert [row["p_adjusted"] for row in ranked] == pytest.approx(adjusted)
        assert [row["verdict"] in ("higher", "lower") for row in ranked] == list(adjusted < 0.05)
    assert compared(cli, "--measure=k,inverse_k")[0]["tests"] == 2


def test_a_name_is_the_baseline_at_equal_swept_values(cli):
    run(cli, STUDY, "host.r=[0.8,1.0]", "replicates=3")
    for flags, pairs in [
        ([], [(2, 0), (3, 1), (4, 0), (5, 1)]),
        (["--baseline=short"], [(0, 2), (1, 3), (4, 2), (5, 3)]),
        (["--baseline=3"], [(0, 3), (1, 3), (2, 3), (4, 3), (5, 3)]),
    ]:
        rows = compared(cli, "--measure=hosts", *flags)[0]["comparisons"]
        assert [(row["scenario"], row["baseline"]) for row in rows] == pairs
        assert all(row["few"] for row in rows)
    assert "fewer than 8 replicates" in said(cli)


def test_text_and_csv_call_scenarios_by_name(cli):
    run(cli, STUDY)
    words = said(cli, "--measure=k,persistence")
    assert "In short: lower in k; no difference detected in persistence." in words
    assert words.index("In short") < words.index("short minus control")
    table = list(csv.DictReader(io.StringIO(cli("compare", "out.h5", "--csv").stdout)))
    rows = compared(cli)[0]["comparisons"]
    assert (table[0]["name"], table[0]["baseline_name"]) == ("short", "control")
    assert [[float(line["low"]), float(line["high"])] for line in table] == [
        row["interval"] for row in rows
    ]


def test_k_at_the_poisson_limit_is_still_compared(cli):
    uniform = '{"parasitoid.dispersal"="uniform", "parasitoid.area"=1.0, "parasitoid.initial"=20}'
    run(cli, STUDY, f"scenarios.control={uniform}", "record.burn_in=0")
    rows = compared(cli)[1]
    assert rows[1, "inverse_k"]["baseline_value"] == 0  # attacks are binomial
    assert rows[1, "k"]["difference"] is None
    assert rows[1, "k"]["verdict"] == "lower"
    assert rows[1, "k"]["interval"] != [None, None]
    assert rows[1, "inverse_k"]["interval"][0] > 0
    assert "(any)" not in said(cli)


def test_unknown_fates_give_bounds_and_no_verdict(cli):
    run(cli, STUDY, "scenarios.short.limits.population=1200", "scenarios.short.host.r=2.0")
    rows = compared(cli)[1]
    assert rows[1, "over_limit"]["difference"] == 1
    row = rows[1, "persistence"]
    assert (row["difference"], row["verdict"]) == (None, "not_detected")
    assert row["bounds"] == [-row["baseline_value"], 1 - row["baseline_value"]]
    assert rows[1, "hosts"]["verdict"] == "unknown"


def test_major_outbreaks_are_compared_only_where_there_are_two_modes(cli):
    run(cli, EPIDEMIC + '"parameters.beta" = [0.01, 0.02]')
    rows = compared(cli)[1]
    with h5py.File(cli.folder / "out.h5") as result:
        low, high = result["R"][:, :, -1] >= 21
    assert rows[1, "p_major"]["difference"] == pytest.approx(high.mean() - low.mean())
    mcnemar = (high.sum() - low.sum()) ** 2 / np.sum(high != low)
    assert rows[1, "p_major"]["p"] == pytest.approx(stats.chi2.sf(mcnemar, 1))
    assert rows[1, "major_final_size"]["verdict"] == "higher"

    run(cli, EPIDEMIC + '"parameters.beta" = [0.002, 0.004]')
    assert "major" not in said(cli)


def test_deterministic_differences_are_exact(cli):
    run(cli, 'model = "geometric"\ngenerations = 1\ninitial.N = 10.0', "parameters.r=[1.0,3.0]")
    row = compared(cli)[1][1, "N"]
    means = levels(cli, "N", 0)[:, 0]
    assert row["difference"] == pytest.approx(means[1] - means[0])
    assert (row["interval"], row["p"], row["verdict"]) == (None, None, "higher")
    assert "95%" not in said(cli)


def test_bad_requests_are_refused(cli):
    run(cli, STUDY, "replicates=1")
    assert "a test needs two replicates" in said(cli)
    for flags, message in [
        ("--baseline shrot", 'did you mean "short"'),
        ("--baseline 3", "choose from 0 to 2"),
        ("--measure persistance", 'did you mean "persistence"'),
        ("--json --csv", "choose one"),
        ("--burn-in -1", "not a time"),
    ]:
        done = cli("compare", "out.h5", *flags.split(), code=2)
        assert message in done.stderr
        assert not done.stdout
    run(cli, STUDY, "replicates=1", "scenarios={}")
    assert "nothing to compare" in cli("compare", "out.h5", code=2).stderr
