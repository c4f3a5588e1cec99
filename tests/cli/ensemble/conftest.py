"""A small study to run, stop and compare."""

import json
import subprocess
import time

import h5py
import pytest

SMALL = """
model = "host-parasitoid"
seed = 7
replicates = 6
generations = 8
arena.side = 3.0
host.initial = 450
parasitoid.initial = 180
record.snapshot_times = [2]
record.snapshot_replicates = [1]

[sweep]
"parasitoid.distance" = [0.1, 1.0]
"""


class Study:
    """Runs `study.toml` with `settings` on top of it."""

    def __init__(self, cli, read_datasets):
        self.cli = cli
        self.read_datasets = read_datasets
        self.folder = cli.folder
        self.settings = {}
        self.started = []
        self.parts_folder = self.folder / "out.h5.parts"
        (self.folder / "study.toml").write_text(SMALL)

    def set(self, settings):
        self.settings.update(settings)

    def enlarge(self, side, **settings):
        """The same densities in a larger arena."""
        area = side * side
        self.set({"arena.side": side, "host.initial": 50 * area, "parasitoid.initial": 20 * area})
        self.set({"record.snapshot_times": [], **settings})

    def arguments(self, flags, output):
        settings = [f"--set={key}={value}" for key, value in self.settings.items()]
        return ["run", "study.toml", "-o", output, *settings, *flags]

    def run(self, *flags, output="out.h5", **options):
        return self.cli(*self.arguments(flags, output), **options)

    def start(self, *flags, output="out.h5", ranks=None, env=None, **options):
        process = subprocess.Popen(
            self.cli.command(*self.arguments(flags, output), ranks=ranks),
            cwd=self.folder,
            env=self.cli.environment(env),
            **{
                "stdin": subprocess.DEVNULL,
                "stdout": subprocess.DEVNULL,
                "stderr": subprocess.PIPE,
                "encoding": "utf-8",
                **options,
            },
        )
        self.started.append(process)
        return process

    def wait_for(self, pattern, process):
        """Until the process has saved a file of this kind."""
        deadline = time.monotonic() + 120
        while not list(self.parts_folder.glob(pattern)):
            assert process.poll() is None, process.communicate()[1]
            assert time.monotonic() < deadline
            time.sleep(0.002)

    def parts(self):
        return sorted(self.parts_folder.glob("*.part"))

    def status(self):
        return json.loads(self.cli("status", "out.h5", "--json").stdout)

    def provenance(self, output="out.h5"):
        with h5py.File(self.folder / output) as file:
            return dict(file["provenance"].attrs)

    def array(self, name, output="out.h5"):
        with h5py.File(self.folder / output) as file:
            return file[name][()]

    def datasets(self, output="out.h5"):
        return self.read_datasets(self.folder / output)

    def unbroken(self):
        """The datasets of a plain run on one thread."""
        self.run("--threads", 1, "--quiet", "--force", output="unbroken.h5")
        return self.datasets("unbroken.h5")


@pytest.fixture
def study(cli, datasets):
    made = Study(cli, datasets)
    yield made
    for process in made.started:
        if process.poll() is None:
            process.terminate()
        with process:
            process.wait()
