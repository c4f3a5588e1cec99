"""`bracon summary`, held against plain calculations on the datasets of the result file."""

import csv
import io
import json

import h5py
import numpy as np
import pytest
from scipy import optimize, special, stats

STUDY = """
model = "host-parasitoid"
seed = 3
replicates = 12
generations = 20
arena.side = 4.0
host.initial = 800
parasitoid.initial = 320
host.distance = 0.15
parasitoid.distance = 0.15
record.burn_in = 8
"""
AREA = 16.0
RANDOM = {"host.dispersal": "uniform", "parasitoid.dispersal": "uniform"}


def refuse_constant(name):
    raise AssertionError(f"JSON holds {name}")


def run(cli, settings=None, *flags, text=STUDY):
    (cli.folder / "study.toml").write_text(text)
    changes = [f"--set={key}={value}" for key, value in (settings or {}).items()]
    return cli("run", "study.toml", "-o", "out.h5", "--force", "--threads=1", *changes, *flags)


def summary(cli, *flags):
    done = cli("summary", "out.h5", "--json", *flags)
    return json.loads(done.stdout, parse_constant=refuse_constant)


def scenario_of(cli, settings=None, *flags):
    run(cli, settings)
    return summary(cli, *flags)["scenarios"][0]


def dataset(cli, name):
    with h5py.File(cli.folder / "out.h5") as result:
        return result[name][0].astype(float)


def words(text):
    return " ".join(text.split())


def test_figures_equal_a_plain_calculation(cli):
    scenario = scenario_of(cli)
    found = scenario["aggregation"]
    levels = dataset(cli, "hosts")[:, 8:].mean(axis=1)
    assert scenario["series"]["hosts"]["mean_interval"] == pytest.approx(
        stats.t.interval(0.95, 11, levels.mean(), stats.sem(levels))
    )

    counts = dataset(cli, "attack_counts")[:, 8:]
    x = np.arange(counts.shape[-1])
    n, total = counts.sum(axis=-1), counts @ x
    mean = total / n
    variance = (counts @ x**2 - n * mean**2) / (n - 1)
    assert (found["replicates"], found["samples"]) == (12, 12 * 13)
    assert found["mean"] == pytest.approx(mean.mean())
    assert found["variance_to_mean"] == pytest.approx((variance / mean).mean())

    weight = n / (1 + mean) ** 2
    top = (weight * (variance - mean)).sum(axis=1)
    bottom = (weight * (mean**2 - variance / n)).sum(axis=1)
    left_out = np.log1p((top.sum() - top) / (bottom.sum() - bottom))
    centre = np.log1p(top.sum() / bottom.sum())
    ends = stats.t.interval(0.95, 11, centre, np.sqrt(11 * left_out.var()))
    assert found["cv2_interval"] == pytest.approx(np.expm1(ends))

    def deviance(k):
        members = counts * (special.gammaln(x + k) - special.gammaln(k))
        return (special.gammaln(n * k + total) - special.gammaln(n * k)).sum() - members.sum()

    k = optimize.minimize_scalar(deviance, bounds=(0.01, 100), method="bounded").x
    assert found["k"] == pytest.approx(k, rel=1e-4)

    size, attacks = n.reshape(-1, 1), total.reshape(-1, 1)
    expected = {
        "observed": counts.sum(axis=(0, 1)),
        "poisson": (size * stats.binom.pmf(x, attacks, 1 / size)).sum(axis=0),
        "negative_binomial": (size * stats.betabinom.pmf(x, attacks, k, (size - 1) * k)).sum(
            axis=0
        ),
    }
    for name, given in found["frequencies"].items():
        assert given == pytest.approx(expected[name][: len(given)], rel=2e-3, abs=1e-6)

    nominal = 0.025 * dataset(cli, "parasitoids")[:, 8:] / AREA
    escape = found["escape"]
    assert found["mean_ratio"] == pytest.approx(mean.sum() / nominal.sum())
    assert escape["observed"] == pytest.approx(counts[..., 0].sum() / n.sum())
    assert escape["nicholson_bailey"] == pytest.approx(np.average(np.exp(-nominal), weights=n))
    may = np.average((1 + nominal / k) ** -k, weights=n)
    assert escape["may"] == pytest.approx(may, rel=1e-4)

    assert found["p_random"] < 1e-3
    assert found["k_verdict"] == "below_1"
    assert found["poisson"]["verdict"] == "does_not_fit"


def test_walls_alone_make_attacks_uneven(cli):
    wide = {"parasitoid.area": 3, "arena.boundary": "reflecting", "replicates": 200}
    found = scenario_of(cli, {**RANDOM, **wide, "generations": 0}, "--burn-in=0")["aggregation"]
    low, high = found["cv2_interval"]
    assert low > 0
    assert found["cv2_random"] == pytest.approx(found["cv2"], abs=high - low)
    assert found["mean_random"] == pytest.approx(found["mean"], abs=np.ptp(found["mean_interval"]))
    assert found["mean_random"] < 0.9 * found["mean_nominal"]
    assert found["p_random"] > 1e-3


def test_extinction_times_count_survivors_as_censored(cli):
    settings = {**RANDOM, "parasitoid.area": 0.05, "replicates": 40, "generations": 30}
    found = scenario_of(cli, settings, "--curves")["persistence"]["parasitoids"]
    present = dataset(cli, "parasitoids") > 0
    persisted = present[:, -1].sum()
    assert 0 < persisted < 40
    wilson = stats.binomtest(persisted, 40).proportion_ci(method="wilson")
    assert found["probability_interval"] == pytest.approx(list(wilson))
    assert found["restricted_mean_time"] == pytest.approx(present[:, :-1].sum(axis=1).mean())
    times = np.array(found["survival"]["time"], dtype=int)
    assert found["survival"]["share"] == pytest.approx(present.mean(axis=0)[times])


@pytest.mark.parametrize(
    ("settings", "note"),
    [
        ({"replicates": 1}, "With one replicate"),
        ({"parasitoid.area": 1e-9, "record.burn_in": 0}, "no attacks"),
        ({**RANDOM, "parasitoid.area": 1}, "no replicate had both hosts and parasitoids"),
        ({"record.burn_in": 21}, "past the end of the run"),
        ({"parasitoid.area": 99, "record.burn_in": 0}, "covers the whole arena"),
    ],
)
def test_says_what_cannot_be_estimated(cli, settings, note):
    assert note in words(run(cli, settings).stdout)
    scenario = summary(cli)["scenarios"][0]
    assert note in " ".join(scenario["notes"])
    found = scenario["aggregation"]
    assert found["p_random"] is found["cv2_interval"] is found["k_interval"] is None
    assert found["k_verdict"] == "unknown"


def test_no_attacks_are_no_departure_from_the_maps(cli):
    assert "Mean attacks" not in run(cli, {"parasitoid.area": 1e-9, "record.burn_in": 0}).stdout


def test_random_events_have_extinctions(cli, root):
    text = (root / "examples" / "stochastic-sir.toml").read_text()
    text = text.replace('"sir"', '"sirs"')
    run(cli, {"replicates": 40, "duration": 4.0}, text=text)
    (scenario,) = summary(cli)["scenarios"]
    found = scenario["persistence"]["I"]
    (finding,) = (one for one in scenario["findings"] if one.startswith("I "))
    assert finding.startswith(f"I persisted to time 4 in {found['persisted']} of 40 replicates")
    assert 0 < found["extinct"] == (dataset(cli, "I")[:, -1] == 0).sum() < 40

    run(cli, {"replicates": 3}, text=text)
    removed = dataset(cli, "R")[:, -1]
    low, high = stats.t.interval(0.95, 2, removed.mean(), stats.sem(removed))
    assert low < 0
    assert summary(cli)["scenarios"][0]["series"]["R"]["final_interval"] == pytest.approx([0, high])


def test_random_events_stand_beside_their_equations(cli):
    # Without prey, predators only die.
    text = 'model = "lotka-volterra"\nduration = 2.0\ninitial = { H = 0.0, P = 50.0 }\n'
    sweep = 'parameters.rP = 0.8\nsweep.method = ["gillespie", "deterministic"]'
    run(cli, text=text + sweep)
    events, solved = summary(cli, "--curves")["scenarios"]
    path = events["mean_field"]["well_mixed"]["trajectory"]
    assert path["series"]["P"] == pytest.approx(50 * np.exp(-0.8 * np.array(path["time"])))
    assert "mean_field" not in solved


def test_replicates_over_the_limit_are_counted_aloud(cli):
    settings = {"host.growth": "geometric", "parasitoid.initial": 0, "limits.population": 5000}
    assert "12 went over the population limit" in words(run(cli, settings).stdout)
    assert "hosts 0 12 0%..100% unknown unknown" in words(cli("summary", "out.h5").stdout)
    scenario = summary(cli)["scenarios"][0]
    assert scenario["replicates"]["population_limit"] == scenario["replicates"]["lost"] == 12
    assert scenario["series"]["hosts"]["mean"] is None
    assert scenario["persistence"]["hosts"]["probability_interval"] == [0, 1]


def test_divergence_is_counted_aloud(cli):
    done = run(cli, text='model = "geometric"\ngenerations = 2000\nparameters.r = 10.0')
    assert "1 diverged" in words(done.stdout)
    assert "With one replicate" not in words(done.stdout)  # more would all be the same
    assert summary(cli)["scenarios"][0]["replicates"]["diverged"] == 1


@pytest.mark.parametrize(
    ("law", "growth"),
    [
        ("ricker", lambda h: np.exp(1 - h / 100)),
        ("beverton-holt", lambda h: 2 / (1 + h / 100)),
        ("geometric", lambda h: 2),
    ],
)
def test_mean_field_follows_the_scenarios_map(cli, law, growth):
    settings = {"host.growth": law, "generations": 6, "record.burn_in": 3}
    scenario = scenario_of(cli, settings, "--curves")
    k = scenario["aggregation"]["k"]
    escapes = {"well_mixed": lambda m: np.exp(-m), "aggregated": lambda m: (1 + m / k) ** -k}
    for name, escape in escapes.items():

        def step(h, p, escape=escape):
            return growth(h) * h * escape(0.025 * p), h * (1 - escape(0.025 * p))

        states = [(50, 20)]
        for _ in range(6):
            states.append(step(*states[-1]))
        hosts = AREA * np.array(states)[:, 0]
        found = scenario["mean_field"][name]
        assert found["trajectory"]["series"]["hosts"] == pytest.approx(hosts)
        assert found["series"]["hosts"]["mean"] == pytest.approx(hosts[3:].mean())
        rest = [
            found["series"][series]["equilibrium"] / AREA for series in ("hosts", "parasitoids")
        ]
        assert step(*rest) == pytest.approx(rest)
        if law == "geometric":
            assert found["stability"] == (
                "stable" if name == "aggregated" and k < 1 else "unstable"
            )

        if found["model"]:
            run(cli, found["parameters"], text=f'model = "{found["model"]}"\ngenerations = 6')
            assert AREA * dataset(cli, "H")[0] == pytest.approx(hosts)


def test_pair_correlation_shows_local_dispersal(cli):
    settings = {"record.snapshot_times": [15, 20], "parasitoid.dispersal": "uniform"}
    found = scenario_of(cli, settings, "--curves")["pair_correlation"]
    near = {tuple(pair["layers"]): np.mean(pair["g"][1:4]) for pair in found}
    assert near["hosts", "hosts"] > 1.5
    assert near["parasitoids", "parasitoids"] == pytest.approx(1, abs=0.25)


def test_csv_holds_the_figures_of_the_json(cli):
    run(cli, text=STUDY + '[sweep]\n"parasitoid.initial" = [0, 320]')
    rows = list(csv.DictReader(io.StringIO(cli("summary", "out.h5", "--csv").stdout)))
    scenarios = summary(cli)["scenarios"]
    assert [row["parasitoid.initial"] for row in rows] == ["0", "320"]
    assert all(None not in row and None not in row.values() for row in rows)
    assert rows[0]["aggregation.k"] == rows[0]["mean_field.aggregated.label"] == ""
    assert float(rows[1]["aggregation.cv2_high"]) == scenarios[1]["aggregation"]["cv2_interval"][1]
    assert summary(cli, "--scenario=1")["scenarios"] == scenarios[1:]


def test_a_large_sweep_closes_its_run_briefly(cli):
    sweep = '[sweep]\n"host.r" = { from = 0.5, to = 1.5, count = 60 }'
    done = run(cli, {"replicates": 2, "generations": 9}, text=STUDY + sweep)
    assert len(done.stdout.splitlines()) < 60
    assert "all 60 scenarios" in done.stdout
    whole = summary(cli)
    assert len(whole["scenarios"]) == 60
    assert 0 < len(whole["findings"]) <= 12  # drift, four verdicts on search and on k, three ranges


@pytest.mark.parametrize(
    ("sweep", "barren"),
    [
        ('"parasitoid.initial" = [320, 0]', "scenario 1 (parasitoid.initial = 0)."),
        (
            'seed = [1, 2]\n"parasitoid.initial" = [320, 0]\n"host.r" = [1, 2]',
            "4 scenarios (2-3, 6-7).",
        ),
    ],
)
def test_a_sweep_s_findings_name_their_scenarios(cli, sweep, barren):
    run(cli, {"replicates": 3}, text=f"{STUDY}[sweep]\n{sweep}")
    assert f"The interval for k cannot be estimated in {barren}" in summary(cli)["findings"]


def test_a_partial_result_says_so(cli):
    run(cli, None, "--part=1/2")
    partial = summary(cli)
    assert partial["partial"]
    assert 0 < partial["scenarios"][0]["replicates"]["finished"] < 12
    assert "partial" in partial["findings"][0]
    assert "This summary is partial" in cli("summary", "out.h5").stdout
    assert "partial" in cli("summary", "out.h5", "--csv").stderr


def test_bad_requests_are_refused(cli):
    assert "out.h5" in cli("summary", "out.h5", code=2).stderr
    run(cli, {"replicates": 1})
    assert "study.toml" in cli("summary", "study.toml", code=2).stderr
    for flags in ["--json --csv", "--curves", "--scenario 1", "--scenario -1", "--burn-in -1"]:
        done = cli("summary", "out.h5", *flags.split(), code=2)
        assert flags.split()[0] in done.stderr
        assert not done.stdout
