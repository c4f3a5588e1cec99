"""Small results, made once by the real program."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import bracon

ROOT = Path(__file__).resolve().parents[2]

HOSTS = """
model = "host-parasitoid"
replicates = 4
generations = 12
[arena]
side = 4.0
[host]
initial = 800
growth = "ricker"
r = 1.0
K = 100.0
dispersal = "gaussian"
distance = 0.3
[parasitoid]
initial = 320
area = 0.025
dispersal = "gaussian"
distance = 0.3
"""
ODD_NAME = "_a $x^$ <b>`b`"
NAMES = f"""
[scenarios.control]
"parasitoid.dispersal" = "uniform"
[scenarios."{ODD_NAME}"]
"parasitoid.distance" = 0.1
"""
SIR = """
model = "sir"
method = "gillespie"
replicates = 40
duration = 40.0
parameters = { beta = 0.01, gamma = 1.0 }
initial = { S = 199.0, I = 1.0 }
"""
EXPERIMENTS = {
    "crossed": HOSTS + NAMES + '[record]\nburn_in = 4\n[sweep]\n"host.r" = [0.6, 0.8, 1.0]\n',
    # In "capped" every replicate goes over the limit with its parasitoids alive.
    "named": HOSTS.replace("cates = 4", "cates = 3")
    + NAMES
    + '[scenarios.capped]\n"limits.population" = 1500\n"host.r" = 2.0\n"host.K" = 1000.0\n',
    "random-sir": SIR,
    # R0 is 0.5 and 2.
    "threshold": SIR.replace("beta = 0.01, ", "") + 'sweep."parameters.beta" = [0.0025, 0.01]\n',
    "hosts": HOSTS + "[record]\nburn_in = 4\nsnapshot_times = [0, 6, 12]\n",
    "grid": HOSTS.replace("generations = 12", "")
    + '[sweep]\ngenerations = [5, 8]\n"host.r" = { from = 0.1, to = 0.4, count = 4 }\n',
    "extinct": HOSTS.replace("initial = 800", "initial = 0").replace("cates = 4", "cates = 1"),
    "epidemic": """
model = "spatial-sir"
replicates = 30
duration = 12.0
method = "exact"
[arena]
side = 10.0
[population]
size = 100
infectious = 2
[infection]
beta = 3.0
gamma = 1.0
kernel = "global"
[movement]
kind = "none"
""",
    "logistic": """
model = "logistic-map"
generations = 400
[parameters]
K = 100.0
[initial]
N = 1.0
[sweep]
"parameters.r" = [2.5, 3.2, 3.5]
""",
}


class Workshop:
    """Runs the program in one folder, with this interpreter and this copy of the package."""

    def __init__(self, program, folder):
        self.program = program
        self.folder = folder

    def __call__(self, *arguments, code=0, **environment):
        done = subprocess.run(
            [self.program, *arguments],
            cwd=self.folder,
            env={
                **os.environ,
                "BRACON_PYTHON": sys.executable,
                "PYTHONPATH": str(Path(bracon.__file__).parents[1]),
                **environment,
            },
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=600,
            check=False,
        )
        assert done.returncode == code, done.stderr
        return done

    def result(self, name, experiment=None):
        """One of EXPERIMENTS, the template of the model of that name, or the text given."""
        path = self.folder / f"{name}.h5"
        if not path.exists():
            source = self.folder / f"{name}.toml"
            source.write_text(experiment or EXPERIMENTS.get(name) or self("models", name).stdout)
            self("run", source, "-o", path, "--threads", "1")
        return path

    def open(self, name, experiment=None):
        return bracon.Result(self.result(name, experiment))


@pytest.fixture(scope="package")
def shop(tmp_path_factory):
    program = Path(os.environ.get("BRACON_PROGRAM", ROOT / "build" / "bracon")).resolve()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BRACON_PROGRAM", str(program))
        yield Workshop(program, tmp_path_factory.mktemp("results"))


@pytest.fixture(scope="package")
def odd_name():
    """A scenario's name that HTML, matplotlib and the report would each take for markup."""
    return ODD_NAME


@pytest.fixture
def ax():
    return Figure().add_subplot()
