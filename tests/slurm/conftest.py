"""A real Slurm, which scripts/with-slurm starts. These tests submit to no other."""

import contextlib
import os
import re
import signal
import subprocess
import time
from pathlib import Path

import pytest

STUDY = """
model = "host-parasitoid"
replicates = 6
generations = 8
arena.side = 3.0
host.initial = 450
parasitoid.initial = 180

[sweep]
"parasitoid.distance" = [0.1, 1.0]
"""

# Some seconds of work, so that a test finds the job still at it.
LONGER = """
model = "host-parasitoid"
replicates = 60
generations = 300
arena.side = 12.0
host.initial = 7200
parasitoid.initial = 2880
parasitoid.distance = 0.3
"""

PATIENCE = 240  # seconds


class Cluster:
    def __init__(self, cli, pmi, read_datasets, known):
        self.cli = cli
        self.pmi = pmi
        self.read_datasets = read_datasets
        self.known = known
        self.folder = cli.folder
        self.variables = {}  # for what submits jobs, and so for the jobs
        (self.folder / "study.toml").write_text(STUDY)

    def environment(self):
        return {**os.environ, "BRACON_PROGRAM": str(self.cli.path), **self.variables}

    def __call__(self, *command, check=True):
        done = subprocess.run(
            list(map(str, command)),
            cwd=self.folder,
            env=os.environ if command[0] == "squeue" else self.environment(),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            timeout=PATIENCE,
            check=False,
        )
        assert done.returncode == 0 or not check, done.stderr
        return done.stdout

    @staticmethod
    def jobs_in(output):
        return re.findall(r"Submitted batch job (\d+)", output)

    def submit(self, *flags, output="out.h5"):
        done = self.cli("submit", "study.toml", "-o", output, *flags, env=self.variables)
        return self.jobs_in(done.stdout)

    def field(self, job, name):
        return self("squeue", "-h", "-t", "all", "-j", job, "-O", f"{name}:99").strip()

    def logs(self):
        paths = sorted([*self.folder.rglob("*.log"), *self.folder.glob("slurm-*.out")])
        return "".join(path.read_text() for path in paths)

    def wait_until(self, condition, pause=0.02):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, self("squeue", "-t", "all") + self.logs()
            time.sleep(pause)

    def wait_for_jobs(self):
        self.wait_until(lambda: not self("squeue", "-h"), pause=0.25)

    def wait_for_success(self, job):
        self.wait_for_jobs()
        assert self.field(job, "State") == "COMPLETED", self.logs()

    def ranks(self):
        """The ids of the program's processes that work in this test's folder."""
        found = []
        for process in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                is_ours = (process / "cwd").samefile(self.folder)
                if is_ours and (process / "exe").samefile(self.cli.path):
                    found.append(int(process.name))
        return found

    @staticmethod
    def send(number, processes):
        for process in processes:
            with contextlib.suppress(ProcessLookupError):
                os.kill(process, number)

    def pause_at_saved_work(self):
        """Stops the ranks in the middle of their work until SIGCONT, and gives each one's node."""
        self.wait_until(lambda: list(self.folder.glob("out.h5.parts/*.part")))
        ranks = self.ranks()
        self.send(signal.SIGSTOP, ranks)
        hostname = ["nsenter", "--uts", "--target"]
        return {rank: self(*hostname, rank, "hostname").strip() for rank in ranks}

    def lengthen(self):
        """Makes the study a longer one, and returns the datasets that it must give."""
        (self.folder / "study.toml").write_text(LONGER)
        if LONGER not in self.known:
            self.known[LONGER] = self.read_datasets(self.unbroken())
        return self.known[LONGER]

    def unbroken(self, *settings):
        self.cli("run", "study.toml", "-o", "unbroken.h5", "--threads", 1, "--quiet", *settings)
        return self.folder / "unbroken.h5"


@pytest.fixture(scope="session")
def known_results():
    return {}


@pytest.fixture
def slurm(cli, pmi, datasets, known_results):
    if os.environ.get("BRACON_TEST_CLUSTER") != "up":
        pytest.skip("needs the test cluster: scripts/with-slurm pytest tests/slurm")
    cluster = Cluster(cli, pmi, datasets, known_results)
    yield cluster
    if jobs := cluster("squeue", "-h", "-o", "%F").split():
        cluster("scancel", *jobs, check=False)
        cluster.wait_for_jobs()
