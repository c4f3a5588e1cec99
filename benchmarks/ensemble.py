#!/usr/bin/env python3
"""What running an ensemble costs beside the simulation: time, memory and the rate of merging.

    benchmarks/ensemble.py [--program build/bracon] [--scale 1]

It needs mpirun, and works in a temporary folder below the current one.
"""

import argparse
import statistics
import tempfile
from pathlib import Path

from process import BUILD, Usage, measure

TINY = ["generations=1", "arena.side=1", "host.initial=5", "parasitoid.initial=2"]
# Few individuals, but a record of the usual size: 61 generations with their attacks.
USUAL = ["arena.side=2", "host.initial=200", "parasitoid.initial=80"]


class Bench:
    def __init__(self, program: Path, folder: Path) -> None:
        self.program = str(program)
        self.folder = folder
        (folder / "e.toml").write_text('model = "host-parasitoid"\n')

    def measure(self, *arguments: str, ranks: int = 0) -> Usage:
        launcher = ["mpirun", "--oversubscribe", "-np", str(ranks)] if ranks else []
        return measure([*launcher, self.program, *arguments], self.folder)

    def run(self, replicates: int, settings: list[str], *flags: str, ranks: int = 0) -> Usage:
        sets = [f"--set={setting}" for setting in [f"replicates={replicates}", *settings]]
        return self.measure(
            "run", "e.toml", "-o", "r.h5", "--force", "-q", *sets, *flags, ranks=ranks
        )


def fixed_cost(bench: Bench) -> None:
    pairs = [(bench.measure("--version").seconds, bench.run(1, TINY).seconds) for _ in range(21)]
    loading, running = (1000 * statistics.median(times) for times in zip(*pairs, strict=True))
    print(f"one tiny replicate: {running:.1f} ms, of which {loading:.1f} ms start the program")


def tiny_replicates(bench: Bench, count: int) -> None:
    for ranks in (0, 2):
        for replicates in (count // 10, count):
            cost = bench.run(replicates, TINY, ranks=ranks)
            print(
                f"{replicates:,} tiny replicates on {max(ranks, 1)} rank(s): "
                f"{cost.seconds:.2f} s, at most {cost.megabytes:.0f} MB a rank"
            )


def merging(bench: Bench, name: str, replicates: int, settings: list[str]) -> None:
    bench.run(replicates, settings, "--part", "1/1")
    parts = list((bench.folder / "r.h5.parts").glob("*.part"))
    size = sum(path.stat().st_size for path in parts)
    cost = bench.measure("merge", "r.h5", "-q")
    print(
        f"merging {replicates:,} {name} records of {size / replicates:,.0f} bytes from "
        f"{len(parts)} parts: {replicates / cost.seconds:,.0f} records a second, "
        f"{size / 1e6 / cost.seconds:.0f} MB/s, {cost.megabytes:.0f} MB of memory"
    )


def uneven_replicates(bench: Bench, replicates: int) -> None:
    (bench.folder / "e.toml").write_text(
        'model = "host-parasitoid"\n[sweep]\ngenerations = [5, 500, 4]\n'
    )
    one, two = (bench.run(replicates, [], "--threads", "1", ranks=n).seconds for n in (1, 2))
    print(
        f"costs that differ 100-fold: {one:.2f} s on one rank, {one / two:.2f} times as fast on two"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--program", type=Path, default=BUILD / "bracon")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the replicates")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=".") as folder:
        bench = Bench(options.program.resolve(), Path(folder))
        fixed_cost(bench)
        tiny_replicates(bench, round(1_000_000 * options.scale))
        merging(bench, "tiny", round(1_000_000 * options.scale), TINY)
        merging(bench, "usual", round(20_000 * options.scale), USUAL)
        uneven_replicates(bench, max(1, round(200 * options.scale)))


if __name__ == "__main__":
    main()
