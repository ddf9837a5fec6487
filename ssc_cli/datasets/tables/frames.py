"""Tables whose columns already have names and types, with the same roles as a text table's."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ssc_cli.datasets.dataset import Contents, ReadOptions
from ssc_cli.datasets.files import Source
from ssc_cli.datasets.tables.cells import SAMPLE_ROWS, Row, is_value
from ssc_cli.datasets.tables.layout import Layout, column_kinds
from ssc_cli.datasets.tables.roles import assign_roles
from ssc_cli.datasets.text import decode
from ssc_cli.errors import InputError


def _cells(column: pd.Series) -> list[str]:
    def text(value: object) -> str:
        return f"{value:.0f}" if isinstance(value, (bool, float)) and float(value).is_integer() else decode(value)

    return ["" if absent else text(value) for value, absent in zip(column.tolist(), column.isna(), strict=True)]


def frame_rows(frame: pd.DataFrame) -> list[list[str]]:
    """The header and the rows, as text."""
    return [list(frame.columns), *map(list, zip(*(_cells(column) for _, column in frame.items()), strict=True))]


def read_frame(source: Source, frame: pd.DataFrame, options: ReadOptions) -> Contents:
    header, *sample = frame_rows(frame.head(SAMPLE_ROWS))
    if not sample:
        raise InputError(f"{source} has no rows.")
    layout = Layout(len(header), Row(0, header), 1, *column_kinds(sample, len(header)))
    options = replace(options, labels=options.labels or frame.attrs.get("labels"))
    roles = assign_roles(source, layout, [Row(line, cells) for line, cells in enumerate(sample, 1)], options)
    values = np.empty((len(frame), len(roles.features)))
    for place, column in enumerate(roles.features):
        cells = frame.iloc[:, column]
        if not pd.api.types.is_numeric_dtype(cells):
            text = _cells(cells)
            if wrong := next((cell for cell in text if cell and not is_value(cell)), None):
                raise InputError(
                    f"{source}, row {text.index(wrong) + 1}, {layout.describe(column)}: {wrong[:40]!r} is not a "
                    f"number. Give --labels, --id-column or --ignore-column {column + 1}."
                )
            cells = pd.to_numeric(pd.Series(text, dtype=object), errors="coerce")
        values[:, place] = cells.to_numpy(float, na_value=np.nan)
    return roles.contents(source, layout, values, {c: _cells(frame.iloc[:, c]) for c in roles.kept_as_text})
