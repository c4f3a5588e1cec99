"""Writes files whole or not at all."""

import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from bracon.errors import BraconError, InputError


def check_output(path: Path, suffixes: Sequence[str]) -> None:
    """Refuses a path before any work is done. The suffix also keeps data from being overwritten."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the output's name must end in {' or '.join(suffixes)}")
    if path.is_dir():
        raise InputError(f"{path}: is a folder; name a file to write")
    if not path.parent.is_dir():
        raise InputError(f"{path}: the folder {path.parent} does not exist; create it first")
    if not os.access(path.parent, os.W_OK):
        raise InputError(f"{path}: the folder {path.parent} is not writable; choose another")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a place to write, which takes the place of `path` if no error comes first."""
    try:
        with tempfile.TemporaryDirectory(prefix=".bracon-", dir=path.parent) as folder:
            draft = Path(folder).absolute() / f"draft{path.suffix.lower()}"
            yield draft
            draft.replace(path)
    except OSError as error:
        raise BraconError(f"{path}: cannot be written: {error.strerror or error}") from None
