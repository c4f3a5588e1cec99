"""`bracon analyze` gives attractors, not transients, and eigenvalues that rounding has not made."""

import json
import math

import numpy as np
import pytest
from scipy import optimize, signal


@pytest.fixture
def analyze(cli, tmp_path):
    def run(model, initial=None, **values):
        keys = {f"parameters.{key}": value for key, value in values.items()}
        keys |= {f"initial.{key}": value for key, value in (initial or {}).items()}
        lines = [f"{key} = {json.dumps(value)}" for key, value in ({"model": model} | keys).items()]
        (tmp_path / "study.toml").write_text("\n".join(lines))
        return json.loads(cli("analyze", "study.toml", "--json").stdout)["scenarios"][0]

    return run


def may_hosts(k):
    return 2 * k * (2 ** (1 / k) - 1) / 0.07


@pytest.mark.parametrize(
    ("model", "values", "name", "level"),
    [
        *[("delayed-logistic", {"r": r, "T": 1}, "N", 100) for r in (0.2, 1.55, 1.57, 1.57079)],
        ("delayed-logistic", {"r": 1, "T": 1e-5}, "N", 100),
        ("delayed-logistic", {"r": 0.00155, "T": 1000}, "N", 100),
        *[("may", {"R": 2, "a": 0.07, "k": k}, "H", may_hosts(k)) for k in (0.9, 0.999, 0.99999)],
        *[("rosenzweig-macarthur", {"b": b}, "H", 1 / (b - 3)) for b in (5.9, 5.999, 6)],
        *[("lotka-volterra", {"K": K}, "H", 0.8 / 0.024) for K in (1e5, 1e10)],
        ("logistic-map", {"r": 2.9999, "K": 100}, "N", 100 * 1.9999 / 2.9999),
        ("logistic", {"r": 1e-9, "K": 100}, "N", 100),
    ],
)
def test_a_slow_approach_ends_at_the_equilibrium(analyze, model, values, name, level):
    found = analyze(model, **values)["attractor"]
    assert found["kind"] == "equilibrium"
    assert found["values"][name] == [pytest.approx(level, rel=1e-6)]


@pytest.mark.parametrize("start", [10, 100.1, 100])
@pytest.mark.parametrize("beyond", [1e-3, 1e-4])
def test_a_cycle_just_past_its_onset_has_the_size_of_the_normal_form(analyze, beyond, start):
    found = analyze("delayed-logistic", {"N": start}, r=math.pi / 2 + beyond, T=1)["attractor"]
    assert (found["kind"], found["neutral"]) == ("cycle", False)
    assert found["period"] == pytest.approx(4, rel=1e-2)
    # Wright's equation has the amplitude sqrt(40 (rT - pi/2) / (3 pi - 2)).
    amplitude = 100 * math.sqrt(40 * beyond / (3 * math.pi - 2))
    assert (found["highest"]["N"] - found["lowest"]["N"]) / 2 == pytest.approx(amplitude, rel=0.02)


@pytest.mark.parametrize("delay", [500, pytest.param(2000, marks=pytest.mark.long)])
def test_a_long_delay_keeps_swinging(analyze, delay):
    found = analyze("mackey-glass", T=delay)["attractor"]
    assert found["kind"] == "chaos"
    # With so long a delay c follows the map 2c / (1 + c^10), between its peak and the peak's image.
    top = 1.8 * 9**-0.1
    assert 2 * top / (1 + top**10) <= found["lowest"]["c"] < 0.4
    assert 1.3 < found["highest"]["c"] <= top


def mackey_glass_period(power, delay, step=0.05):
    """By the method of steps, from the last two times that c rises through its equilibrium."""
    decay = math.exp(-0.1 * step)
    stretches = [np.full(round(delay / step) + 1, 0.5)]
    for _ in range(300):
        past = stretches[-1]
        made = 0.2 * past / (1 + past**power)
        gains = (made[:-1] + made[1:]) / 2 * (1 - decay) / 0.1
        stretches.append(signal.lfilter([1], [1, -decay], np.append(past[-1], gains)))
    c = np.concatenate([one[1:] for one in stretches[-8:]]) - 1
    up = np.flatnonzero((c[:-1] < 0) & (c[1:] >= 0))
    return step * np.diff(up + c[up] / (c[up] - c[up + 1]))[-1]


@pytest.mark.parametrize(
    ("power", "delay"), [(5, 100), (4.1, 1000), (4.1, 2000), (4.5, 500), (4.5, 1000), (10, 6)]
)
def test_a_wave_with_a_flat_top_has_its_shortest_period(analyze, power, delay):
    found = analyze("mackey-glass", m=power, T=delay)["attractor"]
    assert found["kind"] == "cycle"
    assert found["period"] == pytest.approx(mackey_glass_period(power, delay), rel=1e-4)


@pytest.mark.parametrize(
    ("model", "start", "values", "kind"),
    [
        ("ricker", {"N": 100}, {"r": 2.2, "K": 100}, "cycle"),
        ("logistic-map", {"N": 75}, {"r": 4, "K": 100}, "chaos"),
        ("delayed-logistic", {"N": 100}, {}, "cycle"),
        ("mackey-glass", {"c": 1}, {}, "chaos"),
        ("rosenzweig-macarthur", {"H": 0.25, "P": 0.2625}, {}, "cycle"),
    ],
)
def test_a_start_on_an_unstable_equilibrium_is_disturbed(analyze, model, start, values, kind):
    found = analyze(model, start, **values)["attractor"]
    assert found["kind"] == kind
    assert found["disturbed"] or model == "rosenzweig-macarthur"  # rounding may disturb that one


@pytest.mark.parametrize(
    ("model", "absent"), [("rosenzweig-macarthur", "P"), ("beddington", "P"), ("sir", "I")]
)
def test_rest_that_needs_an_absent_species_is_called_unstable(analyze, model, absent):
    assert analyze(model, {absent: 0})["attractor"]["kind"] == "unstable equilibrium"


def test_an_epidemic_rests_at_its_final_size(analyze):
    found = analyze("sir", {"S": 99, "I": 1, "R": 0}, beta=0.02, gamma=1)["attractor"]
    left = optimize.brentq(lambda S: S - 99 * math.exp(-0.02 * (100 - S)), 0, 50)
    assert found["kind"] == "equilibrium"
    assert found["lowest"] == pytest.approx({"S": left, "I": 0, "R": 100 - left}, rel=1e-6)


def test_only_cycles_that_do_not_attract_are_neutral(analyze, cli):
    found = analyze("lotka-volterra")["attractor"]
    assert (found["kind"], found["neutral"]) == ("cycle", True)
    assert "From the initial state: neutral cycle" in cli("analyze", "study.toml").stdout

    # Prey turn where predators stand at their equilibrium, on the start's level of the invariant.
    def level(H, P):
        return 0.024 * H - 0.8 * math.log(H) + 0.028 * P - 0.55 * math.log(P)

    for end in ("lowest", "highest"):
        assert level(found[end]["H"], 0.55 / 0.028) == pytest.approx(level(30, 5), abs=1e-4)
    assert not analyze("rosenzweig-macarthur")["attractor"]["neutral"]


@pytest.mark.parametrize("classes", [40, 97, 200])
@pytest.mark.parametrize("survival", [0.7, 0.05])
def test_a_long_life_that_breeds_once_has_its_eigenvalues_on_a_circle(analyze, classes, survival):
    growth = 0.997633
    fecundity = [0] * (classes - 1) + [growth**classes / survival ** (classes - 1)]
    found = analyze("leslie", fecundity=fecundity, survival=[survival] * (classes - 1))
    (point,) = found["equilibria"]
    assert point["stability"] == "stable"
    assert point["eigenvalues"][0] == pytest.approx([growth, 0], abs=1e-10)
    assert np.hypot(*np.transpose(point["eigenvalues"])) == pytest.approx(growth, abs=1e-10)
    assert point["damped_period"] == pytest.approx(classes)
    assert not any("ill-conditioned" in note for note in found["notes"])


def test_the_properties_of_a_long_life_table_fit_the_screen(analyze, cli):
    analyze("leslie", fecundity=[0] * 10 + [2] * 30, survival=[0.3] * 39)
    properties = cli("analyze", "study.toml").stdout.split("Properties")[1]
    assert "stable_ages" in properties
    assert max(map(len, properties.splitlines())) <= 100


@pytest.mark.parametrize("seed", range(6))
def test_the_leading_eigenvalue_of_any_life_table_solves_the_euler_lotka_equation(analyze, seed):
    random = np.random.default_rng(seed)
    classes = int(random.integers(30, 201))
    survival = 10 ** random.uniform(-1.5, 0, classes - 1)
    alive = np.cumprod([1, *survival])
    fecundity = (random.random(classes) < 0.1) * 10 ** random.uniform(-6, 0, classes) / alive
    fecundity[classes // 2] = 1 / alive[classes // 2]
    ages = np.arange(1, classes + 1)
    growth = optimize.brentq(lambda g: fecundity * alive @ g**-ages - 1, 0.5, 3, xtol=1e-14)
    found = analyze("leslie", fecundity=list(fecundity), survival=list(survival))
    assert found["equilibria"][0]["eigenvalues"][0] == pytest.approx([growth, 0], abs=1e-10)
