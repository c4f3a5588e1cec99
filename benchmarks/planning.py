#!/usr/bin/env python3
"""Time and peak memory of validating a million scenarios, beside those of a single one.

Usage: benchmarks/planning.py [PROGRAM]
"""

import sys
import tempfile
from pathlib import Path

from process import BUILD, measure

RANGES = "host.r = {{ from = 0.5, to = 2{0} }}\nhost.K = {{ from = 10, to = 200{0} }}"
SWEEPS = {
    "one scenario": "",
    "grid": "[sweep]\n" + RANGES.format(", count = 1000"),
    "latin-hypercube": "[design]\nkind = 'latin-hypercube'\ncount = 1e6\n" + RANGES.format(""),
    "sobol": "[design]\nkind = 'sobol'\ncount = 1e6\n" + RANGES.format(""),
}


def main() -> None:
    program = sys.argv[1] if len(sys.argv) > 1 else BUILD / "bracon"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "study.toml"
        for name, sweep in SWEEPS.items():
            path.write_text('model = "host-parasitoid"\nreplicates = 1\n' + sweep)
            cost = measure([program, "check", path])
            print(f"{name:16} {cost.cpu_seconds:5.2f} s {cost.megabytes:5.1f} MiB")


if __name__ == "__main__":
    main()
