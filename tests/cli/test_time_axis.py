"""A run lasts its duration, and its times and swept values are those that a user would type."""

import json
import math
from decimal import Decimal

import h5py
import numpy as np
import pytest

EPIDEMIC = """model = "spatial-sir"
replicates = 2
duration = 3.32
arena.side = 20
population.size = 400
population.infectious = 20
"""
TOTALS = ["final_size", "peak", "peak_time", "outbreak_duration", "secondary_case_counts"]


@pytest.fixture
def run(cli, tmp_path):
    def run_text(text):
        (tmp_path / "study.toml").write_text(text)
        cli("run", "study.toml", "-o", "study.h5", "--force", "--threads", 1)
        with h5py.File(tmp_path / "study.h5") as file:
            return {name: item[()] for name, item in file.items() if isinstance(item, h5py.Dataset)}

    return run_text


@pytest.mark.parametrize(
    "method",
    [
        'method = "stepped"',
        'method = "stepped"\nstep = 0.03\ninfection.waning = 1',
        'method = "exact"\ninfection.kernel = "global"',
        'method = "exact"\nmovement.kind = "run-and-tumble"',
    ],
)
def test_totals_do_not_depend_on_the_interval(run, method):
    whole, *others = (
        run(f"{EPIDEMIC}{method}\nrecord.interval = {interval}") for interval in (3.32, 2, 0.02, 50)
    )
    assert (whole["infectious"][..., -1] > 0).all()  # so an earlier end would show
    for other in others:
        assert other["time"][-1] == 3.32
        assert (other["incidence"].sum(-1) + 20 == whole["final_size"]).all()
        for name in TOTALS:
            np.testing.assert_array_equal(other[name], whole[name], name)


def test_the_last_step_is_cut_short(run):
    # Nobody is infected, so each first case outlasts 1.3 with probability exp(-1.3).
    text = 'model = "spatial-sir"\nreplicates = 1\nduration = 1.3\nstep = 1\ninfection.beta = 0\n'
    left = run(text + "population = { size = 20000, infectious = 20000 }")["infectious"][0, 0, -1]
    share = math.exp(-1.3)
    assert left == pytest.approx(20000 * share, abs=4 * math.sqrt(20000 * share * (1 - share)))


@pytest.mark.parametrize("model", ['"sirs"', '"sirs"\nmethod = "gillespie"\nreplicates = 2'])
def test_equations_end_in_the_same_state(run, model):
    coarse, fine = (run(f"model = {model}\nduration = 13\nrecord.interval = {i}") for i in (7, 1))
    assert list(coarse["time"]) == [0, 7, 13]
    np.testing.assert_allclose(coarse["I"], fine["I"][..., [0, 7, 13]], rtol=1e-7)


def test_swept_durations_share_one_axis_and_each_reaches_its_end(run, cli):
    durations = [13, 3, 20, 14]
    result = run(
        'model = "exponential"\nparameters.r = 0.1\ninitial.N = 1\nrecord.interval = 7\n'
        f"record.burn_in = 2\nsweep.duration = {durations}"
    )
    assert list(result["time"]) == [0, 3, 7, 13, 14, 20]
    for duration, values in zip(durations, result["N"][:, 0], strict=True):
        expected = np.where(result["time"] <= duration, np.exp(0.1 * result["time"]), np.nan)
        np.testing.assert_allclose(values, expected, rtol=1e-8)
    summary = json.loads(cli("summary", "study.h5", "--json").stdout)["scenarios"]
    assert [one["window"] for one in summary] == [{"from": 3, "to": end} for end in durations]
    assert "record that time too" in cli("check", "study.toml").stderr


def test_named_scenarios_reach_their_ends_too(run):
    result = run(
        'model = "exponential"\nparameters.r = 0.1\ninitial.N = 1\nrecord.interval = 7\n'
        "scenarios.short.duration = 3\nscenarios.long.duration = 8"
    )
    assert list(result["time"]) == [0, 3, 7, 8]
    np.testing.assert_allclose(result["N"][:, 0, 1], math.exp(0.3), rtol=1e-8)


def test_the_end_can_have_a_snapshot(run, tmp_path):
    run(EPIDEMIC + "record = { interval = 1, snapshot_every = 2, snapshot_times = [3.32] }")
    with h5py.File(tmp_path / "study.h5") as file:
        assert set(file["time"][()][file["snapshots/time_index"][()]]) == {0, 2, 3.32}


@pytest.mark.parametrize("interval", ["0.4", "0.07", "1.1", "0.0123", "3e-15", "7e-30", "1.1e25"])
def test_times_are_decimals(run, interval):
    times = [float(Decimal(interval) * i) for i in range(300)]
    text = f'model = "exponential"\nparameters.r = 0\nrecord.interval = {interval}\n'
    assert list(run(f"{text}duration = {times[-1]}")["time"]) == times


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ("from = 0.1, to = 0.9, step = 0.1", [f"0.{i}" for i in range(1, 10)]),
        ("from = 1e-13, to = 9e-13, count = 9", [f"{i}e-13" for i in range(1, 10)]),
        ("from = 1e-40, to = 1e-1, count = 40, scale = 'log'", [f"1e{i}" for i in range(-40, 0)]),
        (
            "from = 3e-200, to = 3e200, count = 9, scale = 'log'",
            [f"3e{50 * i}" for i in range(-4, 5)],
        ),
    ],
)
def test_swept_values_are_decimals(run, values, expected):
    result = run(f'model = "geometric"\ngenerations = 1\nsweep.parameters.r = {{ {values} }}')
    assert list(result["parameters.r"]) == [float(text) for text in expected]


def test_plain_sobol_points_are_decimals(run):
    design = '[design]\nkind = "sobol"\ncount = 8\n"parameters.r" = { from = 0.1, to = 0.9 }'
    result = run(f'model = "geometric"\ngenerations = 1\n{design}')
    assert sorted(result["parameters.r"]) == [i / 10 for i in range(1, 9)]
