"""`bracon fit` against closed forms and SciPy."""

import csv
import io
import json

import h5py
import numpy as np
import pytest
import tomllib
from scipy import integrate, optimize, stats


@pytest.fixture
def run(cli, tmp_path):
    def run(model, columns, arguments, code=0):
        (tmp_path / "e.toml").write_text(f'model = "{model}"\n')
        rows = [columns, *zip(*columns.values(), strict=True)]
        (tmp_path / "t.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
        return cli("fit", "e.toml", "t.csv", *arguments.split(), code=code)

    return run


@pytest.fixture
def fit(run):
    def fit(model, columns, arguments, code=0):
        return json.loads(run(model, columns, arguments + " --json", code).stdout)

    return fit


def field(result, name="value"):
    return [estimate[name] for estimate in result["estimates"]]


def solve(rates, initial, times):
    return integrate.odeint(rates, initial, times, rtol=1e-11, atol=1e-11)


def logistic(t, r, capacity, initial):
    return capacity / (1 + (capacity / initial - 1) * np.exp(-r * np.asarray(t)))


def check_against_scipy(result, residuals, guess):
    best = optimize.least_squares(residuals, guess, x_scale=guess, diff_step=1e-5, jac="3-point")
    variance = 2 * best.cost / (len(best.fun) - len(guess))
    errors = np.sqrt(np.diag(variance * np.linalg.inv(best.jac.T @ best.jac)))
    assert result["converged"]
    assert field(result) == pytest.approx(best.x, rel=1e-4)
    assert field(result, "standard_error") == pytest.approx(errors, rel=1e-3)
    assert result["sum_of_squares"] == pytest.approx(2 * best.cost, rel=1e-6)


@pytest.mark.parametrize(
    ("example", "arguments", "initial", "known"),
    [
        ("eyam", "", [254, 7], [0.017731, 2.8472]),
        (
            "boarding-school",
            "--observe I=in_bed --start 1978-01-21",
            [762, 1],
            [0.0021877, 0.44345],
        ),
    ],
)
def test_the_examples(cli, root, example, arguments, initial, known):
    files = [root / "examples" / f"{example}.{suffix}" for suffix in ("toml", "csv")]
    done = cli("fit", *files, "--free", "beta,gamma", *arguments.split(), "--json")
    result = json.loads(done.stdout)
    assert result["format_version"] == 1
    assert field(result) == pytest.approx(known, rel=1e-4)
    times = [0, *result["series"][0]["time"]]

    def residuals(p):
        path = solve(
            lambda x, _: [-p[0] * x[0] * x[1], (p[0] * x[0] - p[1]) * x[1]], initial, times
        )
        return np.array(
            [one["observed"] - path[1:, "SI".index(one["variable"])] for one in result["series"]]
        )

    # Eyam's initial values are its first row, which is therefore no observation.
    later = np.array(times[1:]) > 0
    check_against_scipy(result, lambda p: residuals(p)[:, later].ravel(), known)
    listed = np.array([series["residual"] for series in result["series"]])
    assert listed == pytest.approx(residuals(field(result)), abs=1e-5)


@pytest.mark.parametrize(
    ("arguments", "counted"),
    [
        ("--free r --set initial.N=10", [1, 2, 3, 4]),
        ("--free r --set initial.N=11", [0, 1, 2, 3, 4]),  # known from elsewhere
    ],
)
def test_a_copy_of_a_fixed_value_is_no_observation(fit, arguments, counted):
    times, sizes = np.arange(5), np.array([10, 17, 25, 48, 70])
    result = fit("exponential", {"t": times, "N": sizes}, arguments + " --log")
    # A regression through the origin.
    t, rise = times[counted], np.log(sizes[counted] / float(arguments.split("=")[1]))
    (slope,), (squares,), *_ = np.linalg.lstsq(t[:, None], rise, rcond=None)
    n = len(counted)
    assert (result["n"], result["uncounted"], result["df"]) == (n, 5 - n, n - 1)
    assert field(result) == pytest.approx([slope])
    assert field(result, "standard_error") == pytest.approx([np.sqrt(squares / (n - 1) / (t @ t))])
    loglik = stats.norm.logpdf(rise, slope * t, np.sqrt(squares / n)).sum()
    assert result["aic"] == pytest.approx(4 - 2 * loglik)


def test_cycles_on_logs_from_a_poor_guess(fit):
    times = np.arange(21)

    def path(p):
        return solve(lambda x, _: x * [p[0] - p[1] * x[1], p[3] * x[0] - p[2]], p[4:], times)

    truth = [0.55, 0.028, 0.8, 0.024, 34, 6]
    pelts = path(truth) * np.random.default_rng(1).lognormal(0, 0.2, (21, 2))
    result = fit(
        "lotka-volterra",
        {"Year": 1900 + times, "Lynx": pelts[:, 1], "Hare": pelts[:, 0]},
        "--free rH,a,rP,b,H,P --observe H=hare,P=lynx --log --set parameters.rH=2",
    )
    check_against_scipy(result, lambda p: np.log(pelts / path(p)).ravel(), truth)


def test_log_growth_is_a_linear_regression(fit):
    times = np.array([5, 0, 1, 1, 2.5, 7])  # unordered, repeated and uneven
    sizes = np.array([80, 10, 13, 17, 25, 140])
    result = fit("exponential", {"t": times, "cells": sizes}, "--free r,initial.N --log")
    line = stats.linregress(times, np.log(sizes))
    assert field(result) == pytest.approx([line.slope, np.exp(line.intercept)], rel=1e-6)
    reach = stats.t.ppf(0.975, 4) * line.stderr
    assert field(result, "interval")[0] == pytest.approx([line.slope - reach, line.slope + reach])


def test_a_map_on_dates(fit, run):
    sizes = [5.0]
    for _ in range(9):
        sizes.append(sizes[-1] * np.exp(1.4 * (1 - sizes[-1] / 300)))
    columns = {"date": np.datetime64("2024-02-20") + 7 * np.arange(10), "N": sizes}
    result = fit("ricker", columns, "--free r,K,N --time-unit 7")
    assert field(result) == pytest.approx([1.4, 300, 5], rel=1e-6)
    assert result["curve"]["values"]["N"] == pytest.approx(sizes, rel=1e-6)
    assert result["curve"]["time"] == list(range(0, 70, 7))
    table = run("ricker", columns, "--free r,K,N --time-unit 7 --csv").stdout
    assert list(csv.DictReader(io.StringIO(table)))[2]["time"] == "2024-03-05"
    assert "only whole ones" in run("ricker", columns, "--free r --time-unit 5", code=2).stderr


def test_a_delay(fit):
    # Euler's method with a small step, extrapolated; r = 1.1, K = 50, T = 1.5.
    def euler(per_unit):
        lag = 3 * per_unit // 2
        path = [10.0] * (lag + 1)
        for _ in range(15 * per_unit):
            path.append(path[-1] * (1 + 1.1 * (1 - path[-1 - lag] / 50) / per_unit))
        return np.array(path[lag::per_unit])

    columns = {"time": range(16), "N": 2 * euler(2000) - euler(1000)}
    result = fit("delayed-logistic", columns, "--free r,K,T --set initial.N=10 --starts 4")
    assert field(result) == pytest.approx([1.1, 50, 1.5], rel=1e-4)


def test_an_element_of_a_list(fit):
    matrix = np.array([[0, 2.5], [0.3, 0]])
    sizes = [(np.linalg.matrix_power(matrix, t) @ [100, 0]).sum() for t in range(6)]
    result = fit(
        "leslie",
        {"generation": range(6), "N": sizes},
        "--free fecundity[1],survival --set parameters.fecundity=[0,1] "
        "--set parameters.survival=[0.5] --set initial.n=[100]",
    )
    assert field(result) == pytest.approx([2.5, 0.3], rel=1e-6)
    assert result["uncounted"] == 1  # the first total is that of the fixed ages
    assert field(result, "key") == ["parameters.fecundity[1]", "parameters.survival[0]"]


MAPS = "geometric logistic-map ricker nicholson-bailey beddington may leslie"
FLOWS = (
    "exponential logistic von-bertalanffy budworm delayed-logistic mackey-glass lotka-volterra "
    "rosenzweig-macarthur sir sirs sir-vital two-sex-sis"
)


@pytest.mark.long
@pytest.mark.parametrize("model", f"{MAPS} {FLOWS}".split())
def test_every_model_finds_its_own_run_again(cli, tmp_path, model):
    template = tomllib.loads(cli("models", model).stdout)
    (tmp_path / "e.toml").write_text(f'model = "{model}"\n')
    cli("run", "e.toml", "-o", "r.h5")
    names = [name for name in template["initial"] if name != "n"] or ["N"]
    with h5py.File(tmp_path / "r.h5") as file:
        table = np.column_stack([file["time"], *(file[name][0, 0] for name in names)])
        truth = tomllib.loads(file.attrs["experiment"])["parameters"]
    table = table[:10] if model in MAPS.split() else table[: len(table) // 4 : 2]
    np.savetxt(tmp_path / "t.txt", table, header=" ".join(["time", *names]))
    truth = {key: np.array(value) for key, value in truth.items() if np.any(value)}
    guesses = [f"--set=parameters.{key}={(0.7 * value).tolist()}" for key, value in truth.items()]
    free = ",".join(f"parameters.{key}" for key in truth)
    result = json.loads(cli("fit", "e.toml", "t.txt", "--free", free, *guesses, "--json").stdout)
    assert result["sum_of_squares"] < 1e-12 * np.sum(table[:, 1:] ** 2)
    for estimate, value in zip(result["estimates"], np.hstack(list(truth.values())), strict=True):
        if estimate["identifiable"]:
            assert estimate["value"] == pytest.approx(value, rel=1e-4, abs=1e-6)


GROWTH = {"t": range(8), "N": logistic(range(8), 1, 100, 5) + np.resize([1, -1], 8)}


def test_confounded_parameters_are_named(fit):
    # Effort and migration enter only as their difference.
    result = fit("logistic", GROWTH, "--free m,E,N --set parameters.r=1.2 --set parameters.m=0.3")
    assert field(result, "identifiable") == [False, False, True]
    assert [error is None for error in field(result, "standard_error")] == [True, True, False]
    assert "cannot be identified" in result["warnings"][0]


def test_a_value_without_effect_is_named(fit):
    columns = {"t": range(5), "I": [5, 7, 10, 14, 19]}
    assert field(fit("sir", columns, "--free beta,R"), "identifiable") == [True, False]


def test_a_bound_is_kept_and_named(fit):
    result = fit("logistic", GROWTH, "--free r,K=0:90 --set initial.N=5")
    assert field(result)[1] == 90
    assert field(result, "on_bound") == [False, True]
    (r,), _ = optimize.curve_fit(lambda t, r: logistic(t, r, 90, 5), range(8), GROWTH["N"])
    assert field(result)[0] == pytest.approx(r, rel=1e-5)


def test_a_fit_that_does_not_converge_says_so(fit):
    # In chaos the sum of squares is too rough to have a slope.
    columns = {"t": range(200), "N": np.random.default_rng(1).uniform(0, 100, 200)}
    result = fit("logistic-map", columns, "--free r=3.9:4 --starts 2", code=1)
    assert not result["converged"]
    assert field(result, "standard_error") == [None]
    assert "did not converge" in result["warnings"][0]


def test_threads_change_nothing(run):
    outputs = {run("logistic", GROWTH, f"--free r,K,N --json --threads {n}").stdout for n in (1, 3)}
    assert len(outputs) == 1


def test_one_of_several_series(fit, run):
    columns = {"day": [0, 1, 2] * 2, "n": [1, 2, 4, 1, 3, 9], "set": [1, 1, 1, 2, 2, 2]}
    arguments = "--free r --observe N=n --set initial.N=1"
    assert field(fit("exponential", columns, arguments + " --where set=2")) == pytest.approx(
        [np.log(3)]
    )
    assert "t.csv:5: time runs back" in run("exponential", columns, arguments).stderr


@pytest.mark.parametrize(
    ("model", "arguments", "words"),
    [
        ("sir", "", '"beta", "gamma", "initial.S"'),
        ("sir", "--free delta", 'no value "delta"'),
        ("sir", "--free beta,parameters.beta", "given twice"),
        ("sir", "--free beta=0.1", "LOW:HIGH"),
        ("sir", "--free beta", "--observe VARIABLE=COLUMN"),
        ("sir", "--free beta --observe X=cases", '"S", "I" or "R"'),
        ("sir", "--free beta --observe I=cases --log", 't.csv:4: "0" in column "cases" has no log'),
        ("sir", "--free beta --observe I=cases --start 1", "before --start"),
        ("sir", "--free beta --observe I=cases --start 2024-01-01", "give a number"),
        ("sir", "--free beta,gamma,S,I --observe I=cases", "3 observations cannot determine 4"),
        ("sir", "--free beta --starts 0", "from 1 to 10000"),
        ("lotka-volterra", "--free K", "--set parameters.K=VALUE"),
        ("fisher-kpp", "--free r", "cannot be fitted"),
        ("host-parasitoid", "--free r", "cannot be fitted"),
    ],
)
def test_bad_input_names_the_cure(run, model, arguments, words):
    assert words in run(model, {"t": [0, 1, 2], "cases": [4, 2, 0]}, arguments, code=2).stderr
