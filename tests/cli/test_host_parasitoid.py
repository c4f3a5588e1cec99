"""The host-parasitoid model as a user meets it."""

import json

import h5py
import numpy as np
import pytest

SMALL = 'model = "host-parasitoid"\nreplicates = 1\ngenerations = 2\n'


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        (["arena.side=1e9"], "parasitoid.area"),
        (["host.distance=1e-9"], "host.distance"),
        (["host.competition_radius=7"], "host.competition_radius"),
        (["host.growth=beverton-holt", "host.R=0.5"], "host.R"),
        (["host.initial=1e8"], "limits.population"),
        (["parasitoid.initial_density=1e300"], "parasitoid.initial_density"),
    ],
)
def test_impossible_combinations_are_refused(cli, tmp_path, settings, named):
    (tmp_path / "study.toml").write_text(SMALL)
    done = cli("check", "study.toml", *(f"--set={each}" for each in settings), code=2)
    assert named in done.stderr


def test_a_starting_density_stands_for_its_number_in_each_arena(cli, tmp_path):
    (tmp_path / "study.toml").write_text(
        SMALL + "host.initial_density = 50\nparasitoid.initial_density = 20.1\n"
        "sweep.arena.side = [2, 3]\n"
    )
    cli("run", "study.toml", "-o", "densities.h5")
    numbers = ["arena.side=3", "host.initial=450", "parasitoid.initial=181"]
    cli("run", "study.toml", "-o", "numbers.h5", *(f"--set={each}" for each in numbers))
    with h5py.File(tmp_path / "densities.h5") as by_density:
        assert by_density["hosts"][:, 0, 0].tolist() == [200, 450]
        assert by_density["parasitoids"][:, 0, 0].tolist() == [80, 181]
        with h5py.File(tmp_path / "numbers.h5") as by_number:
            np.testing.assert_array_equal(by_density["hosts"][1], by_number["hosts"][0])

    summaries = [cli("summary", name, "--json").stdout for name in ("densities.h5", "numbers.h5")]
    first, second = (json.loads(text)["scenarios"][-1]["mean_field"] for text in summaries)
    assert first == second

    (tmp_path / "both.toml").write_text(SMALL + "host = { initial = 9, initial_density = 1 }")
    assert "host.initial_density" in cli("check", "both.toml", code=2).stderr


def test_snapshots_hold_the_attacks_that_their_positions_give(cli, tmp_path):
    (tmp_path / "study.toml").write_text(
        'model = "host-parasitoid"\nreplicates = 3\ngenerations = 4\n'
        "[arena]\nside = 3\n[host]\ninitial = 450\n[parasitoid]\ninitial = 180\nradius = 0.1\n"
        "[record]\nsnapshot_times = [3]\nsnapshot_replicates = [2]\n"
    )
    cli("run", "study.toml", "-o", "with.h5")
    cli("run", "study.toml", "-o", "without.h5", "--set", "record.snapshot_times=[]")

    with h5py.File(tmp_path / "with.h5") as file, h5py.File(tmp_path / "without.h5") as other:
        frames = file["snapshots"]
        assert list(frames["columns"].asstr()) == ["x,y,attacks", "x,y"]
        assert list(frames["replicate_index"]) == [2, 2]
        hosts, parasitoids = np.split(frames["values"][...], [frames["start"][1]])
        hosts, parasitoids = hosts.reshape(3, -1), parasitoids.reshape(2, -1)
        gaps = np.abs(hosts[:2, :, None] - parasitoids[:, None, :])
        attacks = (np.hypot(*np.minimum(gaps, 3 - gaps)) <= 0.1).sum(axis=1)

        assert np.array_equal(hosts[2], attacks)
        stored = file["attack_counts"][0, 2, 3]
        assert np.array_equal(stored, np.bincount(attacks, minlength=len(stored)))
        assert np.array_equal(file["attack_counts"], other["attack_counts"])
