"""Help, version, errors on the command line, and `models`."""

import re
import subprocess

import pytest


def test_help_lists_commands_that_each_have_help(cli):
    commands = re.findall(r"^  ([a-z-]+) ", cli("--help").stdout.split("Options")[0], re.MULTILINE)
    assert {"run", "check", "models", "summary", "submit", "fit-counts"} <= set(commands)
    for command in commands:
        page = cli(command, "--help").stdout
        assert f"Usage: bracon {command}" in page
        assert not re.findall(
            r"^.{34} [a-z].*", page.partition("Usage")[2].partition("\n")[2], re.M
        )
    assert cli("help", "run").stdout == cli("run", "-h").stdout
    assert "Commands:" in cli(code=2).stderr


def test_the_version_is_that_of_the_build_files_and_the_python_package(cli, root):
    version = re.match(r"bracon (\S+)\ncommit \S+\ncompiler \S", cli("--version").stdout)[1]
    assert f"project(bracon VERSION {version} " in (root / "CMakeLists.txt").read_text()
    assert f'version = "{version}"' in (root / "analysis" / "pyproject.toml").read_text()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("sumary r.h5", 'unknown command "sumary"; did you mean "summary"?'),
        ("run s.toml -o r.h5 --treads 2", 'unknown option "--treads"; did you mean "--threads"?'),
        ("run s.toml -o r.h5 --threads two", '--threads must be a whole number, not "two"'),
        ("run s.toml -o r.h5 --threads 1.5", "must be a whole number"),
        ("run s.toml -o r.h5 --threads 99999999999999999999", "must be a smaller number"),
        ("check s.toml --set seed=1 replicates=2", "put --set before each KEY=VALUE"),
        ("check", "EXPERIMENT is required"),
        ("check absent.toml", "absent.toml"),
        ("models rikcer", 'did you mean "ricker"?'),
    ],
)
def test_a_bad_command_line_is_explained(cli, line, words):
    done = cli(*line.split(), code=2)
    assert words in done.stderr
    assert done.stdout == ""


def test_an_empty_value_is_refused(cli):
    assert "--part is empty" in cli("run", "s.toml", "-o", "r.h5", "--part", "", code=2).stderr


def test_one_rank_speaks_for_all(cli):
    assert cli("run", "--treads", 2, ranks=3, code=2).stderr.count("unknown option") == 1
    assert cli("--version", ranks=3).stdout.count("commit") == 1


@pytest.mark.parametrize(
    "line",
    ["--version", "models --markdown", "analyze s.toml", "summary r.h5", "fit-counts counts.csv"],
)
def test_a_failed_write_is_a_failure(cli, line):
    (cli.folder / "s.toml").write_text('model = "ricker"')
    (cli.folder / "counts.csv").write_text("eggs\n" + "0\n0\n1\n9\n" * 5)
    cli("run", "s.toml", "-o", "r.h5")
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            cli.command(*line.split()),
            cwd=cli.folder,
            stdout=full,
            stderr=subprocess.PIPE,
            text=True,
            check=False,
        )
    assert done.returncode == 1
    assert done.stderr.startswith("cannot write to standard output")


def test_every_template_holds_the_defaults_and_passes_without_a_warning(cli):
    names = [line.split()[0] for line in cli("models").stdout.splitlines()]
    assert {"host-parasitoid", "spatial-sir", "may"} <= set(names)
    for name in names:
        template = cli("models", name).stdout
        (cli.folder / "full.toml").write_text(template)
        (cli.folder / "bare.toml").write_text(f'model = "{name}"')
        full = cli("check", "full.toml", "--print")
        assert full.stderr == ""
        if not template.count("# This is an example"):
            assert full.stdout == cli("check", "bare.toml", "--print").stdout

        keys, sweep = template.split("# [sweep]\n")
        (cli.folder / "swept.toml").write_text(keys + "[sweep]\n" + sweep.replace("# ", ""))
        assert re.search(r"scenarios +[26], over seed", cli("check", "swept.toml").stdout)


@pytest.mark.parametrize(
    ("given", "shown"),
    [
        ("1000000000000000", "1e15"),
        ("25000000", "2.5e7"),
        ("1e18", "1e18"),
        ("1500000", "1500000.0"),
    ],
)
def test_large_round_numbers_are_printed_with_an_exponent(cli, given, shown):
    (cli.folder / "s.toml").write_text(f'model = "ricker"\nparameters.K = {given}')
    assert f"\nK = {shown}\n" in cli("check", "s.toml", "--print").stdout


def test_the_reference_page_is_current(cli, root):
    page = (root / "docs" / "model-reference.md").read_text()
    assert page == cli("models", "--markdown").stdout, (
        "run: build/bracon models --markdown > docs/model-reference.md"
    )


def test_estimates_grow_with_the_work(cli):
    (cli.folder / "s.toml").write_text('model = "may"\ngenerations = 999\nreplicates = 1000')
    # Two series of 1000 eight-byte values for each replicate.
    assert "about 16 MB before" in cli("check", "s.toml").stdout
    assert "about 16 GB before" in cli("check", "s.toml", "--set", "replicates=1e6").stdout
