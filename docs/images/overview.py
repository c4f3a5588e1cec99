"""Draws the README's figure: overview.py RESULT.h5 PICTURE.png, as docs/python-and-r.md shows."""

import io
import sys

import matplotlib.pyplot as plt
from PIL import Image

import bracon
from bracon import figures

with bracon.Result(sys.argv[1]) as result, figures.report_style():
    scenario = result.select({"parasitoid.distance": 0.3, "host.r": 1.0})
    figure, (left, middle, right) = plt.subplots(1, 3, figsize=(10, 3.1), layout="constrained")
    with scenario.replay(0, [240]) as again:
        figures.point_snapshot(again, ax=left).legend().remove()
    left.set_title("Hosts (blue) and parasitoids form patches")
    figures.attacks(scenario, ax=middle).set_title("Attacks are far from Poisson")
    figures.sweep(result, "k", ax=right).set_title("Short flights bring k below 1")
    drawn = io.BytesIO()
    figure.savefig(drawn, format="png", dpi=130)

# A palette keeps the file small.
Image.open(drawn).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(
    sys.argv[2], optimize=True
)
