"""A model that is written in `m.toml`, and what the commands say of it."""

import json

import h5py
import pytest

SEIR = """
transitions = [
  "S -> E at beta * S * I / N as cases",
  "E -> I at sigma * E",
  "I -> R at gamma * I",
]
[define]
N = "S + E + I + R"
[parameters]
beta = 0.6
sigma = 0.3
gamma = 0.2
[initial]
S = 990
E = 0
I = 10
R = 0
"""


class Written:
    def __init__(self, cli):
        self.cli = cli
        self.path = cli.folder / "m.toml"

    def __call__(self, text):
        """The text starts on the line of `model`, unless it has that line itself."""
        start = "" if 'model = "' in text else 'model = "equations"' + "\n" * (text[0] != "\n")
        self.path.write_text(start + text)
        return self

    def command(self, name, settings, *flags, **options):
        return self.cli(name, "m.toml", *(f"--set={one}" for one in settings), *flags, **options)

    def check(self, *settings, code=0):
        return self.command("check", settings, "--print", code=code).stderr

    def run(self, *settings, code=0):
        """Each dataset at the root, without the axes of scenarios and replicates if they are 1."""
        self.done = self.command("run", settings, "-o", "m.h5", "--force", code=code)
        with h5py.File(self.cli.folder / "m.h5") as file:
            found = {name: item for name, item in file.items() if isinstance(item, h5py.Dataset)}
            return {name: item[()].squeeze() for name, item in found.items()}

    def summary(self):
        return json.loads(self.cli("summary", "m.h5", "--json").stdout)["scenarios"]

    def analyze(self, *settings):
        self.analysis = json.loads(self.command("analyze", settings, "--json").stdout)
        return self.analysis["scenarios"][0]


@pytest.fixture
def model(cli):
    return Written(cli)


@pytest.fixture
def seir():
    return SEIR
