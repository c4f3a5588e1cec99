"""Wrote the files of this folder: python write.py

It needs pandas, openpyxl (3.1.5), XlsxWriter (3.3.6) and LibreOffice (7.4); the tests need none.
"""

import datetime
import subprocess
import tempfile
from pathlib import Path

import openpyxl
import pandas as pd
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

WORMS = [0, 3, 0, 1, 7, 0, 2, 0, 12, 1, 0, 4]
SIZES = [5, 9, 17, 28, 46, 61, 78, 86, 94, 97]
HOSTS = [["host", "worms"], *([i + 1, n] for i, n in enumerate(WORMS))]
DAYS = [datetime.date(2023, 12, 27) + datetime.timedelta(i) for i in range(10)]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def through_libreoffice(book, name):
    name = Path(name)
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, name.stem + ".xlsx")
        book.save(source)
        profile = f"-env:UserInstallation=file://{folder}/profile"
        command = ["soffice", profile, "--headless", "--convert-to", name.suffix[1:], source]
        subprocess.run(command, check=True)


def series(times, formats):
    book = workbook(growth=[["when", "beetles"], *zip(times, SIZES, strict=True)])
    for column, code in formats.items():
        for cell in book["growth"][column][1:]:
            cell.number_format = code
    return book


pd.DataFrame({"worms": WORMS}).to_excel("hosts-pandas.xlsx", engine="openpyxl")
pd.DataFrame({"beetles": SIZES}, pd.to_datetime(DAYS)).to_excel(
    "series-pandas.xlsx", engine="xlsxwriter"
)
grouped = pd.DataFrame({"site": ["A"] * 6 + ["B"] * 6, "host": range(1, 13), "worms": WORMS})
grouped.set_index(["site", "host"]).to_excel("hosts-merged-index.xlsx", engine="openpyxl")

# A form as people lay it out: away from the corner, under a merged title, with formulas.
form = workbook(survey=[])
sheet = form["survey"]
sheet["B2"] = "Worms in mice"
sheet.merge_cells("B2:E2")
for column, name in zip("BCDE", ["host", "gut", "lung", "worms"], strict=True):
    sheet[f"{column}4"] = name
for row, worms in enumerate(WORMS, 5):
    sheet[f"B{row}"], sheet[f"C{row}"] = row - 4, worms - worms // 3
    sheet[f"D{row}"], sheet[f"E{row}"] = worms // 3 or None, f"=C{row}+D{row}"
sheet["E18"] = "=SUM(E5:E16)"
form.save("formulas-unsaved.xlsx")
through_libreoffice(form, "formulas.xlsx")

with xlsxwriter.Workbook("formulas-zero.xlsx") as book:
    book.add_worksheet().write_column(0, 0, ["worms", *(f"={n}+0" for n in WORMS)])
with xlsxwriter.Workbook("hosts-inline-strings.xlsx", {"constant_memory": True}) as book:
    sheet = book.add_worksheet()
    sheet.write(0, 0, 'the "mouse"\nthat was seen')
    sheet.write_rich_string(0, 1, "wo", book.add_format({"bold": True}), "rms")
    for row, worms in enumerate(WORMS, 1):
        sheet.write_row(row, 0, [f"m\t{row}", str(worms) if row % 2 else worms])

book = workbook(lookup=[["n"], [8], [9]], blank=[], mice=HOSTS, voles=[["worms"], [1], [5]])
book["lookup"].sheet_state = "hidden"
book.active = 2
book["mice"].row_dimensions[4].hidden = True
book.save("hosts-sheets.xlsx")
workbook(about=[["Counted in May"]], mice=HOSTS).save("notes-first.xlsx")

through_libreoffice(series(DAYS, {"A": "dd/mm/yy"}), "series-libreoffice.xlsx")
book = series(DAYS, {"A": "d-mmm", "B": '0 "days old"'})
book.epoch = CALENDAR_MAC_1904
book.save("series-1904.xlsx")
months = pd.date_range("2023-07", periods=10, freq="MS").date
series(months, {"A": "mmm-yy"}).save("series-months.xlsx")
book = series(DAYS, {"B": "0%"})
for cell in book["growth"]["B"][1:]:
    cell.value /= 100
book.save("series-percentages.xlsx")

through_libreoffice(workbook(mice=HOSTS), "old.xls")
through_libreoffice(workbook(mice=HOSTS), "open.ods")
