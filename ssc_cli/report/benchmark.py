"""A benchmark's summary tables, for the terminal, Markdown and LaTeX."""

from collections.abc import Iterator

import pandas as pd

from ssc_cli.errors import first_few
from ssc_cli.figures.benchmark import LISTED_UP_TO
from ssc_cli.report import latex, markdown
from ssc_cli.results.axes import setting_name, swept_settings
from ssc_cli.results.names import method_label
from ssc_cli.results.statistics import complete_means


def summaries(table: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """(title, table). Single sets are given by accuracy, and a folder by error, as the field reports Hopkins 155."""
    methods = list(table["method"].unique())
    trials = table.groupby(["group", "dataset", "clusters", "method"], sort=False)["ccr"]
    rates = complete_means(trials).unstack(sort=False)[methods].rename(columns=method_label)
    groups = rates.index.get_level_values("group")
    is_listed = (groups == "") | (groups.map(groups.value_counts()) <= LISTED_UP_TO)
    if is_listed.any():
        yield "Correct clustering rate", _by_set(rates[is_listed])
    for group in groups[groups != ""].unique():
        yield f"Clustering error on {group}", _by_clusters(100 * (1 - rates[groups == group]))


def _by_set(rates: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for place, (_, name, k) in enumerate(rates.index):
        rows.append([name, str(k), *_cells(rates.iloc[[place]], "mean", 3)])
    if len(rates) > 1:
        rows.append([f"mean of {len(rates)}", "", *_cells(rates, "mean", 3)])
    return pd.DataFrame(rows, columns=["set", "K", *rates.columns])


def _by_clusters(errors: pd.DataFrame) -> pd.DataFrame:
    parts = {f"{k} clusters": part for k, part in errors.groupby(level="clusters")}
    if len(parts) == 1:
        parts.clear()
    parts["all"] = errors
    rows = []
    for name, part in parts.items():
        for statistic in ("mean", "median"):
            rows.append([f"{name} ({len(part)})", statistic, *_cells(part, statistic, 2)])
    return pd.DataFrame(rows, columns=["sets", "error, %", *errors.columns])


def _cells(values: pd.DataFrame, statistic: str, digits: int) -> list[str]:
    """A summary that left out a failure would flatter the method, so there is none."""
    cells = []
    for _, column in values.items():
        if column.notna().all():
            cells.append(f"{column.agg(statistic):.{digits}f}")
        elif len(column) > 1:
            cells.append(f"failed on {column.isna().sum()}")
        else:
            cells.append("failed")
    return cells


def about_features(table: pd.DataFrame) -> list[str]:
    """A method that has the gradient maps to itself has an advantage, which the reader should know of."""
    uses_maps = table["described_by"].dropna() == "gradients"
    shares = uses_maps.groupby([table["dataset"], table["trial"]]).mean()
    uneven = shares[shares.between(0, 1, "neither")].index.unique("dataset").tolist()
    if not uneven:
        return []
    return [
        f"On {first_few(uneven, 5)}, auto chose gradient maps while the others had the pixels. For a like-for-like "
        "comparison, add --features gradients or --features given."
    ]


def failures(table: pd.DataFrame | None, ending: str = "") -> str | None:
    if table is None:
        return None
    settings = swept_settings(table)
    failed = table[table["error"].notna()].drop_duplicates(["dataset", "method", *settings])
    lines = []
    for _, row in failed.head(10).iterrows():
        who = f"{row['method']} at {setting_name(row[settings])}" if settings else row["method"]
        lines.append(f"{who} on {row['dataset']}: {row['error']}")
    opening = f"{len(failed)} of the runs failed and the rest are saved. See 'error' in benchmark{ending}.csv."
    return "\n  ".join([opening, *lines]) if lines else None


def pages(table: pd.DataFrame) -> dict[str, bytes]:
    found = list(summaries(table))
    blocks = [block for title, frame in found for block in (f"## {markdown.escape(title)}", markdown.table(frame))]
    blocks += map(markdown.escape, about_features(table))
    tabulars = [latex.tabular(title, frame, keys=2) for title, frame in found]
    return {"benchmark.md": markdown.page(blocks), "benchmark.tex": "\n".join(tabulars).encode()}
