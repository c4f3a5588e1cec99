"""The tutorial, followed to the letter in an empty folder."""

import re
import sys

import h5py


def test_the_tutorial_leads_to_its_report(root, prefix, tool, cli, datasets):
    page = (root / "docs" / "tutorial.md").read_text()
    for name, text in re.findall(r"Save this as `(\S+)`:\n\n```\w+\n(.*?)```", page, re.DOTALL):
        (cli.folder / name).write_text(text)
    script = "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL))
    script = script.replace("$HOME/opt/bracon", str(prefix))

    env = cli.environment({"BRACON_PYTHON": sys.executable})
    tool("sh", "-ec", script, cwd=cli.folder, env=env)
    assert "plant.distance" in (cli.folder / "study.html").read_text()
    assert datasets(cli.folder / "two-ranks.h5") == datasets(cli.folder / "study.h5")
    with h5py.File(cli.folder / "study.h5") as file:
        near, middle, far = file["plants"][:, :, 20:].mean(axis=(1, 2))
    assert near < far < middle  # as the page says
