"""Tables whose columns already have names and types, with the same roles as a text table's."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ssc_cli.core.arrays import Floats
from ssc_cli.datasets.dataset import Contents
from ssc_cli.datasets.files import Source, check_size
from ssc_cli.datasets.options import ReadOptions
from ssc_cli.datasets.tables.assembly import assemble
from ssc_cli.datasets.tables.cells import SAMPLE_ROWS, Row, is_missing
from ssc_cli.datasets.tables.layout import Layout, column_kinds
from ssc_cli.datasets.tables.roles import assign_roles
from ssc_cli.datasets.tables.vectors import vector_numbers
from ssc_cli.datasets.text import decode
from ssc_cli.errors import InputError


def frame_rows(frame: pd.DataFrame) -> list[list[str]]:
    """The header and the rows, as text."""
    columns = [_cells(column) for _, column in frame.items()]
    rows = [list(row) for row in zip(*columns, strict=True)]
    return [list(frame.columns), *rows]


def read_frame(source: Source, frame: pd.DataFrame, options: ReadOptions) -> Contents:
    header, *sample = frame_rows(frame.head(SAMPLE_ROWS))
    if not sample:
        raise InputError(f"{source} has no rows.")
    numeric, text = column_kinds(sample, len(header))
    layout = Layout(len(header), Row(0, header), 1, numeric, text)
    options = replace(options, labels=options.labels or frame.attrs.get("labels"))
    body = [Row(line, cells) for line, cells in enumerate(sample, 1)]
    roles = assign_roles(source, layout, body, options)

    check_size(source, (len(frame), roles.feature_count))
    values = np.empty((len(frame), roles.feature_count))
    place = 0
    for column in roles.features:
        length = roles.vector_lengths.get(column, 1)
        values[:, place : place + length] = _numbers(source, layout, column, frame.iloc[:, column], length)
        place += length
    kept = {column: _cells(frame.iloc[:, column]) for column in roles.kept_as_text}
    return assemble(source, layout, roles, values, kept, options)


def _numbers(source: Source, layout: Layout, column: int, values: pd.Series, length: int) -> Floats:
    """(rows, length), where `length` is that of the column's vectors, or 1."""
    if pd.api.types.is_numeric_dtype(values):
        return values.to_numpy(float, na_value=np.nan)[:, None]
    numbers = np.empty((len(values), length))
    for row, cell in enumerate(_cells(values)):
        try:
            numbers[row] = _cell_numbers(cell, length)
        except ValueError as error:
            raise InputError(
                f"{source}, row {row + 1}, {layout.describe(column)}: {error} "
                f"Give --labels, --id-column or --ignore-column {column + 1}."
            ) from None
    return numbers


def _cell_numbers(cell: str, length: int) -> float | list[float]:
    if is_missing(cell):
        return np.nan
    if length > 1:
        return vector_numbers(cell, length)
    try:
        return float(cell)
    except ValueError:
        raise ValueError(f"{cell[:40]!r} is not a number.") from None


def _cells(column: pd.Series) -> list[str]:
    def text(value: object) -> str:
        if isinstance(value, bool | float) and float(value).is_integer():
            return f"{value:.0f}"
        return decode(value)

    return ["" if absent else text(value) for value, absent in zip(column.tolist(), column.isna(), strict=True)]
