"""What a summary costs beside the run that it describes: python benchmarks/summary.py [BRACON]."""

import sys
import tempfile
from pathlib import Path

from process import BUILD, measure

TINY = "generations = 10\narena.side = 1.5\nhost.initial = 112\nparasitoid.initial = 45\n"
WORKLOADS = {
    "64 replicates of 10,000": "replicates = 64\ngenerations = 60\nrecord.burn_in = 30\n",
    "2,000 scenarios of 4 x 150": (
        TINY + 'replicates = 4\n[sweep]\n"host.r" = { from = 0.5, to = 2.0, count = 2000 }\n'
    ),
    "50,000 replicates of 150": TINY + "replicates = 50000\n",
    "200,000 replicates of 150": TINY + "replicates = 200000\n",
}


def main() -> None:
    program = sys.argv[1] if len(sys.argv) > 1 else BUILD / "bracon"
    print(f"{'workload':28}  run (s)  summary (s)  share  summary (MB)")
    for name, keys in WORKLOADS.items():
        with tempfile.TemporaryDirectory() as folder:
            study, result = Path(folder, "study.toml"), Path(folder, "result.h5")
            study.write_text('model = "host-parasitoid"\n' + keys)
            run = measure([program, "run", study, "-o", result, "--threads=1"]).cpu_seconds
            summary = measure([program, "summary", result, "--json"])
        seconds, memory = summary.cpu_seconds, summary.megabytes
        print(f"{name:28}  {run:7.2f}  {seconds:11.2f}  {seconds / run:5.0%}  {memory:12.0f}")


if __name__ == "__main__":
    main()
