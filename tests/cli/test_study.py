"""docs/study.md and the README's table: their commands run, and give what they quote."""

import json
import re
import shlex
import subprocess
import sys

import pytest
from conftest import Program

FLIGHTS = ["(10, 10)", "(5, 5)", "(10, 1)"]
SIDES = [100, 200, 400]
LONGER = "flights-longer.h5"


class Study:
    """A reader who follows the page in a folder of their own."""

    def __init__(self, root, cli):
        self.cli = cli
        self.page = (root / "docs" / "study.md").read_text()
        (cli.folder / "examples").symlink_to(root / "examples")
        script = "".join(self.blocks("sh")).replace("\\\n", "")
        self.commands = [shlex.split(line) for line in script.splitlines()]
        self.printed = {}

    def blocks(self, language):
        return re.findall(rf"```{language}\n(.*?)```", self.page, re.DOTALL)

    def follow(self, longer):
        for program, *arguments in self.commands:
            if program == "bracon" and (LONGER in arguments) == longer:
                self.printed[tuple(arguments)] = " ".join(self.cli(*arguments).stdout.split())

    def command(self, name, nth=0):
        return [arguments for arguments in self.printed if arguments[0] == name][nth]

    def json(self, name, nth=0):
        return json.loads(self.cli(*self.command(name, nth), "--json").stdout)

    def measures(self, nth=0):
        return {
            (each["name"], each["parameters"]["arena.side"]): each["measures"]
            for each in self.json("summary", nth)["scenarios"]
        }

    def says(self, text):
        return text in " ".join(self.page.replace("\n> ", "\n").split())


def estimate(value, interval):
    return "{:.2f} ({:.2f} to {:.2f})".format(value, *interval).replace("-0.00", "0.00")


def cell(measure):
    return estimate(measure["value"], measure["interval"])


def row(*cells):
    return "| " + " | ".join(map(str, cells)) + " |"


def drifting(measures):
    return "yes" if measures["cv2"]["drifting"] else "no"


@pytest.fixture(scope="module")
def study(root, program_path, tmp_path_factory):
    reader = Study(root, Program(program_path, tmp_path_factory.mktemp("study")))
    reader.follow(longer=False)
    return reader


def test_the_excerpts_are_of_the_example(study, root):
    excerpts = study.blocks("toml")
    assert excerpts
    for excerpt in excerpts:
        assert excerpt in (root / "examples" / "flights.toml").read_text()


def test_the_radius_leaves_random_search_unstable(study):
    analysis = study.json("analyze")
    invasion, cycles = (change["value"] for change in analysis["stability_changes"])
    assert study.says(f"cannot invade below a radius of {invasion:.3f}")
    assert study.says(f"stable by itself up to {cycles:.3f}")

    chosen = analysis["scenarios"][-1]
    modulus = abs(complex(*chosen["equilibria"][-1]["eigenvalues"][0]))
    assert study.says(f"unstable, with a modulus of {modulus:.2f}")
    trough = chosen["attractor"]["lowest"]["P"]
    assert study.says(f"{trough * 1e5:.1f} × 10⁻⁵ parasitoids")
    assert trough * 200**2 < 2
    assert study.says(f"{trough * 400**2:.0f} at side 400")


def test_the_table_is_that_of_the_run(study):
    assert re.search("scenarios 12,.* tasks 96 ", study.printed[study.command("check")])
    found = study.measures()
    assert len(found) == 12
    for (name, side), each in found.items():
        lasting = f"{each['persistence']['value'] * 8:.0f} of 8"
        cells = cell(each["sd_log"]), lasting, cell(each["cv2"]), drifting(each)
        assert row(name, f"{side:.0f}", *cells) in study.page


def test_what_the_arena_changes(study):
    found = study.measures()
    assert [key for key, each in found.items() if each["cv2"]["few"]] == [("(10, 10)", 100)]
    assert found["(10, 10)", 100]["sd_log"]["interval"][0] > 1
    assert all(found["random", side]["sd_log"]["interval"][0] > 1 for side in SIDES)
    for name in FLIGHTS:
        small, middle, large = (found[name, side]["cv2"]["value"] for side in SIDES)
        assert small < middle < large


def test_what_the_burn_in_changes(study):
    late, early = study.measures(0), study.measures(1)
    lasting = [key for key, each in late.items() if each["persistence"]["value"] == 1]
    count = sum(early[key]["cv2"]["drifting"] for key in lasting)
    assert study.says(f"Of the {len(lasting)} scenarios in which all replicates last, {count} are")
    assert [key for key in lasting if late[key]["cv2"]["drifting"]] == [("(5, 5)", 400)]
    assert "level of parasitoids falls by 4%" in study.printed[study.command("summary")]


def test_the_differences_and_the_sentence(study):
    comparison = study.json("compare")
    assert study.says(f"allows for all {comparison['tests']} tests")
    found = study.measures()
    keys = list(found)
    differences = {
        (*keys[each["scenario"]], each["measure"]): each for each in comparison["comparisons"]
    }
    for name, measure in [*((name, "sd_log") for name in FLIGHTS), ("(10, 1)", "persistence")]:
        each = differences[name, 400, measure]
        p = "< 0.0001" if each["p_adjusted"] < 1e-4 else f"{each['p_adjusted']:.2f}"
        size = estimate(each["difference"], each["interval"])
        assert row(name, f"`{measure}`", size, p) in study.page

    six = [(name, side) for name in FLIGHTS for side in SIDES[1:]]
    for name, side in six:
        assert differences[name, side, "sd_log"]["verdict"] == "lower"
        assert differences[name, side, "sd_log"]["p_adjusted"] < 0.001
        assert differences[name, side, "cv2"]["verdict"] == "higher"
    for name in FLIGHTS:
        assert found[name, 200]["cv2"]["interval"][1] < found[name, 400]["cv2"]["interval"][0]

    def span(measure, scenarios, digits):
        values = [found[key][measure]["value"] for key in scenarios]
        return f"{min(values):.{digits}f}\N{EN DASH}{max(values):.{digits}f}"

    random = span("sd_log", [("random", 200), ("random", 400)], 1)
    assert study.says(f"to {span('sd_log', six, 2)}, against {random} under random search")
    assert study.says(f"(CV² {span('cv2', six, 1)})")


def test_the_false_alarm_is_as_told(study):
    attacks = study.json("summary")["scenarios"][2]["aggregation"]
    assert attacks["search_verdict"] == "aggregated"
    assert study.says(f"aggregated (p = {attacks['p_random']:.3f})")
    assert attacks["cv2_interval"][1] < 0.001


def test_the_figure_is_drawn(study):
    (script,) = study.blocks("python")
    cli = study.cli
    environment = cli.environment({"BRACON_PROGRAM": str(cli.path)})
    subprocess.run([sys.executable, "-c", script], cwd=cli.folder, env=environment, check=True)
    assert (cli.folder / "flights.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.long
def test_the_longer_run_agrees(study, root, cli):
    longer = Study(root, cli)
    longer.follow(longer=True)
    before, after = study.measures(), longer.measures()
    for name in FLIGHTS:
        each = after[name, 400]
        assert row(name, cell(each["sd_log"]), cell(each["cv2"]), drifting(each)) in study.page
        for measure in "sd_log", "cv2":
            assert each[measure]["value"] == pytest.approx(before[name, 400][measure]["value"], 0.2)
        assert before["random", 400]["sd_log"]["value"] > 7 * each["sd_log"]["value"]


def test_the_readme_quotes_the_quickstart(root, cli):
    cli("run", root / "examples" / "random-vs-local.toml", "-o", "result.h5", "--quiet")
    random, local = json.loads(cli("summary", "result.h5", "--json").stdout)["scenarios"]
    page = (root / "README.md").read_text()
    assert random["measures"]["k"]["infinite"]
    assert local["aggregation"]["p_random"] < 1e-4
    assert not local["measures"]["k"]["drifting"]
    for each, k, p in [
        (random, "infinite: Poisson", f"p = {random['aggregation']['p_random']:.2f}"),
        (local, cell(local["measures"]["k"]), "p < 0.0001"),
    ]:
        assert row(f"{each['measures']['persistence']['value']:.0%}", k, p) in page
