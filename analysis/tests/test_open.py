"""Opening a result."""

import fcntl
import pickle
import shutil

import h5py
import numpy as np
import pytest
import xarray

import bracon


def stored(path, name):
    with h5py.File(path) as file:
        return file[name][:]


def test_scenarios_are_selected_by_the_values_of_swept_keys(shop):
    path = shop.result("grid")
    with bracon.open(path) as data:
        one = data.sel({"generations": 8, "host.r": 0.3})
        assert one.hosts.dims == ("replicate", "time")
        assert one.scenario_index == 6
        np.testing.assert_array_equal(one.hosts, stored(path, "hosts")[6])
        assert list(data.sel({"host.r": 0.2}).scenario_index.values) == [1, 5]
        assert data.hosts.unstack("scenario").sizes["host.r"] == 4


def test_one_swept_key_takes_slices_and_nearest_values(shop):
    with bracon.open(shop.result("logistic")) as data:
        nearest = data.N.sel({"parameters.r": 2.4}, method="nearest")
        np.testing.assert_allclose(nearest[0, 1:4], [2.475, 6.03436, 14.1756], rtol=1e-5)
        assert data.sel({"parameters.r": slice(3, 4)}).sizes["scenario"] == 2


def test_times_past_a_scenario_s_end_are_masked(shop):
    with bracon.open(shop.result("grid")) as data:
        short = data.sel({"generations": 5, "host.r": 0.1})
        assert short.hosts.isnull().all("replicate").values.tolist() == [False] * 6 + [True] * 3
        assert short.attack_counts.isel(time=6).isnull().all()


def test_values_are_read_only_when_used(shop, monkeypatch):
    path, read, original = shop.result("grid"), [], h5py.Dataset.__getitem__

    def spy(dataset, *arguments, **options):
        values = original(dataset, *arguments, **options)
        if dataset.name in ("/hosts", "/attack_counts"):
            read.append(np.size(values))
        return values

    monkeypatch.setattr(h5py.Dataset, "__getitem__", spy)
    with bracon.open(path) as data:
        series = data.hosts.sel({"generations": 8, "host.r": 0.3}).isel(replicate=0)
        assert read == []
        assert series.values[0] == 800
    assert read == [9]


def test_the_summary_is_selected_in_the_same_way(shop):
    path = shop.result("grid")
    with bracon.open(path, summary=True) as summary:
        mean = summary.hosts_mean.sel({"generations": 8, "host.r": 0.3})
        np.testing.assert_allclose(mean, stored(path, "hosts")[6].mean(axis=0))
        assert mean.time.values.tolist() == list(range(9))


def test_a_result_finds_one_scenario_or_says_why_not(shop):
    with shop.open("grid") as result:
        assert result.select({"generations": 8, "host.r": 0.1 + 0.2}).index == 6
        assert result[6].parameter("arena.side") == 4
        with pytest.raises(bracon.InputError, match="2 scenarios have"):
            result.select({"host.r": 0.3})
        with pytest.raises(bracon.InputError, match="the swept keys are generations, host.r"):
            result.select({"host.K": 100})


def test_a_file_can_be_open_in_every_way_at_once(shop):
    path = shop.result("hosts")
    with bracon.open(path) as data, bracon.Result(path) as result, h5py.File(path) as file:
        assert data.hosts[0, 0, 0] == result[0].series("hosts")[0] == file["hosts"][0, 0, 0] == 800
        assert result.summary["model"] == "host-parasitoid"


def test_an_unfinished_extension_changes_nothing_of_a_result(shop, tmp_path):
    path = shutil.copy(shop.result("grid"), tmp_path)
    shop("run", "grid.toml", "-o", path, "--set", "replicates=12", "--part", "1/2")
    assert "partial" in shop("summary", path).stdout
    with bracon.Result(path) as result:
        for summary in (result.summary["scenarios"][7], result[7].summary):
            assert summary["replicates"]["finished"] == 4
            assert summary["series"]["hosts"]["final"] == result[7].end_values("hosts").mean()


def test_a_replay_gives_the_stored_snapshots(shop):
    with shop.open("hosts") as result, result[0].replay(0, [6]) as again:
        for kept, replayed in zip(result[0].layers(0, 6), again.layers(), strict=True):
            assert len(kept) == result[0].series(kept.name)[6]
            np.testing.assert_array_equal(kept.columns["x"], replayed.columns["x"])


def test_a_replay_that_differs_from_the_file_is_refused(shop, tmp_path):
    path = shutil.copy(shop.result("hosts"), tmp_path)
    with h5py.File(path, "r+") as file:
        file["hosts"][0, 0, 3] += 1
    refusal = pytest.raises(bracon.InputError, match="gives other hosts")
    with bracon.Result(path) as result, refusal, result[0].replay(0, [6]):
        pass


@pytest.mark.parametrize("reader", [bracon.open, bracon.Result])
def test_what_is_not_a_result_is_refused_with_the_reason(shop, tmp_path, reader):
    whole = shop.result("hosts").read_bytes()
    (tmp_path / "text.h5").write_text("model = 1")
    (tmp_path / "cut.h5").write_bytes(whole[: len(whole) // 2])
    (tmp_path / "newer.h5").write_bytes(whole)
    (tmp_path / "running.h5.parts").mkdir()
    h5py.File(tmp_path / "other.h5", "w").close()
    with h5py.File(tmp_path / "newer.h5", "r+") as file:
        file.attrs["format_version"] = 2
    for name, reason in {
        "absent.h5": "no such file",
        "running.h5": "has not finished",
        "running.h5.parts": "not a file",
        "text.h5": "cannot be read as a result",
        "cut.h5": "cannot be read as a result",
        "other.h5": "not one that `bracon run` wrote",
        "newer.h5": "install a newer",
    }.items():
        with pytest.raises(bracon.InputError, match=f"{name}: .*{reason}"):
            reader(tmp_path / name)


def test_named_scenarios_are_selected_by_name(shop, odd_name):
    path = shop.result("named")
    with bracon.open(path) as data, bracon.open(path, summary=True) as summary:
        assert data.scenario.values.tolist() == ["control", odd_name, "capped"]
        for one in (data.sel(scenario=odd_name), data.sel(scenario_name=odd_name)):
            assert (one.scenario_index, one["parasitoid.distance"]) == (1, 0.1)
            np.testing.assert_array_equal(one.hosts, stored(path, "hosts")[1])
        np.testing.assert_allclose(
            summary.hosts_mean.sel(scenario=odd_name), stored(path, "hosts")[1].mean(axis=0)
        )
    with bracon.Result(path) as result:
        assert (result[odd_name].index, result[0].name) == (1, "control")
        with pytest.raises(bracon.InputError, match="no scenario named 'contrl'; .* 'control'"):
            result["contrl"]


def test_names_cross_with_a_sweep(shop, odd_name):
    path = shop.result("crossed")
    with bracon.open(path) as data:
        assert data.sel(scenario=odd_name).scenario_index.values.tolist() == [3, 4, 5]
        assert data.sel({"scenario_name": odd_name, "host.r": 0.8}).scenario_index == 4
        grid = data.hosts.unstack("scenario")
        assert (grid.sizes["scenario_name"], grid.sizes["host.r"]) == (2, 3)
    with bracon.Result(path) as result:
        one = result.select({"host.r": 0.8}, name="control")
        assert (one.index, one.label) == (1, "control, host.r = 0.8")
        assert [one.index for one in result.called(odd_name)] == [3, 4, 5]
        with pytest.raises(bracon.InputError, match="3 scenarios have .* each key of the sweep"):
            result["control"]


def test_no_lock_is_taken(shop, tmp_path):
    """Another's lock refuses ours, as a file system without locks does."""
    path = shutil.copy(shop.result("hosts"), tmp_path)
    expected = stored(path, "hosts")
    with open(path) as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        with pytest.raises(OSError, match="lock"):
            h5py.File(path)
        with bracon.open(path) as data, bracon.open(path, summary=True) as summary:
            np.testing.assert_array_equal(data.hosts, expected)
            assert summary.sizes["time"] == 13
            reopened = pickle.dumps(data)
        np.testing.assert_array_equal(pickle.loads(reopened).hosts, expected)
        with bracon.Result(path) as result:
            assert result.summary["model"] == "host-parasitoid"


def test_other_readers_may_have_the_file_open_before_or_after(shop):
    path = shop.result("hosts")
    with h5py.File(path) as before, bracon.open(path) as data:
        np.testing.assert_array_equal(data.hosts, before["hosts"])
    with bracon.open(path) as data, xarray.open_dataset(path, engine="h5netcdf") as after:
        np.testing.assert_array_equal(data.hosts, after.hosts)
