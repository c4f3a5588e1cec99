"""The plots of fits to data."""

import json
import math

import numpy as np
from PIL import Image

from bracon import plots

COUNTS = [0] * 9 + [1] * 4 + [2, 2, 3, 7]


def test_counts_are_drawn_against_both_fits_under_the_user_s_names(shop, tmp_path):
    table = tmp_path / "counts.csv"
    rows = [f"{site},{count}" for site in (r"$\a$", "_b") for count in COUNTS]
    table.write_text("\n".join(["site,$x^$", *rows]))
    options = ("--column", "$x^$", "--by", "site", "--json", "--plot", tmp_path / "fits.png")
    fits = json.loads(shop("fit-counts", table, *options).stdout)
    with Image.open(tmp_path / "fits.png") as picture:
        assert picture.width > 2000

    first, _ = plots.counts_figure(fits).axes
    assert [bar.get_height() for bar in first.patches][:4] == [9, 4, 2, 1]
    poisson = next(line for line in first.lines if line.get_label() == "Poisson")
    assert math.isclose(poisson.get_ydata()[0], 17 * math.exp(-18 / 17), rel_tol=1e-6)


def test_an_unknown_k_is_not_written_as_the_poisson_limit(shop, tmp_path):
    (tmp_path / "counts.csv").write_text("site,mites\neven,1\neven,2\nlone,3\nnone,0\nnone,0\n")
    fits = json.loads(shop("fit-counts", tmp_path / "counts.csv", "--by", "site", "--json").stdout)
    notes = [ax.texts[0].get_text().splitlines()[1] for ax in plots.counts_figure(fits).axes]
    assert notes == ["k = ∞", "k = –", "k = –"]


def test_a_fit_is_drawn_through_its_data(shop, tmp_path):
    experiment, table = tmp_path / "growth.toml", tmp_path / "growth.csv"
    experiment.write_text('model = "exponential"\n[parameters]\nr = 0.1\n[initial]\nN = 2.0\n')
    table.write_text("t,N\n" + "".join(f"{t},{2 * math.exp(0.3 * t)}\n" for t in range(6)))
    options = ("--time", "t", "--free", "r", "--json", "--plot", tmp_path / "fit.svg")
    fit = json.loads(shop("fit", experiment, table, *options).stdout)
    assert "<svg" in (tmp_path / "fit.svg").read_text()

    above, below = plots.fit_figure(fit).axes
    for line in above.lines:
        time, value = line.get_xydata().T
        np.testing.assert_allclose(value, 2 * np.exp(0.3 * time), rtol=1e-4)
    assert "r = 0.3" in above.get_title()
    assert np.abs(below.lines[1].get_ydata()).max() < 1e-4
