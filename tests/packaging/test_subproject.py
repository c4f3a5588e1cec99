"""A user's model that was built with Clang, with bracon taken in by FetchContent.

scripts/test makes that build, and names its folder in BRACON_USER_PROJECT.
"""

import os
from pathlib import Path

import pytest


@pytest.mark.skipif("BRACON_USER_PROJECT" not in os.environ, reason="scripts/test runs it")
def test_the_example_runs_on_two_ranks(root, program):
    meadow = program(Path(os.environ["BRACON_USER_PROJECT"], "meadow"))
    assert "Clang" in meadow("--version").stdout
    small = ["--set", "replicates=2", "--set", "arena.side=5"]
    study = root / "examples" / "own-model" / "meadow.toml"
    # Open MPI does not free all that it allocates.
    meadow("run", study, "-o", "m.h5", *small, ranks=2, env={"ASAN_OPTIONS": "detect_leaks=0"})
    assert "plants" in meadow("summary", "m.h5").stdout
