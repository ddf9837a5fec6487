"""What a benchmark's reader must be told beside its tables."""

import pandas as pd

from ssc_cli.errors import counted, first_few
from ssc_cli.results.axes import setting_name
from ssc_cli.results.table import Table

_MOST_LISTED = 10


def about_features(table: pd.DataFrame) -> list[str]:
    """A method that has the HOG-like features to itself has an advantage, which the reader should know of."""
    uses_maps = table["described_by"].dropna() == "gradients"
    fractions = uses_maps.groupby([table["dataset"], table["trial"]]).mean()
    uneven = fractions[fractions.between(0, 1, "neither")].index.unique("dataset").tolist()
    if not uneven:
        return []
    return [
        f"On {first_few(uneven, 5)}, auto chose HOG-like features while the others had the pixels. For a like-for-like "
        "comparison, add --features gradients or --features given."
    ]


def failures(tables: dict[str, Table]) -> str | None:
    """Each method, setting and set on which a run failed, from the tables that have the column `error`."""
    lines = []
    files = []
    count = 0
    for name, table in tables.items():
        failed = table.rows[table.rows["error"].notna()] if "error" in table.rows else table.rows[:0]
        count += len(failed)
        files += [f"{name}.csv"] * bool(len(failed))
        settings = list(table.hyperparameters)
        for _, row in failed.drop_duplicates(["dataset", "method", *settings]).head(_MOST_LISTED).iterrows():
            who = f"{row['method']} at {setting_name(row[settings])}" if settings else row["method"]
            lines.append(f"{who} on {row['dataset']}: {row['error']}")
    opening = f"{counted(count, 'run')} failed and the rest are saved. See 'error' in {' and '.join(files)}."
    return "\n  ".join([opening, *lines]) if lines else None
