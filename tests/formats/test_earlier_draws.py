"""The finished replicates of a run that an earlier draw revision left stopped can be had."""

import json
import shutil

import h5py
import pytest


@pytest.fixture(autouse=True)
def stored(root, tmp_path):
    shutil.copytree(root / "tests" / "formats" / "version-1", tmp_path, dirs_exist_ok=True)


def test_they_are_written_under_their_own_revision(cli, tmp_path):
    refusal = cli("run", "hosts.toml", "-o", "stopped.h5", code=2).stderr
    assert "merge stopped.h5 --partial" in refusal
    before = json.loads(cli("summary", "stopped.h5", "--json").stdout)

    cli("merge", "stopped.h5", "--partial", "finished.h5")
    assert json.loads(cli("summary", "finished.h5", "--json").stdout) == before
    with h5py.File(tmp_path / "finished.h5") as file, h5py.File(tmp_path / "hosts.h5") as whole:
        assert file.attrs["draw_revision"] == whole.attrs["draw_revision"] == 1
        finished = file["outcome"][()] != 5
        assert finished.sum() == 4
        assert (file["hosts"][()][finished] == whole["hosts"][()][finished]).all()

    assert json.loads(cli("status", "stopped.h5", "--json").stdout)["finished"] == 4
    assert "exists" in cli("merge", "stopped.h5", "--partial", "finished.h5", code=2).stderr
    assert "other numbers" in cli("run", "hosts.toml", "-o", "finished.h5", code=2).stderr


def test_a_partial_result_of_this_build_is_completed_by_a_run(cli, datasets):
    cli("run", "hosts.toml", "-o", "array.h5", "--part", "1/2")
    cli("merge", "array.h5", "--partial", "half.h5")
    cli("run", "hosts.toml", "-o", "half.h5")
    cli("run", "hosts.toml", "-o", "whole.h5")
    assert datasets(cli.folder / "half.h5") == datasets(cli.folder / "whole.h5")
    assert not json.loads(cli("summary", "half.h5", "--json").stdout)["partial"]
