"""`bracon analyze` against the known results of the classical models."""

import json
import math

import numpy as np
import pytest


@pytest.fixture
def experiment(tmp_path):
    def write(model, sweep=None, **values):
        lines = [f'model = "{model}"']
        for key, value in values.items():
            name = key.replace("__", ".") if "__" in key else f"parameters.{key}"
            lines.append(f"{name} = {json.dumps(value)}")
        if sweep:
            lines.append("[sweep]")
        for key, points in (sweep or {}).items():
            lines.append(f'"{key if "." in key else "parameters." + key}" = {points}')
        (tmp_path / "study.toml").write_text("\n".join(lines) + "\n")
        return "study.toml"

    return write


@pytest.fixture
def analyze(cli, experiment):
    def run(model, sweep=None, flags=(), **values):
        done = cli("analyze", experiment(model, sweep, **values), "--json", *flags)
        return json.loads(done.stdout, parse_constant=pytest.fail)

    return run


@pytest.fixture
def scenario(analyze):
    return lambda model, **values: analyze(model, **values)["scenarios"][0]


def leading(equilibrium):
    return complex(*equilibrium["eigenvalues"][0])


def stabilities(one):
    return [equilibrium["stability"] for equilibrium in one["equilibria"]]


MACKEY_GLASS_ONSET = math.acos(-0.1 / 0.4) / math.sqrt(0.4**2 - 0.1**2)

CHANGES = [
    ("geometric", "r", [0.5, 1.7], {}, [(1, "threshold")]),
    ("exponential", "r", [-1.0, 0.0, 0.7], {}, [(0, "threshold")]),
    ("logistic-map", "r", [0.3, 3.9], {}, [(1, "transcritical"), (3, "period-doubling")]),
    ("ricker", "r", [0.7, 2.9], {}, [(2, "period-doubling")]),
    ("nicholson-bailey", "R", [1.01, 100.0], {}, []),
    ("may", "k", [0.13, 7.0], {}, [(1, "Neimark-Sacker")]),
    ("may", "k", [2.0, 1.0, 0.5], {"R": 9.0, "c": 3.0}, [(1, "Neimark-Sacker")]),
    ("logistic", "h", [0.0, 33.0], {}, [(0.5 * 100 / 4, "fold")]),
    ("logistic", "E", [0.0, 0.9], {}, [(0.5, "transcritical")]),
    ("delayed-logistic", "T", [0.0, 3.0], {"r": 1.0}, [(math.pi / 2, "Hopf")]),
    ("mackey-glass", "T", [1.0, 6.0], {}, [(MACKEY_GLASS_ONSET, "Hopf")]),
    ("lotka-volterra", "K", [5.0, 500.0], {}, [(0.8 / 0.024, "transcritical")]),
    ("rosenzweig-macarthur", "b", [1.0, 9.1], {}, [(4, "transcritical"), (6, "Hopf")]),
    ("rosenzweig-macarthur", "b", [4.0, 9.1], {"c": 1.5}, [(1.5 * 2.5 / 0.5, "Hopf")]),
    ("sir", "beta", [0.0, 0.0011], {}, [(0.25 / 1000, "threshold")]),
    ("sirs", "gamma", [0.1, 1.3], {}, [(0.0006 * 1000, "transcritical")]),
    ("sir-vital", "beta", [1e-4, 3e-3], {"b": 0.02, "D": 0.02}, [(0.52 / 1000, "transcritical")]),
    ("two-sex-sis", "r1", [1e-5, 1e-3], {}, [(0.3 * 0.2 / 0.0006 / 1e6, "transcritical")]),
    ("host-parasitoid", "parasitoid.area", [0.003, 0.02], {}, [(1 / 100, "transcritical")]),
]


@pytest.mark.parametrize(("model", "key", "points", "values", "expected"), CHANGES)
def test_changes_of_stability_are_located(analyze, model, key, points, values, expected):
    found = analyze(model, {key: points}, **values)["stability_changes"]
    assert [change["kind"] for change in found] == [kind for _, kind in expected]
    assert [change["value"] for change in found] == pytest.approx(
        [value for value, _ in expected], rel=1e-8
    )


def test_budworm_is_bistable_between_two_folds(analyze):
    answer = analyze("budworm", {"r": [0.1, 0.5, 1.0]})
    assert stabilities(answer["scenarios"][1]) == ["unstable", "stable", "unstable", "stable"]
    # At a fold, K = 2N^3 / (N^2 - 1) and r = 2N^3 / (1 + N^2)^2.
    folds = sorted(2 * n**3 / (1 + n**2) ** 2 for n in np.roots([2, -10, 0, 10]) if n > 1)
    assert [change["value"] for change in answer["stability_changes"]] == pytest.approx(folds)


def test_each_line_of_a_grid_has_its_own_change(analyze):
    changes = analyze("delayed-logistic", {"r": [1.0, 2.0], "T": [0.5, 1.7]})["stability_changes"]
    assert [change["key"] for change in changes] == ["parameters.T"] * 2
    for change in changes:
        assert change["value"] * change["held"]["parameters.r"] == pytest.approx(math.pi / 2)
        assert change["equilibria"] == [
            {"name": "persistence", "below": "stable", "above": "unstable"}
        ]


@pytest.mark.parametrize("points", ["[2.8, 3.6]", "{ from = 2.5, to = 3.57, count = 357 }"])
def test_period_doublings_are_located(analyze, points):
    doublings = analyze("logistic-map", {"r": points})["period_doublings"]
    assert [one["above"] for one in doublings] == [2, 4, 8, 16, 32]
    assert [one["value"] for one in doublings] == pytest.approx(
        [3, 1 + math.sqrt(6), 3.5440904, 3.5644073, 3.5687594], abs=1e-7
    )


def test_the_logistic_maps_attractors(analyze):
    points = [0.5, 2.5, 2.9999, 3.0001, 3.4494, 3.4496, 3.5, 3.83, 4.0, 4.2]
    found = [one["attractor"] for one in analyze("logistic-map", {"r": points})["scenarios"]]
    assert [one["period"] for one in found] == [1, 1, 1, 2, 2, 4, 4, 3, None, None]
    assert [found[i]["kind"] for i in (0, 8, 9)] == ["extinction", "chaos", "divergence"]
    assert found[1]["cycle"] == [{"N": pytest.approx(60)}]
    assert found[1]["lyapunov_exponent"] == pytest.approx(math.log(0.5))
    assert [point["N"] for point in found[6]["cycle"]] == pytest.approx(
        [38.282, 82.6941, 50.0884, 87.4997], abs=5e-5
    )
    assert found[8]["lyapunov_exponent"] == pytest.approx(math.log(2), abs=2e-3)


def test_nicholson_bailey_and_may(scenario):
    point = scenario("nicholson-bailey")["equilibria"][1]
    assert point["state"] == pytest.approx({"H": 2 * math.log(2) / 0.07, "P": math.log(2) / 0.07})
    assert (point["stability"], abs(leading(point))) == ("unstable", pytest.approx(1.17741))
    point = scenario("may")["equilibria"][1]
    assert point["state"] == pytest.approx({"H": 42.857, "P": 21.429}, abs=5e-4)
    assert (point["stability"], abs(leading(point))) == ("stable", pytest.approx(0.86603, 1e-5))
    assert np.array(point["jacobian"]) == pytest.approx(np.array([[1, -0.75], [0.5, 0.375]]))
    assert stabilities(scenario("may", k=1.0)) == ["unstable", "neutral"]


def test_beddington_goes_from_rest_through_cycles_to_chaos(analyze):
    answer = analyze("beddington", {"a": [0.025, 0.045], "r": [0.5, 2.7]})
    kinds = [one["attractor"]["kind"] for one in answer["scenarios"]]
    assert (kinds[0], kinds[2], kinds[3]) == ("equilibrium", "quasi-periodic", "chaos")


@pytest.mark.parametrize("survival", [[0.6, 0.7, 0.5], [0.6, 0.7, 0.5, 0.9]])
def test_leslie_agrees_with_its_matrix(scenario, survival):
    matrix = np.diag(survival[:3], -1)
    matrix[0] = [0, 1, 1.5, 1.2]
    matrix[3, 3] = sum(survival[3:])
    vectors = []
    for one in (matrix, matrix.T):
        values, columns = np.linalg.eig(one)
        vectors.append(columns[:, values.real.argmax()].real)
    found = scenario("leslie", survival=survival)["properties"]
    assert found["growth_rate"] == pytest.approx(values.real.max())
    assert found["stable_ages"] == pytest.approx(vectors[0] / vectors[0].sum())
    assert found["reproductive_values"] == pytest.approx(vectors[1] / vectors[1][0])


def test_leslie_says_when_the_ages_never_settle(scenario):
    found = scenario("leslie", fecundity=[0, 0, 6], survival=[1 / 2, 1 / 3])
    assert found["properties"]["growth_rate"] == pytest.approx(1)
    assert stabilities(found) == ["neutral"]
    assert "period 3" in found["notes"][0]
    barren = scenario("leslie", fecundity=[0, 0], survival=[0.5, 0.8])["properties"]
    assert barren["growth_rate"] == pytest.approx(0.8)
    assert "stable_ages" not in barren


def test_delays(scenario):
    point = scenario("delayed-logistic", r=0.6, T=2.0)["equilibria"][1]
    assert 2 * leading(point) == pytest.approx(-0.19046 + 1.43922j, abs=1e-5)
    assert point["damped_period"] == pytest.approx(4 * math.pi / 1.43922, rel=1e-5)
    assert scenario("delayed-logistic", r=0.3, T=1.0)["equilibria"][1]["damped_period"] is None
    # Lemmings peak about every fourth year, and blowflies every 4.54 delays.
    assert round(scenario("delayed-logistic", r=3.33, T=0.72)["attractor"]["period"]) == 4
    blowflies = scenario("delayed-logistic", r=2.1, T=1.0)["attractor"]
    assert blowflies["period"] == pytest.approx(4.54, abs=0.02)
    assert scenario("mackey-glass", T=6.0)["attractor"]["kind"] == "cycle"
    assert scenario("mackey-glass", T=20.0)["attractor"]["kind"] == "chaos"


def test_predators(scenario):
    found = scenario("lotka-volterra", initial__H=33.4, initial__P=19.6)
    point = found["equilibria"][1]
    assert point["state"] == pytest.approx({"H": 0.8 / 0.024, "P": 0.55 / 0.028})
    assert point["stability"] == "neutral"
    period = 2 * math.pi / math.sqrt(0.55 * 0.8)
    assert point["damped_period"] == pytest.approx(period)
    assert found["attractor"]["period"] == pytest.approx(period, rel=1e-4)
    assert scenario("rosenzweig-macarthur", b=6.3)["attractor"]["kind"] == "cycle"
    assert stabilities(scenario("rosenzweig-macarthur", b=5.7))[2] == "stable"


@pytest.mark.parametrize(
    ("model", "values", "expected"),
    [
        ("geometric", {"r": 2**0.25}, {"doubling_time": 4}),
        ("geometric", {"r": 1.0}, {"doubling_time": None}),
        ("exponential", {"r": -0.1}, {"half_life": 6.931472}),
        ("logistic", {"E": 0.1}, {"greatest_yield": 12.5, "best_effort": 0.25, "yield": 8}),
        ("logistic", {"h": 8.0, "initial__N": 19.0}, {"collapses": True, "yield": 0}),
        ("logistic", {"h": 8.0, "initial__N": 21.0}, {"collapses": False, "yield": 8}),
        ("sir", {"beta": 5e-4, "initial__S": 1e3, "initial__I": 1e-6}, {"final_share": 0.796812}),
        ("sir", {"initial__I": 0.0}, {"final_size": 0, "peak_infectious": 0}),
        ("sirs", {}, {"R0": 2.4, "threshold": 0.25 / 0.0006}),
        ("fisher-kpp", {"D": 9.0}, {"front_speed": 6}),
    ],
)
def test_properties(scenario, model, values, expected):
    found = scenario(model, **values)["properties"]
    assert {name: found[name] for name in expected} == pytest.approx(expected)


def test_stability_is_judged_within_a_conserved_total(scenario):
    found = scenario("sirs")
    assert stabilities(found) == ["unstable", "stable"]
    assert len(found["equilibria"][1]["eigenvalues"]) == 2
    assert sum(found["equilibria"][1]["state"].values()) == pytest.approx(1000)


def test_curves(scenario):
    curve = scenario("logistic-map", flags=["--curves"])["curves"]["map"]
    x = np.array(curve["x"])
    assert curve["y"] == pytest.approx(3.5 * x * (1 - x / 100), abs=1e-9)
    assert x[-1] == pytest.approx(100)

    plane = scenario("lotka-volterra", flags=["--curves"], K=200.0)["curves"]["plane"]
    sloping, axis = plane["nullclines"]["H"]
    assert sloping["y"] == pytest.approx(
        0.55 / 0.028 * (1 - np.array(sloping["x"]) / 200), abs=1e-9
    )
    assert axis["x"] == [0, 0]
    hosts, predators = np.meshgrid(plane["flow"]["x"], plane["flow"]["y"])
    assert np.array(plane["flow"]["dy"]) == pytest.approx((0.024 * hosts - 0.8) * predators)


def test_a_large_sweep_is_drawn_and_told_in_part(cli, analyze):
    answer = analyze("logistic", {"r": "{ from = 0.1, to = 1.0, count = 100 }"}, ["--curves"])
    drawn = [one["index"] for one in answer["scenarios"] if "curves" in one]
    assert drawn == list(range(0, 100, 9))
    assert cli("analyze", "study.toml").stdout.count("persistence stable") == 100
    assert (
        "Scenario 99: parameters.r = 1\n" in cli("analyze", "study.toml", "--scenario", 99).stdout
    )
    assert "use 0 to 99" in cli("analyze", "study.toml", "--scenario", 100, code=2).stderr


def test_a_result_stands_for_its_experiment(cli, root):
    example = root / "examples" / "may-k-sweep.toml"
    cli("run", example, "-o", "may.h5")
    text = cli("analyze", "may.h5").stdout
    assert text == cli("analyze", example).stdout
    assert "at 1  Neimark-Sacker  coexistence from stable to unstable" in text


@pytest.mark.parametrize(
    ("model", "values", "message"),
    [
        ("fisher-kpp", {"space__cells": 5000, "space__dimensions": 2}, "the limit is 4000"),
        ("leslie", {"survival": [0.5]}, "give 3, or 4 for an open last class"),
        ("leslie", {"fecundity": []}, "1 to 200 age classes"),
        ("leslie", {"initial__n": [1, 1, 1, 1, 1]}, "give 4 at most"),
        ("host-parasitoid-lattice", {"lattice__neighbours": 6}, "use 4 or 8"),
        ("host-parasitoid-lattice", {"initial__row": 30}, "use 0 to 29"),
        ("host-parasitoid-lattice", {"lattice__size": 2000}, "raise record.snapshot_every"),
        ("delayed-logistic", {"T": 1e-9}, "set the delay to 0"),
    ],
)
def test_values_that_cannot_be_run_are_refused(cli, experiment, model, values, message):
    error = cli("analyze", experiment(model, **values), code=2).stderr
    assert "study.toml" in error
    assert message in error


def test_an_unstable_step_is_refused_with_the_limit(cli, experiment):
    path = experiment("fisher-kpp")
    assert "only up to 0.07404" in cli("check", path, "--set", "step=0.075", code=2).stderr
    cli("check", path, "--set", "step=0.07404")
