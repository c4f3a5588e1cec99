"""The result file, as other programs read it."""

import fcntl
import subprocess

import h5py
import numpy as np
import pytest
import xarray

# The parasitoids are too weak to keep the hosts of a long run within the limit. The scenarios
# differ in length and in replicates.
STUDY = """
model = "host-parasitoid"
arena.side = 2.0
host = { initial = 200, growth = "geometric", R = 2.0 }
parasitoid = { initial = 20, area = 0.01 }
limits.population = 1500
record.snapshot_times = [1]

[sweep]
seed = [1, 9007199254740993]
replicates = [1, 7]
generations = [2, 12]
"host.dispersal" = ["uniform", "gaussian"]
"""
GROUPS = [None, "summary", "snapshots", "index", "provenance"]


@pytest.fixture
def result(cli):
    (cli.folder / "study.toml").write_text(STUDY)
    cli("run", "study.toml", "-o", "study.h5", "--quiet")
    return cli.folder / "study.h5"


def test_both_engines_and_ncdump_read_every_group_alike(result):
    for group in GROUPS:
        one, other = (
            xarray.load_dataset(result, group=group, engine=engine)
            for engine in ("netcdf4", "h5netcdf")
        )
        xarray.testing.assert_identical(one, other)
    dump = subprocess.run(["ncdump", result], capture_output=True, encoding="utf-8", check=True)
    assert "int64 attack_counts(scenario, replicate, time, attacks)" in dump.stdout
    assert "phony" not in dump.stdout


def test_axes_swept_keys_and_missing_values(result):
    data = xarray.load_dataset(result)
    assert data["seed"].values.tolist() == [1] * 8 + [9007199254740993] * 8
    assert data["host.dispersal"].values.tolist() == ["uniform", "gaussian"] * 8
    meanings = np.array(data.outcome.flag_meanings.split())[data.outcome.values]
    assert {"completed", "population_limit", "not_run"} <= set(meanings.flat)
    assert ((meanings == "not_run") == (data.replicate >= data.replicates).T).all()

    recorded = data.time < data.recorded_times
    assert (data.hosts.notnull() == recorded).all()
    assert (data.attack_counts.notnull() == recorded).all()
    assert (data.attack_counts.sum("attacks") == data.hosts).where(recorded, True).all()
    assert data.attack_counts.isel(attacks=-1).max() > 0
    with h5py.File(result) as file:
        assert file["hosts"].dtype == np.int64
        assert [axis[0].name for axis in file["hosts"].dims] == ["/scenario", "/replicate", "/time"]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # of samples that are too small
def test_the_summary_agrees_with_numpy(result):
    hosts = xarray.load_dataset(result).hosts.values
    summary = xarray.load_dataset(result, group="summary")
    np.testing.assert_array_equal(summary.hosts_n, np.isfinite(hosts).sum(axis=1))
    np.testing.assert_allclose(summary.hosts_mean, np.nanmean(hosts, axis=1), rtol=1e-13)
    np.testing.assert_allclose(summary.hosts_sd, np.nanstd(hosts, axis=1, ddof=1), rtol=1e-13)
    quantiles = np.nanquantile(hosts, summary["quantile"].values, axis=1)
    np.testing.assert_allclose(summary.hosts_quantiles, np.moveaxis(quantiles, 0, -1), rtol=1e-13)


def test_snapshots_hold_the_individuals_that_were_counted(result):
    data = xarray.load_dataset(result)
    frames = xarray.load_dataset(result, group="snapshots")
    assert frames.sizes["frame"] == 2 * data.sizes["scenario"]
    for i in range(frames.sizes["frame"]):
        frame = frames.isel(frame=i)
        where = tuple(int(frame[f"{axis}_index"]) for axis in ("scenario", "replicate", "time"))
        start, count = int(frame.start), int(frame["count"])
        assert count == data[frame.layer.item()][where]
        if frame.layer == "hosts":
            names = frame["columns"].item().split(",")
            table = frames["values"].values[start : start + len(names) * count].reshape(-1, count)
            attacks = table[names.index("attacks")].astype(int)
            by_class = np.bincount(attacks, minlength=data.sizes["attacks"])
            np.testing.assert_array_equal(by_class, data.attack_counts[where])


def test_a_reader_takes_no_lock(result, cli):
    with result.open("rb") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        assert "complete" in cli("status", result).stdout


@pytest.mark.long
def test_quantiles_of_more_replicates_than_fit_in_memory_are_exact(cli):
    (cli.folder / "many.toml").write_text(
        'model = "host-parasitoid"\nreplicates = 4200000\ngenerations = 1\n'
        "arena.side = 1.0\nhost.initial = 6\nparasitoid.initial = 1\n"
    )
    cli("run", "many.toml", "-o", "many.h5", "--quiet", timeout=3600)
    with h5py.File(cli.folder / "many.h5") as file:
        hosts = file["hosts"][0, :, 1]
        expected = np.quantile(hosts, file["summary/quantile"][:])
        np.testing.assert_allclose(file["summary/hosts_quantiles"][0, 1], expected, rtol=1e-13)
        assert file["summary/hosts_sd"][0, 1] == pytest.approx(hosts.std(ddof=1), rel=1e-10)
