"""Films."""

import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image, ImageSequence

import bracon
from bracon.animation import animate


def frames_of(path):
    """The left half of each frame, below the clock."""
    with Image.open(path) as film:
        frames = [np.asarray(frame.convert("RGB")) for frame in ImageSequence.Iterator(film)]
    return [frame[90:, : frame.shape[1] // 2].tobytes() for frame in frames]


def test_a_film_has_a_frame_for_each_stored_snapshot(shop, tmp_path):
    with shop.open("hosts") as result:
        animate(result[0], tmp_path / "film.gif")
    assert len(set(frames_of(tmp_path / "film.gif"))) == 3


def test_without_maps_the_replicate_is_replayed(shop, tmp_path):
    options = ("--scenario", "5", "--replicate", "2", "--every", "2", "--fps", "4")
    shop("animate", shop.result("grid"), "-o", tmp_path / "film.gif", *options)
    assert len(set(frames_of(tmp_path / "film.gif"))) == 5
    with Image.open(tmp_path / "film.gif") as film:
        assert film.info["duration"] == 250
    assert [path.name for path in tmp_path.iterdir()] == ["film.gif"]


@pytest.mark.skipif(not shutil.which("ffprobe"), reason="MP4 needs ffmpeg")
def test_a_lattice_is_filmed_as_mp4(shop, tmp_path):
    with shop.open("host-parasitoid-lattice") as result:
        animate(result[0], tmp_path / "film.mp4", every=float(result.time[-1]) / 2)
    probe = ["ffprobe", "-v", "error", "-show_entries", "stream=nb_frames", "-of", "csv=p=0"]
    assert subprocess.check_output([*probe, tmp_path / "film.mp4"], text=True).strip() == "3"


def test_without_ffmpeg_mp4_is_refused_with_the_cure(shop, tmp_path, monkeypatch):
    with shop.open("hosts") as result:
        monkeypatch.setenv("PATH", str(tmp_path))
        with pytest.raises(bracon.BraconError, match="install it, or write a .gif"):
            animate(result[0], tmp_path / "film.mp4")


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("hosts", {"replicate": 4}, "it has 4 replicates"),
        ("hosts", {"replicate": -1}, "it has 4 replicates"),
        ("hosts", {"every": 1.5}, "a multiple of 1"),
        ("hosts", {"every": float("nan")}, "a multiple of 1"),
        ("hosts", {"fps": 0}, "from 0.1 to 50"),
        ("logistic", {}, "has no snapshot to film"),
    ],
)
def test_bad_requests_leave_an_earlier_film_alone(shop, tmp_path, name, options, message):
    (tmp_path / "film.gif").write_text("earlier")
    with shop.open(name) as result, pytest.raises(bracon.InputError, match=message):
        animate(result[0], tmp_path / "film.gif", **options)
    assert (tmp_path / "film.gif").read_text() == "earlier"
