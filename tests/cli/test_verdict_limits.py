"""Findings claim no more than the replicates behind them show."""

import csv
import io
import json

import h5py
import numpy as np
import pytest
from scipy import optimize, stats

OUTBREAKS = """
model = "spatial-sir"
seed = 14
replicates = 100
duration = 100.0
method = "exact"
arena.side = 20.0
population = {size=400, infectious=1, start="centre"}
movement.kind = "none"
infection.beta = 3.0
[scenarios.mixed]
infection.kernel = "global"
[scenarios.local]
infection.radius = 2.0
"""
HOSTS = """
model = "host-parasitoid"
replicates = 8
generations = 12
arena.side = 3.0
host = {initial=450, distance=0.3}
parasitoid = {initial=180, distance=0.3}
record.burn_in = 4
"""


def run(cli, text, *settings):
    (cli.folder / "study.toml").write_text(text)
    cli("run", "study.toml", "-o", "out.h5", "--force", "-q", *(f"--set={s}" for s in settings))


def answer(cli, command, *flags):
    return json.loads(cli(command, "out.h5", "--json", *flags).stdout)


def differences(cli, measures):
    rows = answer(cli, "compare", f"--measure={measures}")["comparisons"]
    return {row["measure"]: row for row in rows}


def stored(cli, name):
    with h5py.File(cli.folder / "out.h5") as file:
        return file[name][:]


@pytest.mark.parametrize("duration", [2, 5, 12])
def test_stopping_early_reverses_no_verdict(cli, duration):
    measures = "outbreak_duration,final_size,peak,peak_time,major_final_size,major_duration"
    run(cli, OUTBREAKS)
    whole = differences(cli, measures)
    assert not any(row["unfinished"] for row in whole.values())
    assert whole["final_size"]["verdict"] == "lower"
    run(cli, OUTBREAKS, f"duration={duration}")
    early = differences(cli, measures)
    for name, row in early.items():
        if row["verdict"] in ("higher", "lower"):
            assert (row["verdict"] == "higher") == (whole[name]["difference"] > 0), name

    under_way = np.isnan(stored(cli, "outbreak_duration"))
    row = early["outbreak_duration"]
    assert (row["verdict"], row["difference"], row["p"]) == ("unknown", None, None)
    assert row["left_out"] == under_way.sum() > 0
    measure = answer(cli, "summary")["scenarios"][1]["measures"]["outbreak_duration"]
    assert (measure["value"], measure["left_out"]) == (None, under_way[1].sum())

    sizes = stored(cli, "final_size").astype(float)
    low, high = stats.ttest_rel(sizes[1], sizes[0]).confidence_interval()
    room = ((400 - sizes) * under_way).mean(axis=1)
    assert early["final_size"]["interval"] == pytest.approx([low - room[0], high + room[1]])


def test_a_front_is_not_compared_with_none(cli):
    run(cli, OUTBREAKS, "replicates=8")
    row = differences(cli, "front")["front"]
    assert (row["baseline_value"], row["verdict"]) == (None, "unknown")
    assert row["value"] == pytest.approx(stored(cli, "front")[1].mean())


def test_the_well_mixed_size_is_set_against_outbreaks_that_take_off(cli):
    run(cli, OUTBREAKS, "infection.beta=1.2")
    outbreak = answer(cli, "summary")["scenarios"][0]["outbreak"]
    sizes = stored(cli, "final_size")[0]
    size = optimize.brentq(lambda z: 400 - z - 399 * np.exp(-1.2 * z / 400), 2, 400)
    assert not outbreak["two_modes"]
    assert "against" not in outbreak["finding"]
    assert f"would take off and reach {size:.4g}; here" in outbreak["finding"]
    assert f"with a mean of {sizes[sizes >= 41].mean():.4g}" in outbreak["finding"]

    run(cli, OUTBREAKS, "replicates=8", "population.infectious=20")
    assert "against" in answer(cli, "summary")["scenarios"][0]["outbreak"]["finding"]


def test_one_mode_is_marked_in_every_format(cli):
    run(cli, OUTBREAKS, "infection.beta=0.2")
    for measures in ("major_final_size", "p_major,major_final_size"):
        table = cli("summary", "out.h5", "--csv", f"--measure={measures}").stdout
        assert [row["one_mode"] for row in csv.DictReader(io.StringIO(table))] == ["true"] * 2
    assert differences(cli, "p_major")["p_major"]["one_mode"] is True
    assert "not detected in either scenario." in " ".join(answer(cli, "summary")["findings"])


IMPORTED = """
model = "equations"
method = "gillespie"
replicates = 200
duration = 400.0
transitions = ["S -> I at 0.6 * S * I / 1000", "I -> R at 0.2 * I"]
events = ["S -> I if chance(0.15) on 0", "S -> R if chance(p) on 0", "I -> R if chance(q) on 0"]
parameters = {p = 0, q = 0.99}
initial = {S = 1000, I = 0, R = 0}
[scenarios.none]
[scenarios.campaign]
parameters = {p = 0.7, q = 0}
"""


def test_major_has_one_meaning_on_both_sides(cli):
    """All pass 10% at once. Without the campaign most go on to over 900; with it none can."""
    run(cli, IMPORTED)
    none, campaign = (one["outbreak"] for one in answer(cli, "summary")["scenarios"])
    assert (none["two_modes"], campaign["two_modes"], campaign["p_major"]) == (True, False, 1)
    line = none["groups"]["threshold"]
    shares = (stored(cli, "final_size") >= line).mean(axis=1).ravel()
    found = differences(cli, "p_major,major_final_size")
    row = found["p_major"]
    assert [row["baseline_value"], row["value"]] == pytest.approx(shares)
    assert row["verdict"] == "lower"
    assert f"a final size of {line} or more" in row["note"]
    assert found["major_final_size"]["p"] is None
    (back,) = answer(cli, "compare", "--measure=p_major", "--baseline=campaign")["comparisons"]
    assert back["difference"] == pytest.approx(-row["difference"])
    assert "There is one test" in cli("compare", "out.h5", "--measure=p_major").stdout

    run(cli, IMPORTED, "replicates=8", "scenarios.campaign.record.major_share=0.5")
    row = differences(cli, "p_major")["p_major"]
    assert (row["p"], row["verdict"]) == (None, "unknown")


def test_a_range_says_which_scenarios_it_counts(cli):
    run(cli, OUTBREAKS, "infection.beta=[0.2,2.5,4.0]", "scenarios.local.infection.radius=0.3")
    said = " ".join(answer(cli, "summary")["findings"])
    assert "Counting only 2 scenarios (1-2), the chance of a major outbreak ranges from" in said


def test_a_range_of_few_replicates_says_so(cli):
    run(cli, HOSTS, "replicates=1", "host.r=[0.8,1.0]")
    (said,) = (one for one in answer(cli, "summary")["findings"] if "CV^2 ranges" in one)
    assert said.count("from only 1 replicate") == 2


def test_counts_say_how_many_replicates_died_out_before_them(cli):
    run(cli, HOSTS, "replicates=24", "parasitoid.initial=1", "record.burn_in=6")
    extinct = np.sum(stored(cli, "parasitoids")[0, :, 6] == 0)
    measures = answer(cli, "summary")["scenarios"][0]["measures"]
    for name in ("cv2", "k", "sd_log_hosts"):
        assert measures[name]["left_out"] >= extinct > 0
        assert measures[name]["left_out"] + measures[name]["replicates"] == 24


def test_findings_on_many_scenarios_name_them(cli):
    run(cli, HOSTS, "parasitoid.initial=0", "host.K=[100,20,30,40,50,200,250,300,350,400]")
    assert answer(cli, "compare", "--measure=hosts")["findings"] == [
        "hosts: higher in 5 scenarios (5-9); lower in 4 scenarios (1-4)."
    ]


def test_a_table_without_intervals_promises_none(cli):
    run(cli, HOSTS, "generations=6", "host.r=[0.7,0.8,0.9,1.0]", "host.K=[70,80,90,100]")
    head, table, *_ = cli("summary", "out.h5").stdout.split("\n\n")
    assert "Shortened to fit" in cli("summary", "out.h5").stdout
    assert "(" not in table
    assert "In brackets" not in head
