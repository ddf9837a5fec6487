"""Parquet, where pyarrow is installed."""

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
    return frame.rename(columns=str)
