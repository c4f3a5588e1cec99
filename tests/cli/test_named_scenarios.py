"""[scenarios.NAME] tables through the commands."""

import json

import h5py
import numpy as np
import pytest
import xarray

SMALL = """model = "host-parasitoid"
replicates = 2
generations = 3
arena.side = 3.0
host.initial = 450
parasitoid.initial = 180
"""
NAMED = """
[scenarios.control]
[scenarios."wide search"]
parasitoid.radius = 0.2
replicates = 3
[sweep]
host.r = [1.0, 2.0]
"""


@pytest.fixture
def named(cli):
    (cli.folder / "s.toml").write_text(SMALL + NAMED)
    return cli


def test_check_lists_names_and_leaves_an_absent_key_empty(named):
    lines = named("check", "s.toml", "--scenarios", "--set=parasitoid.brood=1").stdout.splitlines()
    head, *rows = (line.split("\t") for line in lines)
    columns = dict(zip(head, zip(*rows, strict=True), strict=True))
    assert columns["name"] == ('"control"',) * 2 + ('"wide search"',) * 2
    assert columns["parasitoid.radius"] == ("", "", "0.2", "0.2")
    assert columns["host.r"] == ("1.0", "2.0") * 2
    assert 'names       "control" and "wide search"\n' in named("check", "s.toml").stdout


def test_a_scenario_gives_the_numbers_of_a_plain_run_with_its_keys(named):
    named("run", "s.toml", "-o", "all.h5", "--threads=1")
    (named.folder / "one.toml").write_text(SMALL + "parasitoid.radius = 0.2\nhost.r = 2.0")
    named("run", "one.toml", "-o", "one.h5", "--threads=1", "--set=replicates=3")
    with h5py.File(named.folder / "all.h5") as whole, h5py.File(named.folder / "one.h5") as one:
        np.testing.assert_array_equal(whole["hosts"][3], one["hosts"][0])
        np.testing.assert_array_equal(whole["parasitoid.radius"], [np.nan, np.nan, 0.2, 0.2])
        assert "_scenario_name" not in one


def test_the_names_are_a_coordinate_of_the_result_and_head_the_summary(named):
    named("run", "s.toml", "-o", "out.h5", "--threads=1", "--set=scenarios.\u00e9t\u00e9.seed=2")
    with xarray.open_dataset(named.folder / "out.h5", engine="h5netcdf") as data:
        names = data["hosts"].coords["_scenario_name"].values.tolist()
    assert names == ["control"] * 2 + ["wide search"] * 2 + ["\u00e9t\u00e9"] * 2
    assert "wide search, host.r = 2\n" in named("summary", "out.h5").stdout


def test_one_scenario_is_extended_and_any_other_change_is_refused(named, datasets):
    more = "--set=scenarios.control.replicates=4"
    named("run", "s.toml", "-o", "out.h5", "--threads=1")
    assert "resuming with 10 of 14" in named("run", "out.h5", "-o", "out.h5", more).stderr
    named("run", "s.toml", "-o", "fresh.h5", "--threads=1", more)
    assert datasets(named.folder / "out.h5") == datasets(named.folder / "fresh.h5")
    other = "--set=scenarios.wide search.parasitoid.radius=0.3"
    message = named("run", "out.h5", "-o", "out.h5", other, code=2).stderr
    assert 'parasitoid.radius in the scenario "wide search" was 0.2 and is now 0.3' in message


def test_analyze_follows_the_sweep_within_each_name(cli):
    """May's model is stable for k below 1, at any growth rate."""
    (cli.folder / "s.toml").write_text(
        'model = "may"\n[scenarios.slow]\nparameters.R = 2\n[scenarios.fast]\nparameters.R = 3\n'
        "[sweep]\nparameters.k = [0.5, 1.7]"
    )
    found = json.loads(cli("analyze", "s.toml", "--json").stdout)
    assert [scenario["name"] for scenario in found["scenarios"]] == ["slow"] * 2 + ["fast"] * 2
    changes = [(one["name"], one["key"], one["value"]) for one in found["stability_changes"]]
    assert changes == [(name, "parameters.k", pytest.approx(1)) for name in ("slow", "fast")]
    text = cli("analyze", "s.toml").stdout
    assert "fast, parameters.k = 0.5" in text
    assert "Along parameters.k, in slow\n" in text
