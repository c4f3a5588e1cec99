"""Turns frames into a file."""

import itertools
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from PIL import Image

from bracon.errors import BraconError

Encoder = Callable[[Iterator[Image.Image], Path, float], None]


def for_suffix(suffix: str) -> Encoder:
    if suffix == ".gif":
        return _write_gif
    if shutil.which("ffmpeg") is None:
        raise BraconError("MP4 needs ffmpeg, which is not on the PATH; install it, or write a .gif")
    return _write_mp4


def _write_gif(frames: Iterator[Image.Image], path: Path, fps: float) -> None:
    indexed = (frame.quantize(method=Image.Quantize.FASTOCTREE) for frame in frames)
    next(indexed).save(path, save_all=True, append_images=indexed, duration=1000 / fps, loop=0)


def _write_mp4(frames: Iterator[Image.Image], path: Path, fps: float) -> None:
    first = next(frames)
    command = [
        *("ffmpeg", "-loglevel", "error", "-f", "rawvideo", "-pix_fmt", "rgb24"),
        *("-s", f"{first.width}x{first.height}", "-r", f"{fps:g}", "-i", "-"),
        *("-pix_fmt", "yuv420p", "-movflags", "+faststart", str(path)),  # what every player takes
    ]
    with tempfile.TemporaryFile() as log:
        # If ffmpeg leaves early, its log says why.
        with (
            suppress(BrokenPipeError),
            subprocess.Popen(command, stdin=subprocess.PIPE, stderr=log) as ffmpeg,
        ):
            assert ffmpeg.stdin is not None
            for frame in itertools.chain([first], frames):
                ffmpeg.stdin.write(frame.tobytes())
        if ffmpeg.wait() != 0:
            log.seek(0)
            raise BraconError(f"ffmpeg failed: {log.read().decode('utf-8', 'replace').strip()}")
