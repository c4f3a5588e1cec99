"""Replicates to a precision."""

import json

import numpy as np
import pytest
from scipy import stats


def seek(study, statistic, half_width):
    study.set(
        {
            "replicates": 400,
            "record.burn_in": 4,
            "precision.statistic": statistic,
            "precision.half_width": half_width,
            "precision.least": 8,
            "precision.batch": 5,
        }
    )


def counts(study):
    return (study.array("outcome") != 5).sum(axis=1).tolist()


def test_a_scenario_stops_at_the_first_boundary_that_is_precise_enough(study):
    study.set({"replicates": 400})
    study.run("--quiet", output="all.h5")
    hosts = study.array("hosts", "all.h5")

    def narrow(values):
        return stats.t.ppf(0.975, len(values) - 1) * stats.sem(values) <= 10

    expected = [
        next(n for n in range(8, 400, 5) if narrow(means[:n])) for means in hosts[:, :, 4:].mean(2)
    ]
    assert min(expected) > 8
    seek(study, "hosts", 10)
    study.run("--threads", 3, ranks=3)
    assert counts(study) == expected
    assert np.array_equal(study.array("hosts")[0, : expected[0]], hosts[0, : expected[0]])
    assert study.datasets() == study.unbroken()


@pytest.mark.parametrize(
    ("statistic", "half_width", "section", "field"),
    [
        ("cv2", 0.05, "aggregation", "cv2_interval"),
        ("persistence", 0.05, "coexistence", "probability_interval"),
    ],
)
def test_the_summary_shows_the_precision(study, cli, statistic, half_width, section, field):
    seek(study, statistic, half_width)
    assert "ran out" not in study.run().stderr
    assert max(counts(study)) > 8
    for scenario in json.loads(cli("summary", "out.h5", "--json").stdout)["scenarios"]:
        low, high = scenario[section][field]
        assert (high - low) / 2 <= half_width


def test_an_array_a_higher_limit_and_a_finer_precision_change_nothing(study, cli):
    seek(study, "hosts", 12)
    study.set({"replicates": 10})
    for part in ("1/2", "2/2"):
        study.run("--part", part)
    assert "ran out of replicates" in cli("merge", "out.h5").stderr
    assert counts(study) == [10, 10]
    for change in ({"replicates": 400}, {"precision.half_width": 8}):
        study.set(change)
        study.run()
        assert study.datasets() == study.unbroken()

    study.set({"precision.half_width": 100})
    assert "more than this [precision] would keep" in study.run(code=2).stderr
