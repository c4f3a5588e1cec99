"""Grids, designs and --set, as `check --scenarios` and `check --print` show them."""

import itertools
import json
import re

import numpy as np
import pytest
from scipy.stats import qmc

try:
    import tomllib
except ImportError:
    import tomli as tomllib

GRID = '[sweep]\n"parasitoid.distance" = [0.1, 0.3]\nhost.r = { from = 1, to = 2, count = 3 }\n'
RANGES = "host.r = { from = 0, to = 1 }\nhost.K = { from = 1, to = 1000, scale = 'log' }\n"


@pytest.fixture
def check(cli):
    def run(text, *settings, flag):
        (cli.folder / "s.toml").write_text('model = "host-parasitoid"\n' + text)
        return cli("check", "s.toml", flag, *(f"--set={setting}" for setting in settings)).stdout

    return run


@pytest.fixture
def columns(check):
    def read(text, *settings):
        lines = check(text, *settings, flag="--scenarios").splitlines()
        table = zip(*(line.split("\t")[1:] for line in lines), strict=True)
        return {key: [json.loads(cell) for cell in cells] for key, *cells in table}

    return read


def test_keys_vary_in_the_order_written_and_the_last_fastest(columns):
    found = columns(
        '[sweep]\nparasitoid.brood = [2, 1]\nhost.dispersal = ["fixed", "uniform"]\n'
        "parasitoid.initial = [5, 6]\nrecord.snapshot_times = [[], [1, 2]]\n"
    )
    expected = itertools.product([2, 1], ["fixed", "uniform"], [5, 6], [[], [1, 2]])
    assert list(zip(*found.values(), strict=True)) == list(expected)


@pytest.mark.parametrize(
    ("key", "written", "values"),
    [
        ("host.r", "from = 0.1, to = 0.9, count = 9", [k / 10 for k in range(1, 10)]),
        ("host.r", "from = 0, to = 1, count = 4", [0, 1 / 3, 2 / 3, 1]),
        ("host.r", "from = 0.7, to = 0.05, step = 0.2", [0.7, 0.5, 0.3, 0.1]),
        ("host.r", "from = 1e-3, to = 10, count = 5, scale = 'log'", [0.001, 0.01, 0.1, 1, 10]),
        ("host.initial", "from = 10, to = 1e3, count = 5, scale = 'log'", [10, 32, 100, 316, 1000]),
        ("host.initial", "from = 0, to = 10, count = 4", [0, 3, 7, 10]),
        ("seed", f"from = {2**63 - 1}, to = {2**63 + 1}", [2**63 - 1, 2**63, 2**63 + 1]),
        (
            "seed",
            f"from = 0, to = {2**64 - 1}, count = 4",
            [k * (2**64 - 1) // 3 for k in range(4)],
        ),
    ],
)
def test_a_range_gives_the_numbers_that_one_would_type(columns, key, written, values):
    assert columns(f"[sweep]\n{key} = {{ {written} }}") == {key: values}


def test_sobol_points_are_those_of_scipy(columns):
    more = "host.distance = { from = 1, to = 2 }\nparasitoid.brood = { from = 1, to = 4 }\n"
    found = columns(f"[design]\nkind = 'sobol'\ncount = 1024\n{RANGES}{more}")
    unit = qmc.Sobol(4, scramble=False).random(1024)
    assert found["host.r"] == unit[:, 0].tolist()
    np.testing.assert_allclose(found["host.K"], 1000 ** unit[:, 1], rtol=1e-14)
    assert found["host.distance"] == (1 + unit[:, 2]).tolist()
    assert found["parasitoid.brood"] == (1 + 4 * unit[:, 3]).astype(int).tolist()


def test_more_sobol_points_leave_the_earlier_scenarios_alone(columns):
    text = f"[sweep]\nseed = [1, 2]\n[design]\nkind = 'sobol'\ncount = 5\nseed = 7\n{RANGES}"
    few, many = columns(text), columns(text, "design.count=16")
    assert few == {key: values[:10] for key, values in many.items()}
    assert sorted(int(r * 16) for r in many["host.r"][::2]) == list(range(16))
    assert few != columns(text, "design.seed=8")


def test_a_latin_hypercube_fills_every_stratum_of_independent_columns(columns):
    choice = "host.offspring = ['poisson', 'rounded']"
    found = columns(f"[design]\nkind = 'latin-hypercube'\ncount = 1000\n{RANGES}{choice}")
    shares = np.array([found["host.r"], np.log(found["host.K"]) / np.log(1000)])
    assert (np.sort((shares * 1000).astype(int)) == np.arange(1000)).all()
    assert abs(np.corrcoef(shares)[0, 1]) < 4 / np.sqrt(999)
    assert found["host.offspring"].count("rounded") == 500


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        (["host.r=.5"], {"parasitoid.distance": [0.1, 0.3]}),
        (["sweep={}"], {}),
        (["parasitoid.distance=1", "sweep.host.r.count=2"], {"host.r": [1, 2]}),
        (["parasitoid.distance=1", "host.r.step=1"], {"host.r": [1, 2]}),
        (["host.r=1", 'sweep."parasitoid.distance"=[1,2]'], {"parasitoid.distance": [1, 2]}),
        (["host.r=[3]"], {"parasitoid.distance": [0.1, 0.3], "host.r": [3, 3]}),
        (["sweep={}", "host.dispersal=[fixed,uniform]"], {"host.dispersal": ["fixed", "uniform"]}),
    ],
)
def test_set_pins_changes_and_adds_sweeps(columns, settings, expected):
    assert columns(GRID, *settings) == expected


def test_pinning_the_last_key_of_a_design_removes_it(columns):
    assert columns(f"[design]\nkind = 'sobol'\ncount = 8\n{RANGES}", "host.r=1", "host.K=9") == {}


def test_set_overrides_the_file_and_the_key_that_it_stands_for(check):
    settings = ["parasitoid.radius=.1", "host.initial=1e3", "host.growth=geometric", "host.R=3"]
    text = "[parasitoid]\narea = 0.5\n[host]\ninitial = 5\n"
    printed = tomllib.loads(check(text, *settings, f"seed={2**64 - 1}", flag="--print"))
    assert printed["parasitoid"]["radius"] == 0.1
    assert "area" not in printed["parasitoid"]
    assert (printed["host"]["initial"], printed["host"]["R"]) == (1000, 3.0)
    assert int(printed["seed"]) == 2**64 - 1


def test_a_result_stands_for_its_experiment(cli, check):
    printed = check(f"generations = 1\nreplicates = 1\n{GRID}", flag="--print")
    cli("run", "s.toml", "-o", "s.h5")
    assert cli("check", "s.h5", "--print").stdout == printed
    assert re.search(r"tasks +42\n", cli("check", "s.h5", "--set", "replicates=7").stdout)
