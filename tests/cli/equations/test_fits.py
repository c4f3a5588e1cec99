"""`bracon fit` of written equations, to data from SciPy's solver."""

import json

import numpy as np
import pytest
from scipy.integrate import solve_ivp


def infections(times, beta=lambda t: 0.5):
    """So far, in the SEIR model of the fixture."""

    def rates(t, y):
        cases = beta(t) * y[0] * y[2] / 1000
        return [-cases, cases - 0.3 * y[1], 0.3 * y[1] - 0.2 * y[2]]

    solved = solve_ivp(rates, (0, times[-1]), [990, 0, 10], t_eval=times, rtol=1e-11, atol=1e-11)
    return 990 - solved.y[0]


def fit(model, column, times, values, *flags):
    rows = "".join(f"{t},{value}\n" for t, value in zip(times, values, strict=True))
    (model.cli.folder / "d.csv").write_text(f"day,{column}\n{rows}")
    done = model.cli("fit", "m.toml", "d.csv", "--json", "--starts=4", *flags)
    return {one["key"]: one["value"] for one in json.loads(done.stdout)["estimates"]}, done


@pytest.mark.parametrize(
    ("times", "missing"),
    [(np.arange(0, 78, 7), []), (np.arange(0, 78, 7), [4, 5]), ([0, 10, 20, 27, 41, 52, 70], [])],
    ids=["weekly", "weeks missing", "uneven"],
)
def test_incidence_is_counted_over_the_period_of_each_row(model, seir, times, missing):
    cases = np.diff(infections(times), prepend=-99)
    rows = np.delete(times, missing), np.delete(cases, missing)
    found, done = fit(model(seir), "cases", *rows, "--free=beta")
    assert found == {"parameters.beta": pytest.approx(0.5, rel=1e-6)}
    assert "is read as the count over" in done.stdout + done.stderr


@pytest.mark.parametrize("blank", [None, 2])
def test_the_first_of_uneven_rows_covers_the_time_since_the_start(model, seir, blank):
    times = [0, 31, 59, 90, 120, 151]  # 90 is also the sum of the times above it
    cases = ["NA" if i == blank else one for i, one in enumerate(np.diff(infections(times)))]
    found, done = fit(model(seir), "cases", times[1:], cases, "--free=beta", "--start=0")
    assert found == {"parameters.beta": pytest.approx(0.5, rel=1e-6)}
    assert "the first over the 31 since --start" in done.stdout + done.stderr
    assert "total" not in done.stderr


def test_a_row_with_na_begins_the_first_period(model, seir):
    times = [0, 20, 27, 41, 52, 70]
    cases = ["NA", *np.diff(infections(times))[1:]]
    found, _ = fit(model(seir), "cases", times[1:], cases, "--free=beta", "--start=0")
    assert found == {"parameters.beta": pytest.approx(0.5, rel=1e-6)}


def test_a_share_reported_and_the_day_of_an_event(model, seir):
    times = np.arange(0, 61, 2)
    reported = 0.3 * np.diff(infections(times, lambda t: 0.5 if t < 21 else 0.1))
    text = seir.replace("[define]", 'events = ["beta = 0.1 on day"]\n[define]')
    text = text.replace("[initial]", "day = 25\nrho = 0.5\n[initial]")
    model(text + '[observe]\nreported = "rho * cases"')
    found, _ = fit(model, "reported", times[1:], reported, "--free=beta,rho,day", "--start=0")
    assert [*found.values()] == pytest.approx([0.5, 0.3, 21], rel=1e-5)


def test_one_parameter_in_several_places(model):
    rules = '"A -> B at k * A", "B -> C at k * B", "C -> nothing at k * C"'
    model(f'transitions = [{rules}]\nparameters.k = 1\ninitial = {{ A = "10 / k", B = 0, C = 0 }}')
    t = np.arange(20)
    found, _ = fit(model, "C", t, 25 * (0.4 * t) ** 2 / 2 * np.exp(-0.4 * t), "--free=k")
    assert found == {"parameters.k": pytest.approx(0.4, rel=1e-7)}


def test_a_parameter_may_change_its_sign(model):
    model('rate.N = "ρ * N"\nparameters.ρ = 0.1\ninitial.N = 5')
    t = np.arange(10)
    found, _ = fit(model, "N", t, 8 * np.exp(-0.3 * t), "--free=ρ,N")
    assert found == pytest.approx({"parameters.ρ": -0.3, "initial.N": 8}, rel=1e-7)
