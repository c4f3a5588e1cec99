"""Workbooks: choosing a sheet, formulas, and files that cannot be read."""

import io
import json
import struct
import zipfile

import pytest

SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def changed(tables):
    """A sound workbook with a change to its sheet, which is the archive's last part."""

    def change(old, new):
        packed = io.BytesIO()
        with (
            zipfile.ZipFile(tables / "workbooks/hosts-pandas.xlsx") as source,
            zipfile.ZipFile(packed, "w") as target,
        ):
            for name in sorted(source.namelist(), key=SHEET.__eq__):
                text = source.read(name).decode()
                assert name != SHEET or old in text
                target.writestr(name, text.replace(old, new, 1) if name == SHEET else text)
        return packed.getvalue()

    return change


def test_the_first_sheet_that_is_neither_hidden_nor_empty(counts):
    done = counts("workbooks/hosts-sheets.xlsx")
    assert 'read the sheet "mice"; --sheet chooses "lookup", "blank" or "voles"' in done.stderr
    assert ":4: warning: also read 1 hidden row" in done.stderr


@pytest.mark.parametrize(("sheet", "mean"), [("Voles", 3), ("4", 3), ("lookup", 8.5)])
def test_a_named_sheet(counts, sheet, mean):
    assert counts("workbooks/hosts-sheets.xlsx", f"--sheet {sheet}").answer[:2] == [2, mean]


def test_formulas_give_their_saved_values(counts):
    done = counts("workbooks/formulas.xlsx", "--column worms")
    assert done.answer == counts.clean
    assert ":18: skipped 1 line of totals" in done.stderr


def test_a_merged_cell_labels_all_its_rows(counts):
    groups = json.loads(counts("workbooks/hosts-merged-index.xlsx", "--by site").stdout)["groups"]
    assert [(group["group"], group["n"]) for group in groups] == [("A", 6), ("B", 6)]


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("formulas-unsaved.xlsx", "--column worms", "formula whose value was not saved"),
        ("formulas-zero.xlsx", "", "formula whose value was not saved"),
        ("hosts-sheets.xlsx", "--sheet rats", 'there is no sheet "rats"; --sheet chooses'),
        ("hosts-sheets.xlsx", "--sheet blank", 'the sheet "blank" is empty'),
        ("notes-first.xlsx", "", '--sheet chooses "mice"'),
        ("old.xls", "", "of the old kind (.xls)"),
        ("open.ods", "", "OpenDocument"),
        ("../cases/clean-hosts.csv", "--sheet 1", "has no sheets"),
    ],
)
def test_what_cannot_be_read_is_named(counts, name, options, words):
    assert words in counts(f"workbooks/{name}", options, code=2).stderr


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("</sheetData>", "", "not sound XML"),
        ("<worksheet", '<!DOCTYPE w [<!ENTITY a "b">]><worksheet', "not sound XML"),
        ('r="B3" t="n"', 'r="B3" t="s"', "refers to no row, string or style"),
        ('r="B3"', 'r="B2"', "a cell occurs twice"),
        ('r="B3"', 'r="B9999999"', "refers to no row"),
        ('r="B3"', 'r="XFD3"', "limit of 1000 columns"),
    ],
)
def test_a_faulty_sheet_is_refused(counts, changed, old, new, words):
    assert words in counts(changed(old, new), code=2).stderr


def test_a_damaged_archive_is_refused(counts, changed):
    sound = changed("", "")
    assert counts(sound).answer == counts.clean
    assert "damaged" in counts(sound[:-100], code=2).stderr
    assert "does not unpack" in counts(sound.replace(b"<v>12<", b"<v>13<"), code=2).stderr
    size = sound.rindex(b"PK\x01\x02") + 24  # the sheet's, in the archive's directory
    vast = sound[:size] + struct.pack("<I", 2**30) + sound[size + 4 :]
    assert "limit of 256 MiB" in counts(vast, code=2).stderr


def test_positions_are_not_read_from_a_workbook(cli, tables):
    book = tables / "workbooks/hosts-pandas.xlsx"
    (cli.folder / "e.toml").write_text(f'model = "spatial-sir"\npopulation.table = "{book}"\n')
    assert (
        "workbook or a zip archive; save the sheet as CSV" in cli("check", "e.toml", code=2).stderr
    )
