"""What a summary concludes about random search, stability and drift."""

import csv
import io
import json
import re

import h5py
import numpy as np
import pytest

BOOMING = """
model = "host-parasitoid"
replicates = 8
generations = 25
arena.side = 100
host = {initial=4400, growth="geometric", distance=5}
parasitoid = {initial=2200, radius=1, distance=1}
record.burn_in = 10
"""
TRANSIENT = """
model = "host-parasitoid"
replicates = 16
generations = 150
arena.side = 100.0
host = {initial=4400, growth="ricker", r=1.0, K=2.0, distance=5.0}
parasitoid = {initial=2200, radius=1.0, distance=1.0}
record.burn_in = 50
"""
# It follows Beddington's map, whose equilibrium has the modulus 0.9353 and the period 7.599.
WELL_MIXED = """
model = "host-parasitoid"
replicates = 16
generations = 150
arena.side = 6.0
host = {initial=1800, r=1.0, K=100.0, dispersal="uniform"}
parasitoid = {initial=720, area=0.025, dispersal="uniform"}
record.burn_in = 50
"""
# Small studies of every kind: random and local, walled, booming, crashing and sparse.
MOTLEY = """
model = "host-parasitoid"
generations = 14
arena.side = 14.0
host = {initial=90, r=0.8, K=1.0}
parasitoid = {initial=45, radius=1.0}
record.burn_in = 3
limits.population = 4000
[sweep]
replicates = [2, 4, 12]
"arena.boundary" = ["periodic", "reflecting"]
"host.growth" = ["ricker", "geometric"]
"host.distance" = [0.5, 5.0]
"parasitoid.distance" = [0.3, 1.0, 3.0, 40.0]
"""


def summarised(cli, *flags):
    return json.loads(cli("summary", "out.h5", "--json", *flags).stdout)["scenarios"]


def scenarios_of(cli, text, settings=None):
    (cli.folder / "study.toml").write_text(text)
    changes = [f"--set={key}={value}" for key, value in (settings or {}).items()]
    cli("run", "study.toml", "-o", "out.h5", "--force", "--quiet", "--threads=1", *changes)
    return summarised(cli)


def said(scenario):
    return " ".join(scenario["findings"])


def logs(cli, first):
    """By replicate, generation and population."""
    with h5py.File(cli.folder / "out.h5") as result:
        return np.log(np.stack([result[n][0, :, first:] for n in ("hosts", "parasitoids")], -1))


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_booming_populations_are_called_aggregated(cli, seed):
    (scenario,) = scenarios_of(cli, BOOMING, {"seed": seed})
    found = scenario["aggregation"]
    assert found["cv2_interval"][0] > 0.5
    assert found["p_random"] < 0.01
    assert "more aggregated than random search" in said(scenario)
    assert "only an analogy" in said(scenario)


def assert_sentences_agree(scenario):
    found, words = scenario["aggregation"], said(scenario)
    assert not re.search(r"no departure|nan\b|\binf\b|is -\.", words + " ".join(scenario["notes"]))
    drifting = scenario["stability"]["drifting"]
    assert ("Still drifting" in words) == bool(drifting)
    for sentence in scenario["findings"]:
        if re.search(r"\bk is|wings \(sd", sentence):
            assert sentence.startswith("In this transient") == bool(drifting)
        if "stable" in sentence:
            assert "analogy" in sentence
    if found["p_random"] is None:
        return
    low, high = found["cv2_interval"] or (-np.inf, np.inf)
    rejected = found["p_random"] < 0.05
    assert rejected or low <= 0.5
    assert rejected == ("Attacks are more" in words or "Attacks depart" in words)
    if "more aggregated" in words:
        assert low > found["cv2_random"]
        assert "Poisson limit" not in words
    if "not detected" in words:
        assert found["cv2_random"] is None or low <= found["cv2_random"] <= (high or np.inf)
        assert found["k_verdict"] != "below_1"
        assert found["poisson"]["verdict"] != "does_not_fit" or "not exactly Poisson" in words
    if "The Poisson describes" in words:
        assert not rejected
    if "May's model is stable" in words:
        assert high is None or high >= 1
    if "May's model is unstable" in words:
        assert low <= 1


def test_no_two_sentences_disagree(cli):
    scenarios = [s for seed in range(3) for s in scenarios_of(cli, MOTLEY, {"seed": seed})]
    for scenario in scenarios:
        assert_sentences_agree(scenario)
    verdicts = {scenario["aggregation"]["search_verdict"] for scenario in scenarios}
    assert verdicts >= {"aggregated", "departs", "mixed", "not_detected"}


def test_stability_recovers_the_map_and_equals_a_plain_calculation(cli):
    (scenario,) = scenarios_of(cli, WELL_MIXED)
    found = scenario["stability"]
    assert found["modulus"] == pytest.approx(0.9353, abs=np.ptp(found["modulus_interval"]))
    assert found["period"] == pytest.approx(7.599, abs=np.ptp(found["period_interval"]))
    assert found["drifting"] is False
    assert "cannot tell an equilibrium from a cycle" in said(scenario)

    x = logs(cli, 50)
    assert list(found["sd_log"].values()) == pytest.approx(np.sqrt(x.var(1, ddof=1).mean(0)))

    def slopes(part):
        before, after = part[:, :-1].reshape(-1, 2), part[:, 1:].reshape(-1, 2)
        return np.linalg.lstsq(before - before.mean(0), after - after.mean(0))[0]

    others = np.mean([slopes(np.delete(x, i, 0)) for i in range(16)], 0)
    root = np.linalg.eigvals(16 * slopes(x) - 15 * others)[0]
    assert found["modulus"] == pytest.approx(abs(root))
    assert found["period"] == pytest.approx(2 * np.pi / abs(np.angle(root)))


def test_a_slow_transient_asks_for_a_longer_run(cli):
    (scenario,) = scenarios_of(cli, TRANSIENT)
    found = scenario["stability"]
    assert found["drifting"] is True
    assert 150 < found["drift"]["suggested_burn_in"] < found["drift"]["suggested_generations"]
    assert "In this transient, k is" in said(scenario)
    assert re.search(r"Means from .* still drifting", cli("summary", "out.h5").stdout)

    x = logs(cli, 50)[..., 0]
    (hosts,) = [
        c for c in found["drift"]["changes"] if (c["series"], c["of"]) == ("hosts", "level")
    ]
    assert hosts["factor"] == pytest.approx(np.exp(100 * np.polyfit(range(101), x.mean(0), 1)[0]))


def test_the_suggested_burn_in_ends_a_brief_transient(cli):
    far = {"host.initial": 100, "parasitoid.initial": 100, "record.burn_in": 0}
    (scenario,) = scenarios_of(cli, WELL_MIXED, far)
    drift = scenario["stability"]["drift"]
    assert scenario["stability"]["drifting"] is True
    assert drift["suggested_generations"] is None
    assert f"--burn-in {drift['suggested_burn_in']}" in said(scenario)
    (later,) = summarised(cli, f"--burn-in={drift['suggested_burn_in']}")
    assert later["stability"]["drifting"] is False


def test_swings_tell_apart_what_k_does_not(cli):
    def measured(host_flight):
        settings = {"host.distance": host_flight, "parasitoid.distance": 5, "replicates": 6}
        return scenarios_of(cli, TRANSIENT, settings)[0]

    short, long = measured(5), measured(10)
    low, high = long["aggregation"]["k_interval"]
    assert low < short["aggregation"]["k"] < high
    intervals = [each["stability"]["sd_log_interval"]["parasitoids"] for each in (short, long)]
    assert intervals[0][1] < intervals[1][0]


def test_hosts_alone_are_measured_alone(cli):
    (scenario,) = scenarios_of(cli, WELL_MIXED, {"parasitoid.initial": 0, "host.r": 1.6})
    found = scenario["stability"]
    assert found["sd_log"]["parasitoids"] is None
    # Ricker's eigenvalue is 1 - r.
    assert found["modulus"] == pytest.approx(0.6, abs=np.ptp(found["modulus_interval"]))
    assert found["period"] == 2


def test_a_boom_to_the_limit_is_a_transient(cli):
    settings = {"parasitoid.initial": 0, "limits.population": 200_000, "record.burn_in": 0}
    (scenario,) = scenarios_of(cli, BOOMING, settings)
    found = scenario["stability"]
    assert found["drifting"] is True
    assert found["drift"]["over_the_limit"] == 8
    assert found["drift"]["suggested_burn_in"] is None


def test_replicates_over_the_limit_give_bounds_everywhere(cli):
    settings = {"replicates": 16, "generations": 100, "host.distance": 10, "seed": 1}
    (scenario,) = scenarios_of(cli, BOOMING, {**settings, "limits.population": 300_000})
    with h5py.File(cli.folder / "out.h5") as result:
        hosts, parasitoids = (result[name][0] for name in ("hosts", "parasitoids"))
    known = np.sum((hosts[:, -1] > 0) & (parasitoids[:, -1] > 0))
    extinct = np.sum(((hosts == 0) | (parasitoids == 0)).any(axis=1))
    assert known + extinct < 8
    bounds = [known / 16, 1 - extinct / 16]

    found = scenario["coexistence"]
    assert found["probability"] is scenario["measures"]["persistence"]["value"] is None
    assert (
        [found["least"], found["most"]] == scenario["measures"]["persistence"]["bounds"] == bounds
    )
    assert scenario["measures"]["hosts"]["left_out"] == scenario["replicates"]["population_limit"]
    steps = summarised(cli, "--curves")[0]["coexistence"]["survival_bounds"]
    assert [steps["least"][-1], steps["most"][-1]] == bounds

    text = cli("summary", "out.h5").stdout
    assert f"in {known} of 16 replicates" in said(scenario)
    assert text.count("{:.3g}%..{:.3g}%".format(*np.multiply(100, bounds))) >= 2
    assert not re.search(r"\blost\b", text)
    for flags, names in [
        ([], ["coexistence.probability", "coexistence.least", "coexistence.most"]),
        (["--measure=persistence"], ["persistence", "persistence_least", "persistence_most"]),
    ]:
        (row,) = csv.DictReader(io.StringIO(cli("summary", "out.h5", "--csv", *flags).stdout))
        assert [row[names[0]], float(row[names[1]]), float(row[names[2]])] == ["", *bounds]
        assert "went over the population limit" in row["notes"]


@pytest.mark.parametrize("replicates", [2, 8])
def test_too_few_replicates_are_said_to_be_so(cli, replicates):
    (scenario,) = scenarios_of(cli, TRANSIENT, {"host.distance": 10, "replicates": replicates})
    few = replicates < 8
    assert scenario["measures"]["k"]["few"] is few
    assert any("not calibrated" in note for note in scenario["notes"]) is few
    assert bool(re.search(r"\n +k +[\d.]+\?", cli("summary", "out.h5").stdout)) is few
    assert ("not calibrated" in cli("summary", "out.h5", "--csv", "--measure=k").stdout) is few


def test_a_sweep_marks_the_figures_that_drift_and_suggests_a_burn_in(cli):
    far = {"scenarios.near": "{}", "scenarios.far": "{host.initial=100, parasitoid.initial=100}"}
    settings = {**far, "scenarios.far.record.burn_in": 0}
    near, far = scenarios_of(cli, WELL_MIXED, settings)
    assert [each["measures"]["k"]["drifting"] for each in (near, far)] == [False, True]
    opening = cli("summary", "out.h5").stdout.partition("Scenario 0")[0]
    assert re.search(r"\n +hosts +\d+ \(.*?\) +\d+~ ", opening)
    burn_in = far["stability"]["drift"]["suggested_burn_in"]
    assert (
        f"drifting after the burn-in, in far; try `bracon summary --burn-in {burn_in}`" in opening
    )


def test_one_replicate_cannot_show_drift(cli):
    (scenario,) = scenarios_of(cli, WELL_MIXED, {"replicates": 1})
    assert scenario["stability"]["drifting"] is scenario["stability"]["modulus_interval"] is None
    assert any("Drift was not tested" in note for note in scenario["notes"])


def test_deterministic_models_have_no_measured_stability(cli):
    assert "stability" not in scenarios_of(cli, 'model = "ricker"')[0]


def share_drifting(cli, text, settings, seeds):
    found = [scenarios_of(cli, text, {**settings, "seed": 1000 + s})[0] for s in range(seeds)]
    share = np.mean([each["stability"]["drifting"] for each in found])
    print(f"drift in {share:.1%} of {seeds} studies")
    return share


@pytest.mark.long
def test_drift_is_seldom_found_among_steady_individuals(cli):
    small = {"arena.side": 4.0, "host.initial": 800, "parasitoid.initial": 320, "replicates": 8}
    assert share_drifting(cli, WELL_MIXED, small, 100) < 0.05 + 4 * np.sqrt(0.05 * 0.95 / 100)


@pytest.mark.long
def test_a_slow_transient_is_mostly_found(cli):
    assert share_drifting(cli, TRANSIENT, {}, 30) > 0.5
