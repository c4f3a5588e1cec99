"""Figures of measures across scenarios, and of their differences."""

import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import bracon
from bracon import figures
from bracon.figures import curves
from bracon.measures import Measure

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


@pytest.fixture(scope="module")
def crossed(shop):
    with shop.open("crossed") as result:
        yield result


@pytest.fixture(scope="module")
def named(shop):
    with shop.open("named") as result:
        yield result


def legend(ax):
    return [one.get_text() for one in ax.get_legend().get_texts()]


def written(ax):
    return [one.get_text() for one in ax.texts]


def late_hosts(result):
    """By scenario and replicate, from the burn-in on."""
    return result.file["hosts"][:, :, 4:].mean(axis=2)


def interval(values):
    return stats.t.interval(0.95, len(values) - 1, values.mean(), stats.sem(values))


def test_each_name_has_a_curve_and_a_band_along_the_key(crossed, ax):
    figures.sweep(crossed, "hosts", ax=ax)
    hosts = late_hosts(crossed).reshape(2, 3, -1)
    lines = [one for one in ax.lines if one.get_linestyle() == "-"]
    for curve, band, means in zip(lines, ax.collections, hosts, strict=True):
        np.testing.assert_allclose(curve.get_xydata().T, [[0.6, 0.8, 1], means.mean(axis=1)])
        edge = band.get_paths()[0].vertices
        np.testing.assert_allclose(np.unique(edge[edge[:, 0] == 0.8, 1]), interval(means[1]))
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("growth rate (host.r)", "mean hosts")
    assert legend(ax)[0] == "control"
    assert r"a \$x^\$ <b>" in legend(ax)[1]
    assert "? too few replicates" in legend(ax)
    ax.figure.savefig(io.BytesIO(), dpi=20)  # As TeX, the name would not parse.


def test_a_grid_has_a_curve_for_each_value_of_its_other_key(shop):
    by_default, by_choice, held = Figure().subplots(3)
    with shop.open("grid") as result:
        means = np.array([result[at].series("hosts", slice(None)).mean() for at in range(8)])
        trial = Measure("trial", "plain", means, means - 1, means + 1)
        figures.sweep(result, trial, "host.r", ax=by_default)
        figures.sweep(result, trial, by="host.r", ax=by_choice)
        figures.sweep(result, trial, where={"generations": 8}, ax=held)
    assert legend(by_default) == ["generations = 5", "generations = 8"]
    np.testing.assert_array_equal(
        [one.get_ydata() for one in by_default.lines], [*means.reshape(2, 4)]
    )
    np.testing.assert_array_equal(
        [one.get_ydata() for one in by_choice.lines], means.reshape(2, 4).T
    )
    np.testing.assert_array_equal([one.get_ydata() for one in held.lines], [means[4:]])


def test_a_heat_map_puts_each_scenario_in_its_cell(shop, ax):
    values = np.array([11, 12, 13, 14, 21, 22, np.nan, 24])
    with shop.open("grid") as result:
        figures.sweep(result, Measure("trial", "k", values, values, values), ax=ax)
    cells = {one.get_position(): one.get_text() for one in ax.texts}
    assert (cells[3, 0], cells[0, 1], len(cells)) == ("14", "21", 7)
    np.testing.assert_array_equal(ax.collections[0].get_array()[..., 3].ravel(), values > 0)
    assert [one.get_text() for one in ax.get_xticklabels()] == ["0.1", "0.2", "0.3", "0.4"]
    assert ax.get_xlabel() == "growth rate (host.r)"
    assert ax.get_ylabel().endswith("(generations)")


def test_a_heat_map_writes_bounds_and_limits(shop, ax):
    with shop.open("grid") as result:
        first, second, *_ = (one["measures"]["persistence"] for one in result.summary["scenarios"])
        first.update(value=None, bounds=[0.125, 1], few=False)
        second.update(value=0.75, few=True)
        figures.sweep(result, "persistence", ax=ax)
    assert written(ax)[:2] == ["12.5%\nto 100%", "75%?"]


def test_the_poisson_limit_is_drawn_at_the_top_and_an_unknown_k_is_not(shop, ax):
    with shop.open("crossed") as result:
        entries = ({"value": 0.5}, {"value": None, "infinite": True}, {"value": None})
        for scenario, entry in zip(result.summary["scenarios"], entries, strict=False):
            scenario["measures"]["k"] = entry
        figures.sweep(result, "k", where={"scenario_name": "control"}, ax=ax)
    np.testing.assert_array_equal(ax.lines[0].get_ydata(), [0.5, 100, np.nan])


def test_unknown_fates_give_bounds_and_no_point(named):
    assert named["capped"].cut_short["over the limit"].tolist() == [0, 1, 2]
    across, surviving, series = Figure().subplots(3)
    figures.sweep(named, "persistence", ax=across)
    assert np.isnan(across.lines[0].get_ydata()).tolist() == [False, False, True]
    bounds = [one.get_xydata().tolist() for one in across.lines if one.get_gid() == "bounds"]
    assert bounds == [[[2, 0], [2, 1]]]
    assert across.get_xticklabels()[2].get_text() == "capped"

    figures.survival(named["capped"], ax=surviving)
    assert {one.get_ydata()[-1] for one in surviving.lines} == {0, 1}
    assert "bounds, as fates are unknown" in legend(surviving)
    figures.trajectories(named["capped"], ax=series)
    assert written(surviving) == written(series) == ["3 of 3 over the limit"]


@pytest.mark.parametrize("name", ["crossed", "threshold", "logistic"])
def test_every_measure_is_drawn_by_each_of_its_names(shop, ax, name):
    promised = {
        "crossed": ["k", "persistence", "mean_hosts", "sd_log"],
        "threshold": ["mean_final_size", "p_major", "major_peak_time", "mean_R"],
        "logistic": ["lyapunov_exponent", "mean_N"],
    }[name]
    with shop.open(name) as result:
        for measure in {*promised, *(one["name"] for one in result.summary["measures"])}:
            figures.sweep(result, measure, ax=ax)
            assert ax.get_ylabel()
            ax.clear()


def test_an_epidemic_s_final_size_is_that_of_its_replicates(shop, ax):
    with shop.open("threshold") as result:
        figures.sweep(result, "mean_final_size", ax=ax)
        sizes = [result[at].end_values("R").mean() for at in range(2)]
    np.testing.assert_allclose(ax.lines[0].get_ydata(), sizes)
    assert (written(ax), legend(ax)) == (["†"], ["† mean of two modes"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"measure": "wasps"}, "no measure 'wasps'; choose from mean_hosts, .*cv2, k, .*modulus"),
        ({"key": "host.K"}, "'host.K' does not vary; name one of the keys scenario_name, .*host.r"),
        ({"key": "host.r", "by": "host.r"}, "both the axis and the curves"),
        ({"where": {"host.r": 7}}, "no scenario has"),
        ({"where": {"host.r": 1, "scenario_name": "control"}}, "only one scenario has"),
    ],
)
def test_a_bad_request_says_what_there_is(crossed, ax, arguments, message):
    with pytest.raises(bracon.InputError, match=message):
        figures.sweep(crossed, **{"measure": "k", **arguments}, ax=ax)


def test_differences_are_paired_at_equal_swept_values(crossed, odd_name, ax):
    comparison = crossed.compare(odd_name, ["mean_hosts"])
    figures.differences(comparison, "mean_hosts", ax=ax)
    differences = np.subtract(*late_hosts(crossed).reshape(2, 3, -1))
    points = [one for one in ax.lines if one.get_marker() == "o" and len(one.get_xdata())]
    for row, (point, bar) in enumerate(zip(points, ax.collections, strict=True)):
        np.testing.assert_allclose(point.get_xydata(), [[differences[row].mean(), row]])
        np.testing.assert_allclose(bar.get_segments()[0][:, 0], interval(differences[row]))
        detected = comparison["comparisons"][row]["p_adjusted"] < 0.05
        assert (point.get_markerfacecolor() != "white") == detected
    assert [one.get_text() for one in ax.get_yticklabels()][1] == "control, host.r = 0.8"
    assert len(points) == 3
    with pytest.raises(bracon.InputError, match="no measure 'k'; choose from mean_hosts"):
        figures.differences(comparison, "k", ax=ax)


def test_a_difference_with_unknown_fates_has_bounds_and_no_point(named, ax):
    figures.differences(named.compare(named[0], "persistence"), "persistence", ax=ax)
    base = 100 * np.mean(named[0].end_values("parasitoids") > 0)
    (bounds,) = (one for one in ax.lines if one.get_gid() == "bounds")
    np.testing.assert_allclose(bounds.get_xydata(), [[-base, 1], [100 - base, 1]])
    assert not any(1 in one.get_ydata() for one in ax.lines if one.get_marker() == "o")
    with pytest.raises(bracon.InputError, match="none is .wasps."):
        named.compare("wasps")


def test_an_untested_difference_has_a_symbol_of_its_own(crossed, ax):
    comparison = crossed.compare(measures=["hosts"])
    comparison["comparisons"][1].update(p=None, interval=None, verdict="unknown")
    figures.differences(comparison, "hosts", ax=ax)
    crosses = [one for one in ax.lines if one.get_marker() == "x"]
    assert [list(one.get_ydata()) for one in crosses] == [[1], []]
    assert "not tested" in legend(ax)


def test_a_long_legend_stands_clear_of_the_curves(crossed, ax):
    figures.sweep(crossed, "k", "scenario_name", by="host.r", ax=ax)
    ax.figure.draw_without_rendering()
    assert not ax.get_legend().get_window_extent().overlaps(ax.get_window_extent())


def test_every_measure_of_a_comparison_keeps_every_row(shop):
    with shop.open("threshold") as result:
        comparison = result.compare(measures=["R", "p_major"])
    first = comparison["comparisons"][0]
    comparison["comparisons"].append({**first, "scenario": 0})
    ax = figures.differences(comparison, "p_major", ax=Figure().add_subplot())
    assert [one.get_text()[-4:] for one in ax.get_yticklabels()] == ["0.01", "0025"]
    assert written(ax) == ["^", "no estimate"]  # One side has one mode.


def test_a_crowded_panel_tells_the_limits_of_all_from_those_of_some(shop, ax, monkeypatch):
    monkeypatch.setattr(curves, "_MOST_BARS", 7)
    values = np.arange(8.0)
    entries = [{"few": True, "drifting": at == 2} for at in range(8)]
    with shop.open("grid") as result:
        trial = Measure("trial", "plain", values, values, values, "", entries)
        figures.sweep(result, trial, "host.r", ax=ax)
    assert legend(ax)[2:] == ["? too few replicates, in all", "~ still drifting"]
    hollow = [one.get_ydata() for one in ax.lines if one.get_markerfacecolor() == "white"]
    assert np.concatenate(hollow).tolist() == [2]
