"""The sheets of an xlsx workbook, as rows of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from concealed_voter.inputs.delimited import Record
from concealed_voter.support.errors import InputError
from concealed_voter.support.limits import TABLE_MB, too_large
from concealed_voter.support.number import DATE_ADVICE

# Stray formatting or a merge can span billions of cells in a file of a few bytes.
_BYTES_PER_CELL = 10


class StoredNumber(str):
    """A cell that holds a number, so that its decimal mark is not in doubt."""


class Unreadable(str):
    """A cell that has no usable value. Its text says why, in case the cell is needed."""


def is_workbook(data: bytes, name: str) -> bool:
    """Return whether the data may be an xlsx file, which is a zip archive. Refuse an old .xls."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name}: an old .xls or password-protected file; save it as xlsx or CSV")
    return data.startswith(b"PK\x03\x04")


def read_sheets(
    data: bytes, name: str, *, max_bytes: int, cut: int | None = None
) -> dict[str, list[Record]]:
    """Return the filled rows of each visible sheet, at most `cut` of them, by its title."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that openpyxl drops
            _check_archive(archive, name, max_bytes)
            # Programs that cannot calculate store 0 as each result, and ask for a recalculation.
            is_stale = bool(re.search(rb'fullCalcOnLoad="[1t]', archive.read("xl/workbook.xml")))
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
                for data_only in (True, False)
            )
            return {
                sheet.title: _rows_of(sheet, formulas[sheet.title], is_stale, name, max_bytes, cut)
                for sheet in values.worksheets
                if sheet.sheet_state == "visible"
            }
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged file provokes
        raise InputError(f"{name}: the workbook is damaged ({error})") from None


def _check_archive(archive: zipfile.ZipFile, name: str, max_bytes: int) -> None:
    """Refuse a zip archive that is no workbook, or that could fill the memory when it is read."""
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError(f"{name}: not an xlsx workbook; unpack it, or save it as xlsx or CSV")
    # zipfile never unpacks more than the size that a member declares.
    if sum(member.file_size for member in archive.infolist()) > max_bytes:
        raise too_large(name, max_bytes, unpacked=True)
    for member in archive.infolist():
        if b"<!ENTITY" in archive.read(member).replace(b"\0", b""):
            raise InputError(f"{name}: declares XML entities, which no spreadsheet writes")


def _rows_of(
    sheet: Any, formulas: Any, is_stale: bool, name: str, max_bytes: int, cut: int | None
) -> list[Record]:
    """Return the filled rows of a sheet of saved values, given the same sheet's `formulas`.

    If the workbook `is_stale`, a formula's saved 0 is a placeholder and not its result.
    """
    cells_left = max_bytes // _BYTES_PER_CELL
    too_many = TABLE_MB.exceeded(name, f"sheet {sheet.title!r} spans more than {cells_left} cells")
    with sheet._get_source() as source:  # openpyxl's streaming mode does not report merges
        xml = source.read()
    sheet.reset_dimensions()  # some programs write wrong ones, which would cut off rows
    formulas.reset_dimensions()
    formula_rows = formulas.iter_rows() if re.search(rb"<(\w+:)?f[ >/]", xml) else iter(())
    rows: dict[int, list[str]] = {}
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if (cells_left := cells_left - len(cells) - 1) < 0:
            raise too_many
        fields = [_cell_text(cell) for cell in cells]
        for position, typed in enumerate(next(formula_rows, ())):
            cell = cells[position]
            unsaved = cell.value is None and cell.data_type != "str"
            if typed.data_type == "f" and (unsaved or (is_stale and cell.value == 0)):
                cause = "a formula without a saved result; recalculate and save in a spreadsheet"
                fields[position] = Unreadable(cause)
        if any(fields):
            rows[number] = fields
        if len(rows) == cut:
            break
    merged = Unreadable("merged with another cell; unmerge them and fill in each")
    for number, columns in _merged_cells(xml):
        if (cells_left := cells_left - columns.stop) < 0:
            raise too_many
        if fields := rows.get(number, []):
            fields += [""] * (columns.stop - len(fields))
            fields[columns.start : columns.stop] = [merged] * len(columns)
    return list(rows.items())


def _merged_cells(xml: bytes) -> Iterator[tuple[int, range]]:
    """Yield the row and the columns of cells that a merge covers, which hold no value."""
    from openpyxl.utils import range_boundaries

    for area in re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml):
        left, top, right, bottom = range_boundaries(area.decode())
        for number in range(top, bottom + 1):
            yield number, range(left if number == top else left - 1, right)


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        return Unreadable(f"the spreadsheet error {value}")
    if cell.data_type == "d":
        return Unreadable(f"holds a date ({str(value).removesuffix(' 00:00:00')}): {DATE_ADVICE}")
    if isinstance(value, str | bool):
        return str(value).strip()
    shown = cell.number_format
    if isinstance(value, int) or value.is_integer():
        # A name such as 007 may be stored as 7 with the format 000.
        text = f"{int(value):0{len(shown) if set(shown) == {'0'} else 1}d}"
    else:
        # Spreadsheets keep 15 digits. =1/3 is recovered, to be the same cell as 1/3 in a CSV file.
        text = f"{value:.15g}"
        simple = Fraction(value).limit_denominator(1000)
        if f"{float(simple):.15g}" == text and Fraction(text) != simple:
            text = str(simple)
    if '"%"' in shown or "\\%" in shown:  # unlike the format 0%, these show a stored 25 as 25%
        text += "%"
    return StoredNumber(text)
