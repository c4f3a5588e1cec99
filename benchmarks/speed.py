"""Times bracon side by side with a plain C++ cell list and with NumPy and SciPy.

Cost is the wall time of a whole process, output included, over its individual-steps. The contenders
take turns, and a ratio is the median of the ratios within each turn.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import h5py
from process import BUILD, measure

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Workload:
    experiment: str
    settings: dict[str, object]
    plain: str = ""  # the arguments of plain.cpp and kdtree.py
    threads: int = 1
    ranks: int = 0  # 0 is without mpirun
    copies: int = 1  # unrelated runs at once, which show what the machine allows
    simd: str = field(default_factory=lambda: os.environ.get("BRACON_SIMD", ""))

    def but(self, settings: dict[str, object]) -> "Workload":
        return replace(self, settings=self.settings | settings)


@dataclass(frozen=True)
class Cost:
    nanoseconds: float  # per individual and step
    bytes_each: float = 0  # peak memory of the process, per individual at the population's peak


def hosts(side: float, replicates: int, generations: int, plain: str = "") -> Workload:
    settings: dict[str, object] = {
        "arena.side": side,
        "host.initial": round(50 * side**2),
        "parasitoid.initial": round(20 * side**2),
        "replicates": replicates,
        "generations": generations,
    }
    return Workload('model = "host-parasitoid"', settings, plain)


UNIFORM: dict[str, object] = {"host.dispersal": "uniform", "parasitoid.dispersal": "uniform"}
SMALL = hosts(12, 256, 60, "host-parasitoid 12 2000 0.3").but({"record.burn_in": 30})
LARGE = hosts(120, 1, 30, "host-parasitoid 120 30 0.3")
WORKLOADS = {
    "small": SMALL,
    "large": LARGE,
    "scattered": replace(LARGE.but(UNIFORM), plain="host-parasitoid 120 30 0"),
    "epidemic": Workload(
        'model = "spatial-sir"',
        {
            "replicates": 1,
            "duration": 5,
            "step": 0.05,
            "arena.side": 1000,
            "population.size": 1_000_000,
            "population.infectious": 10_000,
            "movement.diffusion": 1,
        },
        "sir 1000 100",
    ),
}

# Every other scenario has a hundredth of the generations.
UNEVEN = Workload(
    'model = "host-parasitoid"\n[sweep]\nseed = [1, 2, 3, 4]\ngenerations = [999, 9]',
    {"replicates": 32},
)
LONG = hosts(120, 1, 400)
MANY = hosts(12, 2048, 60)
EPIDEMIC = WORKLOADS["epidemic"]
# Each is a workload on one thread, and the layouts that are held against it.
SPEED_UPS = [
    (
        MANY,
        {
            "2 unrelated runs at once": replace(MANY.but({"replicates": 1024}), copies=2),
            "2 threads, many replicates": replace(MANY, threads=2),
            "2 ranks": replace(MANY, ranks=2),
        },
    ),
    (UNEVEN, {"2 ranks, costs 100-fold apart": replace(UNEVEN, ranks=2)}),
    (LONG, {"2 threads, one large replicate": replace(LONG, threads=2)}),
    (EPIDEMIC, {"2 threads, one epidemic": replace(EPIDEMIC, threads=2)}),
]

CLUSTERED: dict[str, object] = {
    "parasitoid.area": 0.07,
    "host.distance": 0.15,
    "parasitoid.distance": 0.15,
}
# The same numbers at a ten-thousandth of the density, where they hold steady.
SPARSE: dict[str, object] = {"arena.side": 12_000, "host.K": 0.005}
AGAINST_LARGE = {
    "10 million individuals": hosts(380, 1, 30),
    "strong clustering": LARGE.but(CLUSTERED),
    "sparse, side 12,000": LARGE.but(SPARSE),
    "flights of a sixth of the side": LARGE.but({"host.distance": 20, "parasitoid.distance": 20}),
}


def bracon_cost(build: Path, workload: Workload) -> Cost:
    with ThreadPoolExecutor(workload.copies) as pool:
        costs = list(pool.map(partial(cost_of_one_run, build), [workload] * workload.copies))
    return Cost(1 / sum(1 / cost.nanoseconds for cost in costs), costs[0].bytes_each)


def cost_of_one_run(build: Path, workload: Workload) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        experiment, result = Path(folder, "workload.toml"), Path(folder, "result.h5")
        experiment.write_text(workload.experiment)
        command = ["mpirun", "-np", str(workload.ranks)] if workload.ranks else []
        command += [str(build / "bracon"), "run", str(experiment), "-o", str(result)]
        command += ["--threads", str(workload.threads)]
        command += [f"--set={key}={value}" for key, value in workload.settings.items()]
        usage = measure(command, environment={"BRACON_SIMD": workload.simd})
        elapsed, memory = usage.seconds * 1e9, usage.peak_bytes
        with h5py.File(result) as file:
            if "hosts" in file:
                stored = file["hosts"][...] != file["hosts"].fillvalue
                sizes = (file["hosts"][...] + file["parasitoids"][...])[stored]
                return Cost(elapsed / float(sizes.sum()), memory / float(sizes.max()))
            size = sum(int(file[name][0, 0, 0]) for name in ("susceptible", "infectious"))
            steps = float(file["time"][-1]) / float(str(workload.settings["step"]))
            return Cost(elapsed / (size * steps), memory / size)


def yardstick_cost(program: Sequence[str], workload: Workload) -> Cost:
    usage = measure([*program, *workload.plain.split()], keep_output=True)
    return Cost(usage.seconds * 1e9 / int(usage.output))


def take_turns(turns: int, *contenders: Callable[[], Cost]) -> list[list[Cost]]:
    costs = [[contender() for contender in contenders] for _ in range(turns)]
    return [list(column) for column in zip(*costs, strict=True)]


def ratio(these: Sequence[Cost], those: Sequence[Cost]) -> str:
    ratios = [a.nanoseconds / b.nanoseconds for a, b in zip(these, those, strict=False)]
    return f"{statistics.median(ratios):.2f} ({min(ratios):.2f}-{max(ratios):.2f})"


def typical(costs: Sequence[Cost]) -> float:
    return statistics.median(cost.nanoseconds for cost in costs)


def compare_with_yardsticks(build: Path, turns: int, numpy: bool) -> None:
    print("| workload | bracon, ns | plain C++, ns | times plain C++ | times NumPy + SciPy |")
    print("|---|---|---|---|---|")
    for name, workload in WORKLOADS.items():
        ours = partial(bracon_cost, build, workload)
        plain = partial(yardstick_cost, [str(build / "benchmarks" / "plain")], workload)
        our_costs, plain_costs = take_turns(turns, ours, plain)
        against_numpy = "-"
        if numpy:  # one turn, of a fifth of the steps: the whole would take minutes
            words = workload.plain.split()
            words[2] = str(int(words[2]) // 5)
            workload_fifth = replace(workload, plain=" ".join(words))
            script = [sys.executable, str(ROOT / "benchmarks" / "kdtree.py")]
            against_numpy = (
                f"{yardstick_cost(script, workload_fifth).nanoseconds / typical(our_costs):.0f}"
            )
        print(
            f"| {name} | {typical(our_costs):.1f} | {typical(plain_costs):.0f} "
            f"| {ratio(plain_costs, our_costs)} | {against_numpy} |",
            flush=True,
        )


def costs_in_turns(build: Path, turns: int, *workloads: Workload) -> list[list[Cost]]:
    return take_turns(turns, *(partial(bracon_cost, build, each) for each in workloads))


def compare_layouts(build: Path, turns: int) -> None:
    print("\n| layout | times one thread |\n|---|---|")
    for alone, layouts in SPEED_UPS:
        first, *others = costs_in_turns(build, turns, alone, *layouts.values())
        for name, costs in zip(layouts, others, strict=True):
            print(f"| {name} | {ratio(first, costs)} |", flush=True)


def compare_sizes(build: Path, turns: int) -> None:
    print("\n| case | cost against large | bytes per individual |\n|---|---|---|")
    large, *others = costs_in_turns(build, turns, LARGE, *AGAINST_LARGE.values())
    print(f"| large | 1 | {large[0].bytes_each:.0f} |")
    for name, costs in zip(AGAINST_LARGE, others, strict=True):
        print(f"| {name} | {ratio(costs, large)} | {costs[0].bytes_each:.0f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parts = ["workloads", "parallel", "size", "phases"]
    parser.add_argument("--only", choices=parts, action="append", help="may be repeated")
    parser.add_argument("--turns", type=int, default=5)
    parser.add_argument("--no-numpy", action="store_true", help="skip the slowest contender")
    parser.add_argument("--build", type=Path, default=BUILD)
    options = parser.parse_args()
    build: Path = options.build.resolve()
    chosen = options.only or parts

    targets = ["bracon_program", "benchmark_plain", "benchmark_phases"]
    subprocess.run(["cmake", "--build", build, "--target", *targets], check=True, stdout=sys.stderr)
    if "workloads" in chosen:
        compare_with_yardsticks(build, options.turns, not options.no_numpy)
    if "parallel" in chosen:
        compare_layouts(build, options.turns)
    if "size" in chosen:
        compare_sizes(build, options.turns)
    if "phases" in chosen:
        print("\n" + measure([build / "benchmarks" / "phases"], keep_output=True).output)


if __name__ == "__main__":
    main()
