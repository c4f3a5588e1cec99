"""What the figures draw, held against the data and against theory."""

import numpy as np
import pytest
from matplotlib.collections import EllipseCollection
from matplotlib.figure import Figure

import bracon
from bracon import figures, text


def line(ax, label):
    return next(one for one in ax.lines if one.get_label() == label).get_xydata()


def test_trajectories_show_the_mean_inside_the_replicates_quantiles(shop, ax):
    with shop.open("hosts") as result:
        assert figures.trajectories(result[0], ["hosts"], ax=ax) is ax
        hosts = result.file["hosts"][0]
    np.testing.assert_allclose(line(ax, "hosts")[:, 1], hosts.mean(axis=0))
    outer = ax.collections[0].get_paths()[0].vertices
    np.testing.assert_allclose(
        np.unique(outer[outer[:, 0] == 12, 1]), np.quantile(hosts[:, 12], [0.025, 0.975])
    )
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("generation", "hosts")


def test_attacks_show_every_class_after_the_burn_in(shop, ax):
    with shop.open("hosts") as result:
        figures.attacks(result[0], ax=ax)
        counts = np.trim_zeros(result.file["attack_counts"][0, :, 4:].sum(axis=(0, 1)), "b")
    shares = counts / counts.sum()
    np.testing.assert_allclose([bar.get_height() for bar in ax.patches], shares)
    assert ax.get_yscale() == "log"
    assert ax.get_ylim()[0] < shares[shares > 0].min()
    assert line(ax, "Poisson")[-1, 1] < line(ax, "negative binomial")[-1, 1]


def test_a_host_is_drawn_as_attacked_exactly_when_a_drawn_disc_covers_it(shop, ax):
    with shop.open("hosts") as result:
        figures.point_snapshot(result[0], 6, ax=ax)
    discs = next(one for one in ax.collections if isinstance(one, EllipseCollection))
    radius = np.sqrt(0.025 / np.pi)
    np.testing.assert_allclose(discs.get_widths(), 2 * radius, rtol=1e-6)
    escaped, attacked = (one.get_xydata() for one in ax.lines if len(one.get_xydata()))

    def nearest(points):
        return np.linalg.norm(points[:, None] - discs.get_offsets()[None], axis=2).min(axis=1)

    assert nearest(attacked).max() <= radius < nearest(escaped).min()


@pytest.mark.parametrize(("peak", "scale"), [(3, "linear"), (60, "symlog")])
def test_a_tight_cluster_leaves_room_for_the_other_pair_correlations(shop, ax, peak, scale):
    with shop.open("hosts") as result:
        scenario = result[0]
        curve = {"layers": ["hosts", "hosts"], "r": [1, 2], "g": [peak, 0]}
        scenario.summary["pair_correlation"] = [curve]
        figures.pair_correlation(scenario, ax=ax)
    assert ax.get_yscale() == scale
    assert ax.get_ylim()[0] == 0 < peak < ax.get_ylim()[1] < 2 * peak


def test_the_final_size_histogram_holds_every_replicate_and_the_theory(shop, ax):
    with shop.open("epidemic") as result:
        figures.final_size(result[0], ax=ax)
    assert sum(bar.get_height() for bar in ax.patches) == 30
    size = line(ax, "well-mixed equations")[0, 0]
    assert 100 - size == pytest.approx(98 * np.exp(-3 * size / 100), rel=1e-3)


def test_a_front_is_not_drawn_where_there_is_none(shop, ax):
    with shop.open("epidemic") as result:
        figures.trajectories(result[0], ["front"], ax=ax)
    assert not ax.lines
    assert "no front" in ax.texts[0].get_text()


def test_major_and_minor_outbreaks_are_drawn_apart_only_where_there_are_two_modes(shop):
    (sizes, curves), (one_size, one_curve) = Figure().subplots(2, 2)
    with shop.open("threshold") as result:
        for scenario, axes in ((result[1], (sizes, curves)), (result[0], (one_size, one_curve))):
            figures.final_size(scenario, ax=axes[0])
            figures.trajectories(scenario, ["R"], ax=axes[1])
        removed = result[1].series("R", slice(None))
        with pytest.raises(bracon.InputError, match="two modes were not detected"):
            figures.trajectories(result[0], group="major", ax=one_curve)
    major = removed[:, -1] > 80  # half of what the equations give
    heights = {bars.get_label(): sum(bars.datavalues) for bars in sizes.containers}
    assert heights == {"major outbreaks": major.sum(), "minor outbreaks": (~major).sum()}
    of_groups = {bar.get_facecolor() for bar in sizes.patches}
    assert one_size.patches[0].get_facecolor() not in of_groups
    np.testing.assert_allclose(curves.lines[0].get_ydata(), removed[major].mean(axis=0))
    np.testing.assert_allclose(curves.lines[2].get_ydata(), removed[~major].mean(axis=0))
    for ax in (one_size, one_curve):
        assert "major" not in str([ax.get_legend_handles_labels()[1], *ax.texts])


def test_an_endemic_infection_is_drawn_apart_where_it_took_off(shop, ax):
    experiment = """
model = "sirs"
method = "gillespie"
replicates = 40
duration = 8.0
parameters = { beta = 0.01, gamma = 1.0, alpha = 0.5 }
initial = { S = 299.0, I = 1.0 }
"""
    with shop.open("random-sirs", experiment) as result:
        figures.trajectories(result[0], ["I"], group="major", ax=ax)
        infectious = result[0].series("I", slice(None))
    took_off = infectious[infectious.max(axis=1) > 30]  # The equations settle at 67.
    np.testing.assert_allclose(ax.lines[0].get_ydata(), took_off.mean(axis=0))


def test_the_cobweb_steps_between_the_map_and_the_diagonal(shop, ax):
    with shop.open("logistic") as result:
        figures.cobweb(result[0], ax=ax)
    x, y = line(ax, "the map").T
    np.testing.assert_allclose(y[x <= 100], (2.5 * x * (1 - x / 100))[x <= 100], atol=1e-9)
    steps = [[1, 0], [1, 2.475], [2.475, 2.475], [2.475, 6.03436]]
    np.testing.assert_allclose(line(ax, "steps")[:4], steps, rtol=1e-5)
    np.testing.assert_allclose(line(ax, "stable equilibrium"), [[60, 60]])


def test_the_bifurcation_diagram_shows_the_period_doubling(shop, ax):
    with shop.open("logistic") as result:
        figures.bifurcation(result, ax=ax)
    r, late = ax.lines[0].get_xydata().T
    assert [len(set(late[r == value].round(3))) for value in (2.5, 3.2, 3.5)] == [1, 2, 4]
    assert set(late[r == 3.5].round(2)) == {38.28, 82.69, 50.09, 87.5}
    assert line(ax, "stability changes")[0, 0] == pytest.approx(3)


def test_a_coarse_sweep_keeps_its_branch_and_shows_it_beside_a_diverging_run(shop, ax):
    experiment = """
model = "may"
generations = 100
parameters = { R = 2.0, a = 0.07, c = 1.0 }
sweep = { "parameters.k" = [0.3, 0.6, 0.9, 1.2, 1.5] }
"""
    with shop.open("may-sweep", experiment) as result:
        figures.bifurcation(result, ax=ax)
    k = np.array([0.3, 0.6, 0.9])
    hosts = 2 * k * (2 ** (1 / k) - 1) / 0.07
    np.testing.assert_allclose(line(ax, "stable equilibrium")[:3, 1], hosts, rtol=1e-6)
    np.testing.assert_allclose(ax.lines[0].get_xydata()[:3], np.transpose([k, hosts]), rtol=1e-6)
    assert np.nanmax(line(ax, "stable equilibrium")[:, 0]) == pytest.approx(1)
    assert list(line(ax, "diverges")[:, 0]) == [1.2, 1.5]


def test_the_bifurcation_diagram_leaves_out_slow_transients(shop, ax):
    experiment = """
model = "delayed-logistic"
parameters.T = 1.0
sweep = { "parameters.r" = [1.55, 1.57, 1.6] }
"""
    with shop.open("delay-sweep", experiment) as result:
        figures.bifurcation(result, ax=ax)
    r, points = ax.lines[0].get_xydata().T
    np.testing.assert_allclose(points[r < np.pi / 2], [100, 100])
    # The normal form of Wright's equation, to first order in rT - pi/2.
    swing = 200 * np.sqrt(40 * (1.6 - np.pi / 2) / (3 * np.pi - 2))
    assert np.ptp(points[r == 1.6]) == pytest.approx(swing, rel=0.05)


def test_nullclines_cross_at_the_equilibrium(shop, ax):
    with shop.open("lotka-volterra") as result:
        figures.nullclines(result[0], ax=ax)
        r_h, a, r_p, b = (result[0].parameter(f"parameters.{k}") for k in ("rH", "a", "rP", "b"))
    np.testing.assert_allclose(line(ax, "neutral equilibrium"), [[r_p / b, r_h / a]], rtol=1e-6)
    curves = [one.get_xydata() for one in ax.lines if len(one.get_xydata()) > 1]
    assert any(np.allclose(curve[:, 1], r_h / a, rtol=1e-2) for curve in curves)
    assert any(np.allclose(curve[:, 0], r_p / b, rtol=1e-2) for curve in curves)


def test_the_age_pyramid_s_sides_are_shares(shop, ax):
    with shop.open("leslie") as result:
        figures.age_pyramid(result[0], ax=ax)
        last = result.file["ages"][0, 0, -1]
    start, end = ([bar.get_width() for bar in side] for side in ax.containers)
    assert sum(start) == pytest.approx(-1)
    np.testing.assert_allclose(end, last / last.sum())


def test_a_lattice_is_drawn_cell_for_cell(shop, ax):
    with shop.open("host-parasitoid-lattice") as result:
        last = result[0].snapshot_times()[-1]
        figures.grid_snapshot(result[0], "P", ax=ax)
        assert ax.images[0].get_array().mean() == pytest.approx(result[0].series("P")[last])


def test_a_figure_that_does_not_apply_says_so(shop, ax):
    with shop.open("hosts") as result:
        with pytest.raises(bracon.InputError, match="choose from hosts, parasitoids"):
            figures.trajectories(result[0], ["wasps"], ax=ax)
        with pytest.raises(bracon.InputError, match="sweeps nothing"):
            figures.sweep(result, "k", ax=ax)
        with pytest.raises(bracon.InputError, match="no such snapshot"):
            figures.point_snapshot(result[0], 5, ax=ax)


@pytest.mark.parametrize(
    ("value", "written"),
    [
        (None, "–"),
        (0.0, "0"),
        (0.012345, "0.0123"),
        (99.96, "100"),
        (-8729.8, "−8,730"),
        (1e9, "10⁹"),
        (-2.5e-7, "−2.5×10⁻⁷"),
        (float("inf"), "∞"),
    ],
)
def test_numbers_are_written_for_reading(value, written):
    assert text.number(value) == written
