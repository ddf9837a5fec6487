"""Parquet, where pyarrow is installed."""

from typing import Any

import numpy as np
import pandas as pd

from ssc_cli.datasets.files import Source, check_size
from ssc_cli.errors import InputError


def read_frame(source: Source) -> pd.DataFrame:
    try:
        from pyarrow import parquet
    except ImportError:
        raise InputError(f"{source} is a Parquet file, which needs pyarrow: pip install pyarrow") from None
    with parquet.ParquetFile(source.file) as file:
        check_size(source, (file.metadata.num_rows, file.metadata.num_columns))
        frame = _to_pandas(file.read())
    frame.columns = [_flat_name(name) for name in frame.columns]
    if not (frame.index.equals(pd.RangeIndex(len(frame))) and frame.index.name is None):
        names = [_flat_name(name or "") for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    return pd.concat([_spread(source, column) for _, column in frame.items()], axis=1)


def _to_pandas(table: Any) -> pd.DataFrame:
    try:
        return table.to_pandas()
    except (TypeError, ValueError, NotImplementedError):  # pandas cannot parse the names of some of its own types.
        frame = table.to_pandas(ignore_metadata=True)
        stored = [
            name for name in (table.schema.pandas_metadata or {}).get("index_columns", []) if isinstance(name, str)
        ]
        if not stored:
            return frame
        names = [None if name.startswith("__index_level_") else name for name in stored]
        return frame.set_index(stored).rename_axis(names)


def _flat_name(name: object) -> str:
    """One name for a column that has several levels of them."""
    if isinstance(name, tuple):
        return "_".join(str(level) for level in name if level != "")
    return str(name)


def _spread(source: Source, column: pd.Series) -> pd.DataFrame:
    """A column of vectors, such as embeddings, becomes a column for each entry. A null vector is missing values."""
    if pd.api.types.is_numeric_dtype(column):
        return column.to_frame()
    is_present = column.notna().to_numpy()
    vectors = column[is_present].tolist()
    if not vectors or not all(isinstance(each, np.ndarray | list) for each in vectors):
        return column.to_frame()
    vectors = [np.asarray(each) for each in vectors]
    if any(each.dtype.kind not in "fiu" or each.shape != vectors[0].shape for each in vectors):
        return column.map(_as_text, na_action="ignore").to_frame()
    length = len(vectors[0])
    check_size(source, (len(column), length))
    values = np.full((len(column), length), np.nan)
    values[is_present] = vectors
    return pd.DataFrame(values, column.index, [f"{column.name}[{entry}]" for entry in range(length)])


def _as_text(vector: Any) -> str:
    """So that the table's reader can say which one is of another length."""
    return str(np.asarray(vector).tolist())
