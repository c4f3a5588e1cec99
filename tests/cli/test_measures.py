"""The one list of measures, and the table and findings that a summary opens with."""

import csv
import io
import json

import h5py
import numpy as np
import pytest

STUDY = """
model = "host-parasitoid"
replicates = 8
generations = 24
arena.side = 4.0
host = {initial=800, distance=0.3}
parasitoid = {initial=320, distance=0.15}
record.burn_in = 8
"""
NAMED = STUDY + '[scenarios.short]\n[scenarios.long]\n"parasitoid.distance" = 0.3\n'
EPIDEMIC = """
model = "sir"
method = "gillespie"
replicates = 100
duration = 60.0
parameters = {beta=0.01, gamma=1.0}
initial = {S=199.0, I=1.0}
"""


def run(cli, text, *settings):
    (cli.folder / "study.toml").write_text(text)
    flags = [f"--set={setting}" for setting in settings]
    return cli("run", "study.toml", "-o", "out.h5", "--force", "--threads=1", *flags).stdout


def summary(cli, *flags):
    return json.loads(cli("summary", "out.h5", "--json", *flags).stdout)


def table(cli, *flags):
    return list(csv.DictReader(io.StringIO(cli("summary", "out.h5", "--csv", *flags).stdout)))


def test_measures_are_the_figures_of_the_sections(cli):
    run(cli, STUDY)
    whole = summary(cli)
    (scenario,) = whole["scenarios"]
    assert [measure["name"] for measure in whole["measures"]] == list(scenario["measures"])
    for name, section, field in [
        ("hosts", scenario["series"]["hosts"], "mean"),
        ("persistence", scenario["coexistence"], "probability"),
        ("persistence_hosts", scenario["persistence"]["hosts"], "probability"),
        ("cv2", scenario["aggregation"], "cv2"),
        ("k", scenario["aggregation"], "k"),
        ("modulus", scenario["stability"], "modulus"),
        ("period", scenario["stability"], "period"),
    ]:
        assert scenario["measures"][name]["value"] == pytest.approx(section[field]), name
        assert scenario["measures"][name]["interval"] == pytest.approx(section[f"{field}_interval"])


def test_every_measure_is_documented(cli, root):
    page = (root / "docs" / "summary.md").read_text()
    for text in STUDY, (root / "examples" / "epidemic.toml").read_text():
        run(cli, text, "replicates=1")
        for measure in summary(cli)["measures"]:
            name = measure["name"].replace("hosts", "NAME").replace("parasitoids", "NAME")
            assert f"`{name}`" in page or f"mean_{measure['name']}" in measure["aliases"]


def test_csv_takes_a_choice_of_measures(cli):
    run(cli, NAMED)
    rows = table(cli, "--measure=k,mean_hosts", "--measure=persistence")
    assert len(rows[0]) < 24
    assert [row["name"] for row in rows] == ["short", "long"]
    for row, scenario in zip(rows, summary(cli)["scenarios"], strict=True):
        assert [float(row["k_low"]), float(row["k_high"])] == scenario["aggregation"]["k_interval"]
        assert float(row["mean_hosts"]) == scenario["series"]["hosts"]["mean"]
    assert [row["name"] for row in table(cli, "--scenario=long")] == ["long"]
    assert "Choose from hosts," in cli("summary", "out.h5", "--measure=size", code=2).stderr


@pytest.mark.parametrize(
    ("text", "name", "half_width"),
    [
        (STUDY, "k", 0.05),
        (STUDY, "sd_log_hosts", 0.02),
        (STUDY, "modulus", 0.04),
        (EPIDEMIC, "p_major", 0.07),
        (EPIDEMIC, "major_final_size", 4.0),
    ],
    ids=lambda value: "" if "\n" in str(value) else str(value),
)
def test_precision_watches_any_measure(cli, text, name, half_width):
    precision = f'precision={{statistic="{name}", half_width={half_width}, least=8, batch=4}}'
    run(cli, text, "replicates=1000", precision)
    (scenario,) = summary(cli)["scenarios"]
    assert 8 < scenario["replicates"]["finished"] < 1000
    # The k that is watched is one Newton step from that of the first look.
    slack = 1.05 if name == "k" else 1
    assert np.ptp(scenario["measures"][name]["interval"]) / 2 <= half_width * slack


@pytest.mark.parametrize(
    "settings",
    [[], ["host.r=[0.8,1.0]"], ["host.r=[0.8,1.0,1.2]"], ["host.r={from=0.5,to=1.5,count=15}"]],
)
@pytest.mark.parametrize("text", [STUDY, NAMED], ids=["plain", "named"])
def test_a_run_ends_in_one_screen_and_the_summary_opens_with_it(cli, text, settings):
    ending = run(cli, text, *settings).splitlines()
    assert len(ending) <= 45
    assert max(map(len, ending)) <= 100
    assert cli("summary", "out.h5").stdout.splitlines()[: len(ending) - 2] == ending[:-2]
    assert "persistence" in "".join(ending[:12])
    assert ("short" in "".join(ending[:6])) == (text is NAMED)


def test_a_wide_design_is_shortened_to_fit(cli):
    ranges = (
        '"host.r"={from=0.5,to=1.5}, "host.K"={from=80,to=120}, "host.distance"={from=0.2,to=0.4}'
    )
    ending = run(cli, NAMED, f'design={{kind="sobol", count=16, {ranges}}}', "replicates=2")
    opening = ending.split("\n\n")[1].splitlines()
    assert len(opening) <= 24
    assert max(map(len, opening)) <= 100
    assert "These are 12 of the 32 scenarios" in opening[-1]
    assert "Series are means from generation 8 to 24" in ending


@pytest.mark.parametrize(
    ("r", "attractor"),
    [(2.5, "equilibrium at N = 60"), (3.2, "cycle of period 2"), (3.9, "chaos")],
)
def test_a_deterministic_run_names_its_attractor_and_has_no_intervals(cli, r, attractor):
    ending = run(cli, 'model = "logistic-map"', f"parameters.r={r}", "replicates=2")
    assert f"attractor: {attractor}" in ending
    assert "95%" not in cli("summary", "out.h5").stdout
    (scenario,) = summary(cli)["scenarios"]
    assert scenario["attractor"] == table(cli)[0]["attractor"]
    assert scenario["measures"]["N"]["interval"] is None
    assert scenario["measures"]["N"]["few"] is False


def test_outbreaks_under_way_give_lower_bounds(cli):
    ending = run(cli, EPIDEMIC, "duration=2.0")
    (scenario,) = summary(cli)["scenarios"]
    with h5py.File(cli.folder / "out.h5") as result:
        infectious, sizes = result["I"][0, :, -1], 200 - result["S"][0, :, -1]
    major, undecided = sizes >= 21, (sizes < 21) & (infectious > 0)
    found = scenario["measures"]["p_major"]
    assert found["value"] is None
    assert found["bounds"] == pytest.approx([major.mean(), (major | undecided).mean()])
    assert scenario["measures"]["major_final_size"]["lower_bound"] is True
    assert "still under way" in ending
