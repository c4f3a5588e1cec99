"""`bracon fit-counts --against`: a field sample is one generation, never a pool of them."""

import json

import h5py
import numpy as np
import pytest
from scipy import special, stats

EXPERIMENT = """
model = "host-parasitoid"
replicates = 4
generations = 40
arena.side = 12.0
record.burn_in = 10
host = { initial = 7200, r = 1.0, K = 100.0 }
parasitoid = { initial = 2880, area = 0.035 }
[sweep]
"host.dispersal" = ["uniform", "gaussian"]
"parasitoid.dispersal" = ["uniform", "gaussian"]
"""


def test_ranking(cli, tmp_path):
    (tmp_path / "e.toml").write_text(EXPERIMENT)
    cli("run", "e.toml", "-o", "r.h5")
    cli("run", "e.toml", "-o", "other.h5", "--set", "seed=2", "--set", "replicates=1")
    with h5py.File(tmp_path / "r.h5") as file, h5py.File(tmp_path / "other.h5") as other:
        simulated = file["attack_counts"][:, :, 10:]
        fields = other["attack_counts"][:, 0, 10:]

    def rank(frequencies):
        rows = "".join(f"{count},{hosts}\n" for count, hosts in enumerate(frequencies))
        (tmp_path / "t.csv").write_text("count,frequency\n" + rows)
        done = cli("fit-counts", "t.csv", "--against", "r.h5", "--json")
        return json.loads(done.stdout)["groups"][0]

    def survey(frequencies):
        return np.random.default_rng(1).multinomial(1000, frequencies / frequencies.sum())

    local = rank(survey(fields[3, 20]))["against"]
    assert local[0]["parameters"]["parasitoid.dispersal"] == "gaussian"
    assert local[0]["scenario"] == 3
    assert next(one for one in local if one["scenario"] == 0)["compatible"] == 0

    # Cycles under random search pool into aggregated counts, which no generation has.
    pooled = rank(fields[0].sum(axis=0))
    assert pooled["likelihood_ratio"]["p"] < 1e-6
    assert next(one for one in pooled["against"] if one["scenario"] == 0)["compatible"] == 0

    field = [60, 25, 15, 0]  # the last class is 3 and more
    for match in rank(field)["against"]:
        generations = simulated[match["scenario"]].reshape(-1, simulated.shape[-1])
        generations = generations[generations.sum(axis=1) >= 100]
        classes = np.column_stack([generations[:, :3], generations[:, 3:].sum(axis=1)])
        terms = stats.dirichlet_multinomial.logpmf(field, classes + 0.5, 100)
        assert match["generations"] == len(terms)
        assert match["loglik"] == pytest.approx(special.logsumexp(terms) - np.log(len(terms)))

    best = max(rank(field)["against"], key=lambda match: match["loglik"])["scenario"]
    assert f"Scenario {best} " in cli("fit-counts", "t.csv", "--against", "r.h5").stdout
    assert cli("fit-counts", "t.csv", "--against", "r.h5", "--csv").stdout.count("\n") == 5


def test_a_result_without_attacks_is_refused(cli, root):
    cli("run", root / "examples" / "eyam.toml", "-o", "r.h5")
    done = cli("fit-counts", root / "examples" / "red-mites.csv", "--against", "r.h5", code=2)
    assert "records no attacks" in done.stderr
