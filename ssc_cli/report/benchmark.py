"""A benchmark's summary tables, for the terminal, Markdown and LaTeX."""

import re
from collections.abc import Iterator

import pandas as pd

from ssc_cli.figures.benchmark import LISTED_UP_TO
from ssc_cli.figures.style import method_label
from ssc_cli.report import markdown
from ssc_cli.results.statistics import complete_means

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "ℓ": r"$\ell$",
    **{mark: f"\\{mark}" for mark in "&%$#_{}"},
}


def summaries(table: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """(title, table). Single sets are given by accuracy, and a folder by error, as the field reports Hopkins 155."""
    methods = list(table["method"].unique())
    rates = table.groupby(["group", "dataset", "clusters", "method"], sort=False)["ccr"]
    rates = complete_means(rates).unstack(sort=False)[methods].rename(columns=method_label)
    groups = rates.index.get_level_values("group")
    if len(listed := rates[(groups == "") | (groups.map(groups.value_counts()) <= LISTED_UP_TO)]):
        rows = [
            {"set": name, "K": str(k)} | _cells(listed.loc[[(group, name, k)]], "mean", 3)
            for group, name, k in listed.index
        ]
        rows += [{"set": f"mean of {len(listed)}", "K": ""} | _cells(listed, "mean", 3)] * (len(listed) > 1)
        yield "Correct clustering rate", pd.DataFrame(rows)
    for group in groups[groups != ""].unique():
        errors = 100 * (1 - rates[groups == group])
        parts = {f"{k} clusters": part for k, part in errors.groupby(level="clusters")}
        rows = [
            {"sets": f"{name} ({len(part)})", "error, %": statistic} | _cells(part, statistic, 2)
            for name, part in ((parts if len(parts) > 1 else {}) | {"all": errors}).items()
            for statistic in ("mean", "median")
        ]
        yield f"Clustering error on {group}", pd.DataFrame(rows)


def _cells(values: pd.DataFrame, statistic: str, digits: int) -> dict[str, str]:
    """A summary that left out a failure would flatter the method, so there is none."""
    return {
        method: f"{column.agg(statistic):.{digits}f}"
        if column.notna().all()
        else "failed" + f" on {column.isna().sum()}" * (len(column) > 1)
        for method, column in values.items()
    }


def failures(table: pd.DataFrame) -> str | None:
    failed = table[table["ccr"].isna()].drop_duplicates(["dataset", "method"])
    lines = [f"{row.method} on {row.dataset}: {row.error}" for row in failed.head(10).itertuples()]
    opening = f"{len(failed)} of the runs failed and the rest are saved. See 'error' in benchmark.csv."
    return "\n  ".join([opening, *lines]) if lines else None


def pages(table: pd.DataFrame) -> dict[str, bytes]:
    found = list(summaries(table))
    blocks = [block for title, frame in found for block in (f"## {markdown.escape(title)}", markdown.table(frame))]
    return {"benchmark.md": markdown.page(blocks), "benchmark.tex": "\n".join(_latex(*each) for each in found).encode()}


def _latex(title: str, frame: pd.DataFrame) -> str:
    """A bare tabular, which needs no package."""

    def line(cells: object) -> str:
        texts = ("".join(_LATEX.get(mark, mark) for mark in " ".join(str(cell).split())) for cell in cells)  # type: ignore[attr-defined]
        return (
            re.sub(r"^[\[*]", r"{}\g<0>", " & ".join(texts)) + r" \\"
        )  # After \\, these would be read as its options.

    body = [line(row) for row in frame.itertuples(index=False)]
    columns = "ll" + "r" * (frame.shape[1] - 2)
    opening = [
        f"% {' '.join(title.split())}",
        rf"\begin{{tabular}}{{{columns}}}",
        r"\hline",
        line(frame.columns),
        r"\hline",
    ]
    return "\n".join([*opening, *body, r"\hline", r"\end{tabular}", ""])
