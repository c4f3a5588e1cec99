"""The time and memory of `bracon report` on 10,000 replicates.

    build/venv/bin/python benchmarks/report.py [--program build/bracon]

It runs the replicates as one scenario and as a sweep of 500, and exits with 1 if a report takes
30 s or 1 GB.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from process import BUILD

MOST_SECONDS = 30
MOST_BYTES = 1e9

# A report reads a record for each generation of each replicate, whatever the arena's size.
EXPERIMENT = """
model = "host-parasitoid"
generations = 60
arena.side = 4.0
host.initial = 800
parasitoid.initial = 320
record.burn_in = 30
"""
SWEEP = """
[sweep]
"parasitoid.distance" = { from = 0.1, to = 1.0, count = 20 }
"host.r" = { from = 0.5, to = 2.0, count = 25 }
"""
CASES = {
    "1 scenario of 10,000 replicates": "replicates = 10000" + EXPERIMENT,
    "500 scenarios of 20 replicates": "replicates = 20" + EXPERIMENT + SWEEP,
}


def peak_bytes(pid: int) -> int:
    """The sum of the peaks so far of a process and its living descendants."""
    try:
        status = Path(f"/proc/{pid}/status").read_text()
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    except OSError:
        return 0
    peaks = (int(line.split()[1]) for line in status.splitlines() if line.startswith("VmHWM"))
    return 1024 * sum(peaks) + sum(peak_bytes(int(child)) for child in children)


def measure_together(command: list[str | Path]) -> tuple[float, int]:
    """Wall time, and the memory of Python and the program that it calls, together."""
    start, peak = time.perf_counter(), 0
    with subprocess.Popen(command) as process:
        while process.poll() is None:
            peak = max(peak, peak_bytes(process.pid))
            time.sleep(0.02)
    if process.returncode != 0:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - start, peak


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=BUILD / "bracon")
    program = parser.parse_args().program.absolute()
    within = True
    for name, experiment in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            source, result, page = (Path(folder, name) for name in ("e.toml", "r.h5", "r.html"))
            source.write_text(experiment)
            subprocess.run([program, "run", source, "-o", result, "--quiet"], check=True)
            seconds, peak = measure_together([program, "report", result, "-o", page])
            size = page.stat().st_size
        print(f"{name}: {seconds:.1f} s, {peak / 1e6:.0f} MB, a page of {size / 1e6:.1f} MB")
        within = within and seconds < MOST_SECONDS and peak < MOST_BYTES
    return 0 if within else 1


if __name__ == "__main__":
    sys.exit(main())
