"""Installs the build that is under test, and builds users' projects outside the checkout."""

import os
import shutil
import subprocess

import pytest


def run_tool(*command, cwd=None, env=None):
    done = subprocess.run(
        list(map(str, command)),
        cwd=cwd,
        env={**os.environ, **(env or {})},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


@pytest.fixture(scope="session")
def tool():
    """Runs a command that must succeed, and returns its output."""
    return run_tool


@pytest.fixture(scope="session")
def prefix(program_path, tmp_path_factory):
    """A prefix that was installed in one place and moved to another."""
    folder = tmp_path_factory.mktemp("installed")
    run_tool("cmake", "--install", program_path.parent, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


@pytest.fixture(scope="session")
def build_project(tmp_path_factory):
    """Copies a CMake project to an empty folder, builds it, and returns its build folder."""

    def build(source, *options):
        folder = tmp_path_factory.mktemp(source.name)
        shutil.copytree(source, folder / "source", ignore=shutil.ignore_patterns("build"))
        run_tool("cmake", "-S", folder / "source", "-B", folder / "build", *options)
        run_tool("cmake", "--build", folder / "build", "-j", len(os.sched_getaffinity(0)))
        return folder / "build"

    return build


@pytest.fixture
def program(cli):
    """Makes a runner like `cli` for another executable."""
    return lambda path: type(cli)(path, cli.folder)
