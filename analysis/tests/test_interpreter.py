"""How the program finds Python, and what it says if it cannot."""

import shutil
import sys
import venv
from pathlib import Path

import pytest

REPORT = ("report", "absent.h5", "-o", "report.html")


@pytest.fixture(scope="module")
def bare_python(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bare") / "venv"
    venv.create(folder, symlinks=True)
    return str(folder / "bin" / "python")


def test_without_the_package_the_program_says_how_to_install_it(shop, bare_python):
    said = shop(*REPORT, code=1, BRACON_PYTHON=bare_python, PYTHONPATH="").stderr
    assert "has no bracon package" in said
    assert "pip install ./analysis" in said


def test_without_an_interpreter_it_says_the_same(shop, tmp_path):
    said = shop(*REPORT, code=1, BRACON_PYTHON=str(tmp_path / "python")).stderr
    assert "cannot start" in said
    assert "pip install ./analysis" in said


def test_another_project_of_the_same_name_is_not_run(shop, bare_python, tmp_path):
    (tmp_path / "bracon").mkdir()
    (tmp_path / "bracon" / "__init__.py").write_text("print('imported')")
    done = shop(*REPORT, code=1, BRACON_PYTHON=bare_python, PYTHONPATH=str(tmp_path))
    assert "another project named bracon" in done.stderr
    assert done.stdout == ""


def test_the_environment_beside_the_program_is_used(shop, bare_python):
    beside = Path(bare_python).parents[2]
    copy = type(shop)(shutil.copy(shop.program, beside), beside)
    said = copy(*REPORT, code=1, BRACON_PYTHON="", PYTHONPATH="").stderr
    assert f"{bare_python} has no bracon package" in said


def test_files_in_the_working_folder_are_not_imported(shop, tmp_path):
    for name in ("bracon.py", "numpy.py", "json.py"):
        (tmp_path / name).write_text("raise SystemExit('imported')")
    said = type(shop)(shop.program, tmp_path)(*REPORT, code=2, BRACON_PYTHON=sys.executable).stderr
    assert said == "absent.h5: no such file; `bracon run` writes a result\n"
