"""The files of examples/equations, and the first screen of the manual, against known values."""

import json
import re
import shlex

import numpy as np
import pytest
from scipy.optimize import brentq


@pytest.fixture
def example(model, root):
    def load(name):
        model((root / "examples" / "equations" / f"{name}.toml").read_text())
        assert model.check() == ""
        return model

    return load


def assert_moments(sample, mean, sd):
    """Within four standard errors."""
    assert abs(sample.mean() - mean) < 4 * sd / np.sqrt(sample.size)
    squares = (sample - mean) ** 2
    assert abs(squares.mean() - sd**2) < 4 * squares.std() / np.sqrt(sample.size)


def final_share(r0, susceptible):
    return brentq(lambda z: 1 - susceptible * np.exp(-r0 * z) - z, 0.01, 1)


def coexistence(scenario):
    (found,) = (one for one in scenario["equilibria"] if one["name"] == "interior")
    return found


def changes(model):
    return [
        (change["value"], turn["below"], turn["above"])
        for change in model.analysis["stability_changes"]
        for turn in change["equilibria"]
        if turn["name"] == "interior"
    ]


def test_birth_and_death(example):
    assert_moments(example("birth-and-death").run()["X"][:, 50], 60.653, 22.387)


def test_dimerisation(example):
    data = example("dimerisation").run()
    assert_moments(data["P"][:, 10], 52.2143, 5.5118)
    assert_moments(data["P"][:, 50], 28.5423, 4.7893)
    assert np.all(data["P"] + 2 * data["P2"] == 100)


def test_interference(example):
    model = example("interference")
    model.analyze()
    assert changes(model) == [(pytest.approx(0.27865, abs=5e-6), "unstable", "stable")]


def test_refuge(example):
    model = example("refuge")
    model.analyze()
    assert changes(model) == [
        (pytest.approx(0.30102, abs=5e-6), "unstable", "stable"),
        (pytest.approx(0.5, abs=5e-6), "stable", None),
    ]


def test_handling_time(example):
    found = coexistence(example("handling-time").analyze())
    assert found["state"] == pytest.approx({"H": 20.0826, "P": 10.0413}, abs=5e-5)
    assert found["stability"] == "unstable"


def test_macroparasites(example):
    model = example("macroparasites")
    found = coexistence(model.analyze())
    assert found["state"] == pytest.approx({"H": 3210.53, "P": 32105.3}, rel=2e-6)
    assert np.allclose(found["eigenvalues"], [[-0.5, 0.33494], [-0.5, -0.33494]], atol=5e-6)
    assert model.run()["burden"][-1] == pytest.approx(10, rel=1e-4)


def test_control_of_an_epidemic(example, cli):
    model = example("seir")
    assert model.analyze()["properties"]["R0"] == pytest.approx(3)
    exact = model.run("method=deterministic", "replicates=1")["final_size"]
    assert exact[0] == pytest.approx(1e4 * final_share(3, 0.999), rel=1e-6)
    model.run("replicates=16")
    compared = json.loads(cli("compare", "m.h5", "--json").stdout)["comparisons"]
    (fall,) = (one for one in compared if one["measure"] == "final_size")
    assert fall["interval"][1] < 0


def test_the_first_screen_of_the_manual(cli, root):
    page = (root / "docs" / "equations.md").read_text()
    (cli.folder / "seir.toml").write_text(re.search(r"```toml\n(.*?)```", page, re.DOTALL)[1])
    commands = re.search(r"```sh\n(.*?)```", page, re.DOTALL)[1].splitlines()
    run, analyze, _ = (cli(*shlex.split(line, comments=True)[1:]) for line in commands)
    assert "major" in run.stdout
    assert re.search(r"R0 +3 ", analyze.stdout)
    assert "S -&gt; E at beta * S * I / N as cases" in (cli.folder / "seir.html").read_text()

    (scenario,) = json.loads(cli("summary", "seir.h5", "--json").stdout)["scenarios"]
    outbreak = scenario["outbreak"]
    assert abs(outbreak["p_major"] - 2 / 3) < 4 * np.sqrt(2 / 9 / 200)
    major = outbreak["groups"]["major"]
    low, high = major["final_size_interval"]
    assert abs(major["final_size"] - 1000 * final_share(3, 0.999)) < high - low
    assert outbreak["well_mixed"]["final_size"] == pytest.approx(1000 * final_share(3, 0.999))

    shown = re.search(r"```\n(seir.toml:.*?)```", page, re.DOTALL)[1]
    path = cli.folder / "seir.toml"
    path.write_text(path.read_text().replace("at sigma * E", "at sigam * E"))
    assert shown in cli("check", "seir.toml", code=2).stderr
