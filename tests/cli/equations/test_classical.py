"""`bracon models NAME --equations` is the same model."""

import numpy as np
import pytest

MAPS = ["geometric", "logistic-map", "ricker", "nicholson-bailey", "beddington", "may", "leslie"]
FLOWS = ["exponential", "logistic", "von-bertalanffy", "budworm", "delayed-logistic"]
TRANSITIONS = ["lotka-volterra", "rosenzweig-macarthur", "sir", "sirs", "sir-vital", "two-sex-sis"]
WRITTEN = [*MAPS, *FLOWS, "mackey-glass", *TRANSITIONS]
OTHERS = ["host-parasitoid", "spatial-sir", "host-parasitoid-lattice", "fisher-kpp"]


def both(model, name, *settings):
    built_in = model(f'model = "{name}"').run(*settings)
    written = model(model.cli("models", name, "--equations").stdout).run(*settings)
    assert "warning" not in model.done.stderr
    series = [key for key in built_in if built_in[key].shape[-1:] == built_in["time"].shape]
    assert len(series) > 1
    return [(built_in[key], written[key]) for key in series]


def test_every_model_is_either_written_or_refused(cli):
    names = {line.split()[0] for line in cli("models").stdout.splitlines()}
    assert set(WRITTEN) | set(OTHERS) | {"equations"} <= names
    for name in OTHERS:
        assert "cannot be written as equations" in cli("models", name, "--equations", code=2).stderr
    assert "models sir --equations" in cli("models", "--equations", code=2).stderr


@pytest.mark.parametrize("name", WRITTEN)
def test_the_same_trajectory(model, name):
    for built_in, written in both(model, name):
        np.testing.assert_allclose(written, built_in, rtol=1e-6)


@pytest.mark.parametrize("name", TRANSITIONS)
def test_the_same_random_events(model, name):
    for built_in, written in both(model, name, "method=gillespie", "replicates=3", "duration=10"):
        np.testing.assert_array_equal(written, built_in)


@pytest.mark.parametrize(
    ("name", "power"), [("sir", 1), ("sirs", 1), ("sir-vital", 1), ("two-sex-sis", 2)]
)
def test_the_next_generation_matrix_gives_the_closed_form(model, name, power):
    closed = model(f'model = "{name}"').analyze()["properties"]["R0"]
    found = model(model.cli("models", name, "--equations").stdout).analyze()["properties"]["R0"]
    assert found**power == pytest.approx(closed, rel=1e-9)
