"""The result tables as CSV files: writing them, and reading and checking them."""

import io
import json
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ssc_cli.core.coding.methods import BUILT_IN, METHOD_NAME
from ssc_cli.errors import InputError
from ssc_cli.results.axes import CUSTOM, SIZES, exact, file_name
from ssc_cli.results.custom import SHARED_HYPERPARAMETERS, CustomColumns, as_cell, as_spreadsheet_text, is_number
from ssc_cli.results.metrics import SCORES
from ssc_cli.results.schemas import SCHEMAS, in_summary

_TEXT = {"method", "size", "panel", "role", "extreme", "scores", "first_pick_correct", "described_by"} | {
    f"condition_{n}" for n in (4, 5, 9, 10)
}
_NAMES = ("dataset", "group", "error", "method")  # Text even where it looks like a number, or like a missing value.
_EMPTY = ["", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None"]  # as other programs save it
_TITLE_LINES = 20
_OF_THE_PAPERS_MODEL = (*SIZES, "affinity", "snr_db", "epsilon")
_MAY_BE_EMPTY = {"aod_deg", "p_correct", "subspace_error"}


def to_csv(table: pd.DataFrame) -> bytes:
    """Eight significant digits and one line ending, so that equal runs give equal files."""
    return table.to_csv(index=False, float_format="%.8g", lineterminator="\n").encode()


def in_column_order(name: str, table: pd.DataFrame, custom: CustomColumns) -> pd.DataFrame:
    """As its file has it. What the schema does not name is newer than what it does, and the user's own come last."""
    schema = SCHEMAS[name]
    newest = [column for column in (*SIZES, *(metric.column for metric in SCORES)) if column not in schema.needed]
    users = [column for column in table if column in custom.marked]
    last = [column for column in dict.fromkeys([*schema.added, *newest, *users]) if column in table]
    return table[[*table.columns.drop(last), *last]]


def as_written(table: pd.DataFrame, custom: CustomColumns) -> pd.DataFrame:
    """A table that has been read, with its names and its swept values as a file has them."""
    exact_columns = [
        column for column in table if column.startswith(CUSTOM) and file_name(column) not in custom.metrics
    ]
    for column in table.filter([*exact_columns, *SHARED_HYPERPARAMETERS, "dataset", "group"]):
        table = table.assign(**{column: table[column].map(_as_text, na_action="ignore")})
    return table.rename(columns=file_name)


def _as_text(value: Any) -> str:
    return as_spreadsheet_text(value) if isinstance(value, str) else exact(value)


def cell_text(value: object) -> str:
    """A value as a table for people shows it."""
    if pd.isna(value):
        return ""
    return f"{value:.3g}" if isinstance(value, float) else str(value)


def parse_table(path: Path, text: str, custom: CustomColumns) -> tuple[pd.DataFrame, int]:
    """Its rows, checked against its schema, and the line of its header. A spreadsheet may have saved it again."""
    schema = SCHEMAS[path.stem]
    table, header_line = _read_csv(path, text, schema.needed[0], custom)
    missing = [column for column in schema.needed if column not in table]
    if missing:
        noun = "columns" if len(missing) > 1 else "column"
        raise InputError(f"{path} lacks the {noun} {', '.join(missing)}.")
    if table.empty:
        raise InputError(f"{path} has no rows.")
    as_text = [custom.marked.get(name, name) for name in _not_all_numbers(custom)]
    may_be_empty: dict[str, Any] = dict.fromkeys(_MAY_BE_EMPTY, True)
    # A benchmark goes on where a method fails. A graph that m_max left empty has no score either.
    has_no_score = schema.command == "benchmark" or table.get("neighbours") == 0
    may_be_empty |= dict.fromkeys(("ccr", "nmi", "ari"), has_no_score)
    for column in table:
        cells = table[column]
        if column in _OF_THE_PAPERS_MODEL and custom.has_model and cells.isna().all():  # It cannot reach that model.
            continue
        is_needed = column in (*schema.needed, *SIZES, "sample")
        table[column] = _typed(column, cells, is_needed, column in (*_NAMES, *as_text))
        is_bad = table[column].isna() & (cells.notna() | np.logical_not(may_be_empty.get(column, False)))
        if is_needed and is_bad.any():
            row = is_bad.idxmax()
            problem = "the cell is empty" if pd.isna(cells[row]) else f"{str(cells[row])[:40]!r} is not a valid value"
            raise InputError(f"{path}, row {header_line + 1 + row}, column '{column}': {problem}.")
    return table, header_line


def _not_all_numbers(custom: CustomColumns) -> list[str]:
    return [name for name, values in custom.swept.items() if not all(map(is_number, values))]


def _read_csv(path: Path, text: str, first_column: str, custom: CustomColumns) -> tuple[pd.DataFrame, int]:
    """The table, and the line of its header. Anything above that is a title."""
    lines = text.splitlines()[:_TITLE_LINES] or [""]
    start = next((place for place, line in enumerate(lines) if first_column in line.lower()), 0)
    try:
        separator = max(",;\t|", key=lines[start].count)
        table = _with_names_as_text(text, custom.swept, sep=separator, skiprows=start, skipinitialspace=True)
    except ValueError as error:
        raise InputError(f"{path} is not a readable table: {str(error).strip()}") from None
    marked = {name.strip(): column for name, column in custom.marked.items()}
    table = table.rename(columns=lambda name: marked.get(name.strip(), name.strip().lower()))
    return table.dropna(how="all"), start + 1


def read_as_written(path: Path, custom: CustomColumns) -> pd.DataFrame:
    """For a caller in Python. A swept number, truth value or text comes back as it was given."""
    swept = custom.swept
    if path.stem.endswith("_summary"):
        swept = {in_summary(name): values for name, values in custom.axes.items()}
    table = _with_names_as_text(path.read_text(encoding="utf-8"), [*swept, "setting"])
    for name in table.filter(swept):
        values = swept[name]
        texts = {as_cell(value, values) for value in values if not isinstance(value, int | float)}
        table[name] = [cell if pd.isna(cell) or cell in texts else json.loads(cell) for cell in table[name]]
    return table


def _with_names_as_text(text: str, swept: Collection[str], **layout: Any) -> pd.DataFrame:
    columns = pd.read_csv(io.StringIO(text), nrows=0, **layout).columns
    swept = [name.strip() for name in swept]
    names = [column for column in columns if column.strip().lower() in _NAMES or column.strip() in swept]
    return pd.read_csv(
        io.StringIO(text),
        dtype=dict.fromkeys(names, str),
        keep_default_na=False,
        na_values={column: [""] if column in names else _EMPTY for column in columns},
        low_memory=False,
        **layout,
    )


def _method_name(name: str) -> str | None:
    if name.lower() in BUILT_IN:
        return name.lower()
    return name if re.fullmatch(METHOD_NAME, name) else None


def _typed(column: str, cells: pd.Series, is_needed: bool, is_text: bool) -> pd.Series:
    """The column as numbers or as trimmed text, with NaN wherever a cell cannot be what it should."""
    if is_text or not pd.api.types.is_numeric_dtype(cells):
        text = cells.astype("string").str.strip().str.normalize("NFC")
        if column == "method":
            names = {name: _method_name(name) for name in text.dropna().unique()}
            return text.map(names).astype("string")
        text = text.str.replace(r"^'(?=\s*[=+@-])", "", regex=True)  # Undoes `as_spreadsheet_text`.
        if is_text:
            return text
        cells = text.map({cell: _number(cell) for cell in text.dropna().unique()}).astype(float)
        if column in _TEXT or (not is_needed and cells.count() < text.count()):
            return text
    # Only the SNR of noise-free data is infinite.
    return cells if column == "snr_db" else cells.mask(cells.abs() == float("inf"))


def _number(cell: str) -> float:
    """pandas would round its last digit, which may be all that tells two swept values apart."""
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return np.nan
