"""Tables whose columns already have names and types, with the same roles as a text table's."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ssc_cli.core.arrays import Floats
from ssc_cli.datasets.dataset import Contents
from ssc_cli.datasets.files import Source
from ssc_cli.datasets.options import ReadOptions
from ssc_cli.datasets.tables.assembly import assemble
from ssc_cli.datasets.tables.cells import SAMPLE_ROWS, Row, is_value
from ssc_cli.datasets.tables.layout import Layout, column_kinds
from ssc_cli.datasets.tables.roles import assign_roles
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

    values = np.empty((len(frame), len(roles.features)))
    for place, column in enumerate(roles.features):
        values[:, place] = _numbers(source, layout, column, frame.iloc[:, column])
    kept = {column: _cells(frame.iloc[:, column]) for column in roles.kept_as_text}
    return assemble(source, layout, roles, values, kept, options)


def _numbers(source: Source, layout: Layout, column: int, values: pd.Series) -> Floats:
    if not pd.api.types.is_numeric_dtype(values):
        cells = _cells(values)
        for line, cell in enumerate(cells, 1):
            if cell and not is_value(cell):
                raise InputError(
                    f"{source}, row {line}, {layout.describe(column)}: {cell[:40]!r} is not a "
                    f"number. Give --labels, --id-column or --ignore-column {column + 1}."
                )
        values = pd.to_numeric(pd.Series(cells, dtype=object), errors="coerce")
    return values.to_numpy(float, na_value=np.nan)


def _cells(column: pd.Series) -> list[str]:
    def text(value: object) -> str:
        if isinstance(value, bool | float) and float(value).is_integer():
            return f"{value:.0f}"
        return decode(value)

    return ["" if absent else text(value) for value, absent in zip(column.tolist(), column.isna(), strict=True)]
