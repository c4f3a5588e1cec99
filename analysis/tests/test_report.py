"""The page."""

import base64
import io
import shutil
from collections import defaultdict
from html.parser import HTMLParser
from pathlib import Path

import h5py
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

import bracon
from bracon.report import write_report

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.toml"))


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.figures = [], "", []
        self.parts, self._open = defaultdict(str), {}  # the text of each section and figure
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.tags.append(tag)
        assert attributes.get("href", "#").startswith("#")
        if tag in ("section", "figure"):
            self._open[tag] = attributes["id"]
        if tag == "figure":
            self.figures.append(attributes["id"].removeprefix("figure-"))
        if "src" in attributes:
            data = base64.b64decode(attributes["src"].removeprefix("data:image/png;base64,"))
            assert np.asarray(Image.open(io.BytesIO(data)).convert("L")).std() > 5

    def handle_data(self, data):
        self.text += data
        for part in self._open.values():
            self.parts[part] += f"{data}|"

    def handle_endtag(self, tag):
        self._open.pop(tag, None)


def report(path, folder, **options):
    with bracon.Result(path) as result:
        write_report(result, folder / "report.html", **options)
    return Page(folder / "report.html")


@pytest.fixture
def words_only(monkeypatch):
    """Figures are laid out but not painted, which takes most of a report's time."""
    picture = Image.fromarray(np.eye(8, dtype=np.uint8) * 255)
    monkeypatch.setattr(Figure, "savefig", lambda _, file, **__: picture.save(file, "png"))


def test_a_report_opens_with_the_finding_and_keeps_users_text_as_text(shop, tmp_path):
    name, markup = "-a <img src=x> & $b$ é.h5", "</pre><script>alert(1)</script>"
    shutil.copy(shop.result("hosts"), shop.folder / name)
    with h5py.File(shop.folder / name, "r+") as file:
        file.attrs["experiment"] += f"# {markup}\n"
        file["provenance"].attrs["hosts"] = markup
    shop("report", "-o", tmp_path / "report.html", "--", name)

    page = Page(tmp_path / "report.html")
    assert page.figures == [
        *("trajectories", "phase-plane", "mean-field", "attacks", "variance-against-mean"),
        *("survival", "maps", "pair-correlation"),
    ]
    assert "script" not in page.tags
    assert page.tags.count("img") == len(page.figures)
    assert name in page.text
    assert page.text.count(markup) == 2
    with shop.open("hosts") as result:
        assert page.text.index(result.summary["findings"][0]) < page.text.index("Figure 1")


def test_one_replicate_that_dies_at_once_still_has_a_report(shop, tmp_path):
    page = report(shop.result("extinct"), tmp_path)
    assert {"trajectories", "survival"} <= set(page.figures)
    assert "Attacks among hosts: nothing to draw" in page.text
    assert "nan" not in page.text.lower().split()


@pytest.mark.usefixtures("words_only")
def test_named_scenarios_open_with_their_table_and_its_limits(shop, tmp_path, odd_name):
    page = report(shop.result("named"), tmp_path, scenarios=["capped"])
    assert [*page.parts][:6] == [
        *("findings", "scenarios", "overview", "figure-sweep", "differences", "figure-differences")
    ]
    opening = page.parts["findings"]
    assert f"|{odd_name}|" in opening
    assert f"In {odd_name}" in page.parts["differences"]
    capped = opening[opening.index("|capped|") :]
    assert "[0%, 100%]" in capped
    assert "|0 of 3 known|" in capped
    assert "|3 over the limit|" in capped
    assert "From fewer than 8 replicates" in opening
    assert "Fewer than 8 replicates" in page.parts["figure-survival"]
    assert "modulus of return" in page.parts["stability"]
    assert "lost" not in page.text.split()


@pytest.mark.usefixtures("words_only")
def test_drift_is_told_beside_the_figures_that_it_spoils(shop, tmp_path):
    # The hosts start far below their usual number, and grow slowly.
    experiment = """
model = "host-parasitoid"
replicates = 8
generations = 30
arena.side = 30.0
host = { initial = 100, growth = "ricker", r = 0.2, K = 2.0, distance = 5.0 }
parasitoid = { initial = 200, radius = 1.2, distance = 0.5 }
record.burn_in = 2
"""
    page = report(shop.result("drifting", experiment), tmp_path)
    for part in ("findings", "figure-attacks", "figure-variance-against-mean"):
        assert "Still drifting from generation 2 to 30" in page.parts[part]
    assert "still drifting" in page.parts["stability"]
    assert "drifting" not in page.parts["figure-survival"]


@pytest.mark.usefixtures("words_only")
def test_outbreaks_of_one_mode_are_not_called_major(shop, tmp_path):
    experiment = (shop.result("random-sir").with_suffix(".toml")).read_text()
    page = report(shop.result("small-sir", experiment.replace("0.01", "0.0025")), tmp_path)
    assert "mean final size" in page.parts["findings"]
    assert "On average the replicates end at S = " in page.text
    assert not [name for name, words in page.parts.items() if "major outbreak" in words.lower()]


@pytest.mark.usefixtures("words_only")
def test_a_deterministic_sweep_names_its_attractors_and_no_intervals(shop, tmp_path):
    page = report(shop.result("logistic"), tmp_path, scenarios=[1])
    cells = page.parts["findings"].split("|")
    assert {"equilibrium", "cycle of period 2", "cycle of period 4"} <= set(cells)
    assert "95%" not in page.text
    assert "differences" not in page.parts


@pytest.mark.usefixtures("words_only")
def test_random_runs_are_told_apart_from_their_equations(shop, tmp_path):
    page = report(shop.result("random-sir"), tmp_path)
    assert [name for name in page.figures if name.startswith("end-")] == ["end-S", "end-R"]
    assert "final size (equations)" in page.text
    assert page.parts["findings"].startswith("Findings|chance of a major outbreak|")
    assert "On average" not in page.text  # It would describe neither group.
    assert {"major", "minor"} <= set(page.parts["outcomes"].split("|"))
    assert "×10⁻" not in page.text  # One eigenvalue is exactly 0.
    with shop.open("random-sir") as result:
        np.testing.assert_array_equal(result[0].end_values("S") + result[0].end_values("R"), 200)


def test_figures_are_saved_for_a_paper(shop, tmp_path):
    page = report(shop.result("budworm"), tmp_path, figures=tmp_path / "for" / "paper")
    assert "rate" in page.figures
    assert "are stable" in page.text
    assert "one replicate" not in page.text.lower()
    saved = {path.name: path.read_bytes() for path in (tmp_path / "for" / "paper").iterdir()}
    assert set(saved) == {f"{name}.{suffix}" for name in page.figures for suffix in ("pdf", "png")}
    assert saved["rate.pdf"].startswith(b"%PDF")
    assert b"/Type3" not in saved["rate.pdf"]


@pytest.mark.parametrize(
    ("output", "options", "message"),
    [
        ("hosts.h5", {}, "must end in .html"),
        ("absent/report.html", {}, "does not exist"),
        ("report.html", {"scenarios": [1]}, "has no scenario 1"),
        ("report.html", {"scenarios": ["short"]}, "has no scenario named 'short'"),
        ("report.html", {"scenarios": range(13)}, "at most 12"),
    ],
)
def test_bad_requests_are_refused_and_change_nothing(shop, output, options, message):
    with shop.open("hosts") as result:
        before = {path: path.stat().st_mtime_ns for path in shop.folder.iterdir()}
        with pytest.raises(bracon.InputError, match=message):
            write_report(result, shop.folder / output, **options)
    assert {path: path.stat().st_mtime_ns for path in shop.folder.iterdir()} == before


@pytest.mark.long
def test_an_epidemic_gets_maps_without_having_stored_any(shop, tmp_path):
    page = report(shop.result("epidemic"), tmp_path)
    assert {"trajectories", "final-size", "mean-field", "maps"} <= set(page.figures)


@pytest.mark.long
def test_every_model_s_template_has_a_report(shop, tmp_path):
    listed = shop("models").stdout.splitlines()
    names = [line.split()[0] for line in listed if line and "  " in line.strip()]
    assert len(names) >= 23
    for name in names:
        assert "trajectories" in report(shop.result(name), tmp_path).figures


@pytest.mark.long
@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_every_example_has_a_report(shop, tmp_path, example):
    shop("run", example, "-o", tmp_path / "result.h5", "--set", "replicates=4")
    assert "trajectories" in report(tmp_path / "result.h5", tmp_path).figures


@pytest.mark.long
def test_a_sweep_of_500_scenarios_makes_no_more_figures_than_one_of_8(shop, tmp_path):
    small = report(shop.result("grid"), tmp_path)
    experiment = (shop.folder / "grid.toml").read_text().replace("count = 4", "count = 250")
    large = report(shop.result("large-grid", experiment), tmp_path)
    assert large.figures == [name for name in small.figures if name != "differences"]
    assert "bracon compare" in large.parts["differences"]
    assert "6 of the 500 scenarios" in large.text
    assert (tmp_path / "report.html").stat().st_size < 10e6
