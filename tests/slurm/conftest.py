"""A real Slurm, which scripts/with-slurm starts. These tests submit to no other."""

import os
import re
import subprocess
import time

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


class Cluster:
    def __init__(self, cli):
        self.cli = cli
        self.folder = cli.folder
        self.jobs = []
        (self.folder / "study.toml").write_text(STUDY)

    def __call__(self, *command, check=True):
        done = subprocess.run(
            list(map(str, command)),
            cwd=self.folder,
            env={**os.environ, "BRACON_PROGRAM": str(self.cli.path)},
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        assert done.returncode == 0 or not check, done.stderr
        return done.stdout

    def note_jobs(self, output):
        jobs = re.findall(r"Submitted batch job (\d+)", output)
        self.jobs += jobs
        return jobs

    def submit(self, *flags, output="out.h5"):
        return self.note_jobs(self.cli("submit", "study.toml", "-o", output, *flags).stdout)

    def field(self, job, name):
        return self("squeue", "-h", "-t", "all", "-j", job, "-O", f"{name}:99").strip()

    def logs(self):
        paths = sorted([*self.folder.rglob("*.log"), *self.folder.glob("slurm-*.out")])
        return "".join(path.read_text() for path in paths)

    def wait_until(self, condition, pause=0.02):
        deadline = time.monotonic() + 240
        while not condition():
            assert time.monotonic() < deadline, self("squeue", "-t", "all") + self.logs()
            time.sleep(pause)

    def wait_for_jobs(self):
        self.wait_until(lambda: not self("squeue", "-h"), pause=0.5)

    def unbroken(self, *settings):
        self.cli("run", "study.toml", "-o", "unbroken.h5", "--threads", 1, "--quiet", *settings)
        return self.folder / "unbroken.h5"


@pytest.fixture
def slurm(cli):
    if os.environ.get("BRACON_TEST_CLUSTER") != "up":
        pytest.skip("needs the test cluster: scripts/with-slurm pytest tests/slurm")
    cluster = Cluster(cli)
    yield cluster
    if cluster.jobs:
        cluster("scancel", *cluster.jobs, check=False)
        cluster.wait_for_jobs()
