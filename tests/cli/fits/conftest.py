"""One sample of hosts and one growth curve, and the commands that should find them in any table."""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, special

TABLES = Path(__file__).parent / "tables"
ADVICE = re.compile(
    r"(?:give|or) ((?: ?--(?:per-host|header|[a-z-]+[ =](?:(?:'[^']*'|\\')+|[^\s;)]*[^\s;).,])))+)"
)


class Reader:
    """Runs a command on a table: the name of one in tables/, or its text or bytes."""

    def __init__(self, cli, command, answer_in, clean):
        self.cli, self.command, self.answer_in, self.clean = cli, command, answer_in, clean

    def __call__(self, table, options="", code=0):
        if isinstance(table, str) and "\n" not in table:
            path = TABLES / table
        else:
            path = "t.csv"
            (self.cli.folder / path).write_bytes(
                table if isinstance(table, bytes) else table.encode()
            )
        done = self.cli(*self.command, path, *shlex.split(options), "--json", code=code)
        done.answer = self.answer_in(json.loads(done.stdout)) if done.returncode == 0 else None
        done.advice = ADVICE.findall(done.stderr)
        return done

    def advised(self, table, options="", code=None):
        """The answer from each set of options that the program advises."""
        advice = self(table, options, code).advice
        kept = "" if "--column" in options else options
        return {flags: self(table, f"{kept} {flags}", None).answer for flags in advice}


@pytest.fixture(scope="session")
def tables():
    return TABLES


@pytest.fixture(scope="session")
def worms():
    return [0, 3, 0, 1, 7, 0, 2, 0, 12, 1, 0, 4]


@pytest.fixture(scope="session")
def sizes():
    return [5, 9, 17, 28, 46, 61, 78, 86, 94, 97]


@pytest.fixture(scope="session")
def fit_of():
    """Hosts, mean and k, from the likelihood equation."""

    def fit(counts):
        counts = np.array(counts)
        mean = counts.mean()

        def score(k):
            return np.mean(special.digamma(counts + k)) - special.digamma(k) - np.log1p(mean / k)

        return pytest.approx([len(counts), mean, optimize.brentq(score, 0.01, 100)], rel=1e-6)

    return fit


@pytest.fixture
def counts(cli, fit_of, worms):
    def answer(result):
        group = result["groups"][0]
        return [group["n"], group["mean"], group["negative_binomial"]["k"]]

    return Reader(cli, ["fit-counts"], answer, fit_of(worms))


@pytest.fixture(scope="session")
def curve_of():
    """r and K of logistic growth from 5."""

    def fit(times, sizes):
        def curve(t, r, capacity):
            return capacity / (1 + (capacity / 5 - 1) * np.exp(-r * t))

        return pytest.approx(list(optimize.curve_fit(curve, times, sizes, [0.5, 80])[0]), rel=1e-5)

    return fit


@pytest.fixture
def growth(cli, curve_of, sizes):
    def answer(result):
        return [estimate["value"] for estimate in result["estimates"]]

    command = ["fit", "--free=r,K", "--starts=1", "--threads=1", TABLES / "cases/logistic.toml"]
    return Reader(cli, command, answer, curve_of(np.arange(10), sizes))
