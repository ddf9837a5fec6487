"""Excel workbooks, as the rows of cells that a CSV of the sheet would have."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import IO, Any

from ssc_cli.datasets.files import Source, check_size
from ssc_cli.datasets.tables.cells import SAMPLE_ROWS, Row, trimmed_row
from ssc_cli.errors import InputError, suggestion

_BYTES_PER_CELL = 20  # At least, in a sheet's XML.
_NAMESPACES = {
    b"purl.oclc.org/ooxml/spreadsheetml/main": b"schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"purl.oclc.org/ooxml/officeDocument/": b"schemas.openxmlformats.org/officeDocument/2006/",
}


def read_sheet(source: Source, wanted: str | None, flag: str = "--variable") -> tuple[str, list[Row]]:
    """The sheet that is `wanted`, or the only one with anything like a table in it."""
    import openpyxl  # Slow to import.

    with zipfile.ZipFile(source.file) as archive:
        unpacked_bytes = sum(member.file_size for member in archive.infolist())
    check_size(source, [unpacked_bytes // _BYTES_PER_CELL])
    with source.file.open("rb") as file, warnings.catch_warnings(action="ignore"):
        workbook = openpyxl.load_workbook(_transitional(file), read_only=True, data_only=True)
        sheets = {sheet.title: sheet for sheet in workbook.worksheets}
        if wanted is None:
            wanted = _only_table(source, sheets, flag)
        if wanted not in sheets:
            raise InputError(f"{flag} {wanted}: {source} has no such sheet. {suggestion(wanted, sheets)}")
        rows = []
        cells = 0
        for row in _rows(sheets[wanted]):
            cells += len(row.cells)
            check_size(source, [cells])
            rows.append(row)
        return wanted, rows


def _transitional(file: IO[bytes]) -> IO[bytes]:
    """The workbook in the usual dialect. "Strict Open XML" has other namespaces, unknown to openpyxl."""
    with zipfile.ZipFile(file) as archive:
        if not any(strict in archive.read("xl/workbook.xml") for strict in _NAMESPACES):
            return file
        converted = io.BytesIO()
        with zipfile.ZipFile(converted, "w") as copy:
            for name in archive.namelist():
                content = archive.read(name)
                for strict, usual in _NAMESPACES.items():
                    content = content.replace(strict, usual)
                copy.writestr(name, content)
    return converted


def _only_table(source: Source, sheets: dict[str, Any], flag: str) -> str:
    samples = {name: list(islice(_rows(sheet), SAMPLE_ROWS)) for name, sheet in sheets.items()}
    filled = [name for name, rows in samples.items() if rows]
    if not filled:
        raise InputError(f"{source} has no cells.")
    tables = [name for name in filled if sum(len(row.cells) > 1 for row in samples[name]) > 1] or filled
    if len(tables) > 1:
        raise InputError(f"{source} has the sheets {', '.join(map(repr, tables))}. Choose one with {flag}.")
    return tables[0]


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs declare a wrong size.
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        row = trimmed_row(line, ["" if value is None else str(value) for value in values])
        if row.cells:
            yield row._replace(raw_width=0)  # A sheet does not store a row's trailing blanks.
