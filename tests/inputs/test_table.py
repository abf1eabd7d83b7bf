import datetime
import subprocess
import sys
import zipfile
from fractions import Fraction as F
from pathlib import Path

import openpyxl
import pytest

import concealed_voter
from concealed_voter.inputs.table import read_table
from concealed_voter.support.errors import InputError

COLUMNS = ["model", "agents", "c", "e", "i", "external", "internal", "both", "label"]
CELLS = [("007", 1000, F(1, 4)), ("NA", 50, F(9, 8))]
SHEET = [["Label", "N", "e"], ["007", 1000, 0.25], ["NA", 50, 1.125]]


def cells(path, **options):
    rows = read_table(path, columns=COLUMNS, **options)
    return [(row.text("label"), row.number("agents"), row.number("e")) for row in rows]


@pytest.fixture
def csv_file(tmp_path):
    def write(text):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return tmp_path / "t.csv"

    return write


@pytest.fixture
def workbook(tmp_path):
    """`formats` and `merge` apply to the first sheet; `replace` edits the saved XML."""

    def write(*sheets, formats=(), merge=None, replace=(b"", b"")):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for number, rows in enumerate(sheets, 1):
            sheet = book.create_sheet(f"S{number}")
            for row in rows:
                sheet.append(row)
        for cell, code in formats:
            book["S1"][cell].number_format = code
        if merge:
            book["S1"].merge_cells(merge)
        book.save(tmp_path / "saved.xlsx")
        with (
            zipfile.ZipFile(tmp_path / "saved.xlsx") as saved,
            zipfile.ZipFile(tmp_path / "t.xlsx", "w", zipfile.ZIP_DEFLATED) as edited,
        ):
            for name in saved.namelist():
                edited.writestr(name, saved.read(name).replace(*replace))
        return tmp_path / "t.xlsx"

    return write


@pytest.mark.parametrize(
    "text",
    [
        "label,agents,e\n007,1000,0.25\nNA,50,1.125\n",
        "sep=;\nLabel ;N; E\n007;1.000;0,25\nNA;50;1,125",
        "e\tagents\tlabel\n25%\t1e3\t007\n9/8\t50.0\tNA\n",
        '"My" runs, by model\n,,\n\nlabel,agents,e\n007,1000,1/4\n \n,,\nNA,50,9/8\n,,\n',
        '"label", "agents", "e" \n"007", "1000", "0,25" \n"NA", "50", "1,125" ',
        ',label,agents,e,remarks,\n0,007,1000,.25,"a,\nb",\n1,NA,50,1.125,,\n',
        "# label,agents,e\n007,1000,0.25,\n# a note\n#note\nNA,50,1.125,\n",
        "label  agents e\n007    1000   0.25 \nNA     50     1.125\n",
    ],
)
def test_text_tables_as_people_save_them(csv_file, text):
    assert cells(csv_file(text)) == CELLS


def test_blank_and_absent_values_and_places(csv_file):
    rows = read_table(csv_file('Title\n\nlabel,e\n"a\nb",\n#1,2\n'), columns=COLUMNS)
    assert [row.place.rpartition("t.csv, ")[2] for row in rows] == ["line 4", "line 6"]
    assert rows[0].text("e") is rows[0].number("e") is rows[0].number("c") is None
    assert rows[1].text("label") == "#1"


def test_one_column_with_decimal_commas(csv_file):
    assert cells(csv_file("e\n0,25\n")) == [(None, None, F(1, 4))]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('agents,e\n"1,000",0.25', "line 2, column agents: '1,000' is ambiguous"),
        ("agents;e\n2.000;1/4", "line 2, column agents: '2.000' is ambiguous"),
        ("agents;e\n2.000;0,5\n10;0.5", "line 2, column agents: '2.000' is ambiguous"),
        ("agents,e\n10,16-Jan", "line 2, column e: '16-Jan' looks like a date"),
        ("agents,e\n10,0,25", "line 2: the header names 2 columns but this row has 3"),
        ("agents,e,\n10,0,25", "line 2: the header names 2 columns"),
        ("agents,e,label\n10,0,25,", "line 2: the header names 3 columns"),
        ("agents,c,e\n10,1", "line 2: the header names 3 columns but this row has 2"),
        ('label,e\n"a,1\nb,2', "line 2: a quotation mark"),
        ("agents,N\n1,2", "line 1: the column 'agents' is repeated"),
        ("agnets,e\n1,2", "line 1: unknown column 'agnets'; did you mean 'agents'"),
        ("agents,e (%)\n1,2", "did you mean 'e'"),
        ("agents,ρ_R\n1,2", "did you mean 'external'"),
        ("label,e\na,1\nb,2\nTotal,3", "line 4: this looks like a row of totals"),
        ("label,e\n# 1,2", "line 2: '# 1' may be a comment or a name"),
        ("10,0.25", "no header row"),
        ("agents,e\n", "no rows"),
        ("", "empty"),
    ],
)
def test_text_refusals(csv_file, text, message):
    with pytest.raises(InputError, match=f"t.csv.*{message}"):
        cells(csv_file(text))


def test_the_row_limit(csv_file):
    path = csv_file("e\n1\n2\n")
    assert len(cells(path, max_rows=2)) == 2
    with pytest.raises(InputError, match="more than 1 rows"):
        cells(path, max_rows=1)


def test_workbook_with_notes_title_and_wrong_dimensions(workbook):
    offset = [["My runs"], [], *([None, *row, datetime.date(2026, 1, 4)] for row in SHEET)]
    path = workbook([["model", "see the paper"]], offset, replace=(b'"A1:E5"', b'"A1:A1"'))
    assert cells(path) == CELLS


def test_a_long_sheet_is_refused_rather_than_cut(workbook):
    path = workbook([["e", "notes"], [1], *[[None, "note"]] * 200, [2]])
    assert len(cells(path)) == 2
    with pytest.raises(InputError, match="more than 5 rows"):
        cells(path, max_rows=5)


def test_workbook_formats(workbook):
    rows = [SHEET[0], [7, 1000, 0.25], ["b", "1e3", 25], ["c", 5, 1 / 3], ["d", 5, "0,5"]]
    path = workbook([*rows, ["e", 5, 1.125]], formats=[("A2", "000"), ("C2", "0%"), ("C3", '0"%"')])
    assert cells(path)[0] == CELLS[0]
    assert [cell[2] for cell in cells(path)[1:]] == [F(1, 4), F(1, 3), F(1, 2), F(9, 8)]


def test_formula_needs_a_saved_result(workbook):
    rows = [["e"], ["=1/4"]]
    assert cells(workbook(rows, replace=(b"<v />", b"<v>0.25</v>")))[0][2] == F(1, 4)
    for result in b"<v />", b"<v>0</v>":
        with pytest.raises(InputError, match="row 2, column e: a formula without a saved result"):
            cells(workbook(rows, replace=(b"<v />", result)))


@pytest.mark.parametrize(
    ("sheets", "options", "message"),
    [
        ([[["e"], [datetime.date(2026, 1, 4)]]], {}, "'S1', row 2, column e: holds a date"),
        ([[["e"], ["#DIV/0!"]]], {}, "row 2, column e: the spreadsheet error"),
        ([SHEET], {"merge": "C2:C3"}, "row 3, column e: merged"),
        ([SHEET], {"merge": "E5:E6", "replace": (b"E5:E6", b"E5:XFD999999")}, "spans more than"),
        ([SHEET, SHEET], {}, "'S1' and 'S2' both"),
        ([SHEET], {"replace": (b"</sheetData>", b"")}, "damaged"),
        ([SHEET], {"replace": (b"<worksheet", b'<!DOCTYPE x [<!ENTITY a "b">]><worksheet')}, "XML"),
        ([SHEET], {"replace": (b"<sheetData>", b" " * 10**6 + b"<sheetData>")}, "unpacks to more"),
    ],
)
def test_workbook_refusals(workbook, monkeypatch, sheets, options, message):
    monkeypatch.setenv("CONCEALED_VOTER_MAX_FILE_MB", "1")
    with pytest.raises(InputError, match=message):
        cells(workbook(*sheets, **options))


def test_old_workbook(tmp_path):
    (tmp_path / "t.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
    with pytest.raises(InputError, match="save it as xlsx or CSV"):
        cells(tmp_path / "t.xls")


def test_the_readers_import_nothing_heavy():
    code = (
        "import sys, concealed_voter.inputs.table, concealed_voter.inputs.yaml_file;"
        "print(*{'numpy', 'pandas', 'openpyxl'} & set(sys.modules))"
    )
    source = Path(concealed_voter.__file__).parents[1]
    assert subprocess.check_output([sys.executable, "-c", code], cwd=source).strip() == b""
