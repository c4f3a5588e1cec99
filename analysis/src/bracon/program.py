"""Asks the bracon program for what it computes: no statistic or equation is repeated here."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from bracon.aliases import Json
from bracon.errors import BraconError, InputError


def find_program() -> str:
    """BRACON_PROGRAM, or the program beside this environment (build/venv), or one on the PATH."""
    if named := os.environ.get("BRACON_PROGRAM"):
        return named
    beside = Path(sys.prefix).parent / "bracon"
    if beside.is_file() and os.access(beside, os.X_OK):
        return str(beside)
    if found := shutil.which("bracon"):
        return found
    raise BraconError(
        "summaries come from the bracon program, which was not found; "
        "put it on the PATH or name it in BRACON_PROGRAM"
    )


def run(*arguments: str) -> bytes:
    """The program's standard output. What it says on failing becomes the exception's message."""
    program = find_program()
    try:
        done = subprocess.run(
            [program, *arguments], stdin=subprocess.DEVNULL, capture_output=True, check=False
        )
    except OSError as error:
        raise BraconError(f"cannot run {program}: {error.strerror}; set BRACON_PROGRAM") from None
    if done.returncode != 0:
        message = done.stderr.decode("utf-8", "replace").strip()
        kind = InputError if done.returncode == InputError.exit_code else BraconError
        raise kind(message or f"{program} {arguments[0]} ended with code {done.returncode}")
    return done.stdout


def ask(*arguments: str) -> Json:
    """The answer of a command, given `--json`."""
    answer: Json = json.loads(run(*arguments, "--json"))
    return answer
