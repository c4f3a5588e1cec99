"""What a command costs: the one measurement that the benchmarks share."""

import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

BUILD = Path(__file__).resolve().parent.parent / "build"

# Linux starts a child's peak memory at its parent's, which is 40 MB once h5py is imported. So a
# bare interpreter, of about 8 MB, starts the command.
LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
seconds = time.perf_counter() - start
if status != 0:
    sys.exit(1)
print("\\n", seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss, file=sys.stderr)
"""


@dataclass(frozen=True)
class Usage:
    seconds: float  # wall time
    cpu_seconds: float
    peak_bytes: int  # of the largest single process
    output: str

    @property
    def megabytes(self) -> float:
        return self.peak_bytes / 2**20


def measure(
    command: Sequence[str | Path],
    folder: Path | None = None,
    environment: Mapping[str, str] | None = None,
    keep_output: bool = False,
) -> Usage:
    """Runs a command to its end, and exits with its messages if it fails."""
    done = subprocess.run(
        [sys.executable, "-I", "-S", "-c", LAUNCHER, *command],
        cwd=folder,
        env={**os.environ, **(environment or {})},
        stdout=subprocess.PIPE if keep_output else subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        check=False,
    )
    if done.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    seconds, cpu_seconds, kilobytes = done.stderr.split()[-3:]
    return Usage(float(seconds), float(cpu_seconds), int(kilobytes) * 1024, done.stdout or "")
