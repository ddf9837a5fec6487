"""Parquet, where pyarrow is installed."""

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
        frame = file.read().to_pandas()
    if not (frame.index.equals(pd.RangeIndex(len(frame))) and frame.index.name is None):
        frame = frame.reset_index(names=[name or "" for name in frame.index.names], allow_duplicates=True)
    return pd.concat([_spread(source, column) for _, column in frame.rename(columns=str).items()], axis=1)


def _spread(source: Source, column: pd.Series) -> pd.DataFrame:
    """A column of vectors, such as embeddings, becomes a column for each entry."""
    first = next(iter(column), None)
    if not isinstance(first, np.ndarray) or first.dtype.kind not in "fiu":
        return column.to_frame()
    if any(np.shape(each) != first.shape for each in column):
        return column.to_frame()
    check_size(source, (len(column), len(first)))
    return pd.DataFrame(np.stack(column.tolist()), column.index, [f"{column.name}[{k}]" for k in range(len(first))])
