"""`population.table` goes through the reader of the fits."""

import h5py
import pytest

EXPERIMENT = """model = "spatial-sir"
replicates = 1
arena.side = 10
population.table = "t.csv"
"""


@pytest.mark.parametrize(
    ("text", "individuals", "words"),
    [
        ('"x" "y" "state"\n"4" 1 1 "I"\n"6" 2 3 "S"\n', 2, ""),
        (",x,y,state\n0,1,1,I\n1,2,3,S\n", 2, ""),
        ("id,x,y,state\na,1,1,I\nb,2,3,S\nMean,1.5,2,\n", 2, "skipped 1 line of totals"),
        ("x,y\n1,1\n2,2\n3,3\n6,6\n", 4, "if it is a total, delete it"),
        ("x,y,n,state\n1,1,4,I\n2,3,9,S\n", 2, "each row is one individual"),
        ("year,x,y,state\n2019,1,1,I\n2020,2,3,S\n", 2, "keep only those of one survey"),
    ],
)
def test_each_row_is_one_individual(cli, text, individuals, words):
    (cli.folder / "t.csv").write_text(text)
    (cli.folder / "e.toml").write_text(
        EXPERIMENT + ("" if "state" in text else "population.infectious = 1\n")
    )
    assert words in cli("run", "e.toml", "-o", "r.h5", "--threads", "1").stderr
    with h5py.File(cli.folder / "r.h5") as file:
        states = ("susceptible", "infectious", "removed")
        assert sum(file[state][0, 0, 0] for state in states) == individuals


def test_an_infinite_position_is_no_total(cli):
    (cli.folder / "t.csv").write_text("x,y,state\ninf,1,I\n2,1,S\n3,2,S\n4,4,S\n")
    (cli.folder / "e.toml").write_text(EXPERIMENT)
    assert ':2: "inf" in column "x"' in cli("check", "e.toml", code=2).stderr
