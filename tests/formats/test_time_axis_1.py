"""Version 0.1.0 ended a run at its last whole interval. What it stored keeps that time axis."""

import json
import shutil

import h5py
import pytest

# As that version gave them: the end, and the mean and the last number of the removed.
SUMMARIES = [(1.2000000000000002, 9.583333333333334, 21), (2.4000000000000004, 20.7619047619, 44)]
STOPPED = [
    "population.size=200000",
    "population.infectious=20000",
    "arena.side=450",
    "replicates=40",
]


@pytest.fixture(autouse=True)
def stored(root, tmp_path):
    shutil.copytree(root / "tests" / "formats" / "version-1", tmp_path, dirs_exist_ok=True)


def figures(cli, name):
    return [
        (one["window"]["to"], one["series"]["removed"]["mean"], one["series"]["removed"]["final"])
        for one in json.loads(cli("summary", name, "--json").stdout)["scenarios"]
    ]


def test_a_result_keeps_its_summary(cli):
    assert figures(cli, "cut-short.h5") == [pytest.approx(one) for one in SUMMARIES]


def test_a_stopped_run_keeps_its_summary(cli):
    assert figures(cli, "stopped-short.h5")[0] == (1.2000000000000002, 16421.75, 35194)


@pytest.mark.parametrize(
    ("name", "settings"), [("cut-short.h5", ["replicates=4"]), ("stopped-short.h5", STOPPED)]
)
def test_neither_is_mixed_with_runs_that_last_longer(cli, name, settings):
    flags = [word for setting in settings for word in ("--set", setting)]
    refusal = cli("run", "cut-short.toml", "-o", name, *flags, code=2).stderr
    assert "ended a run of duration 1.5 at 1.2" in refusal


def test_its_experiment_runs_again_to_the_end(cli, tmp_path):
    cli("run", "cut-short.h5", "-o", "again.h5")
    with h5py.File(tmp_path / "again.h5") as new, h5py.File(tmp_path / "cut-short.h5") as old:
        assert list(new["time"]) == [0, 0.4, 0.8, 1.2, 1.5, 1.6, 2, 2.4, 2.7]
        assert (new["removed"][1][:, [0, 1, 2, 3, 5, 6, 7]] == old["removed"][1]).all()
