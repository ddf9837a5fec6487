"""The table with every method at its best, for the terminal and for a manuscript."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from ssc_cli.figures.benchmark import row_names
from ssc_cli.figures.sizes import case_axes
from ssc_cli.report import latex
from ssc_cli.results.axes import cell_name, setting_name, swept_axes, swept_settings
from ssc_cli.results.names import method_label
from ssc_cli.results.statistics import distinct_trials, mean_intervals
from ssc_cli.results.tuning import commonest, groups

TITLE = "CCR with each method at its best setting"
_MOST_COLUMNS = 4  # With more methods, they take the rows.
_NOT_TUNED = "†"
_UNSEEN = 0.0005  # A gap that three digits do not show.


class Entry(NamedTuple):
    score: str
    setting: str  # the one that was chosen most often
    is_best: bool  # or ties with the best


def entries(table: pd.DataFrame) -> pd.DataFrame:
    """A row for each case, and a column for each method."""
    return pd.DataFrame({case: _entries(rows) for case, rows in _cases(distinct_trials(table))}).T


def _cases(table: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each has a `unit`, within which the methods saw the same data."""
    if "dataset" in table:
        for name, rows in table.groupby(row_names(table), sort=False):
            yield name, rows.assign(unit=rows["trial" if rows["dataset"].nunique() == 1 else "dataset"])
        if row_names(table).nunique() > 1:
            yield f"mean of {table['dataset'].nunique()}", table.assign(unit=table["dataset"])
        return
    keys = [*swept_axes(table), *case_axes(table)]
    for rows in groups(table.sort_values(keys, kind="stable"), keys):
        yield cell_name(keys, rows[keys].iloc[0]) or "all", rows.assign(unit=rows["trial"])


def _entries(rows: pd.DataFrame) -> dict[str, Entry]:
    rates = rows.groupby(["unit", "method"])["ccr"].mean().reset_index()
    has_failed = rows["ccr"].isna().groupby(rows["method"]).any()
    scores = mean_intervals(rates, ["method"], "ccr").set_index("method")
    best = scores["mean"].mask(has_failed, -1).idxmax()
    rates["gap"] = rates["unit"].map(rates[rates["method"] == best].set_index("unit")["ccr"]) - rates["ccr"]
    gaps = mean_intervals(rates, ["method"], "gap").set_index("method")
    ties = (gaps["mean"] <= gaps["half"]) | (gaps["mean"] < _UNSEEN)
    found = {}
    for method, own in rows.groupby("method", sort=False):
        mean, half = scores.loc[method, ["mean", "half"]]
        score = f"{mean:.3f}" + (f" ± {half:.3f}" if pd.notna(half) else "")
        entry = Entry(score, _setting(own), ties[method])
        found[method_label(method)] = Entry("failed", entry.setting, False) if has_failed[method] else entry
    return found


def _setting(rows: pd.DataFrame) -> str:
    if not rows["tuned"].all():
        return _NOT_TUNED
    return setting_name(commonest(rows, swept_settings(rows)))


def summary(table: pd.DataFrame) -> pd.DataFrame:
    texts = entries(table).map(lambda entry: f"{entry.score} ({entry.setting.replace(_NOT_TUNED, 'not tuned')})")
    return texts.rename_axis("case").reset_index(allow_duplicates=True)


def as_latex(table: pd.DataFrame) -> str:
    """Under each score stands its setting. Cases that do not fit across the page go on in blocks below."""
    frame = entries(table)
    frame = frame.T if frame.shape[1] > _MOST_COLUMNS else frame
    width = min(frame.shape[1], _MOST_COLUMNS)
    lines = []
    for start in range(0, frame.shape[1], width):
        block = frame.iloc[:, start : start + width]
        lines += [latex.line(["", *map(latex.text, block)]), latex.RULE]
        for name, row in block.iterrows():
            lines.append(latex.line([latex.text(name), *map(_score, row)]))
            settings = [entry.setting.removeprefix(_NOT_TUNED) for entry in row]
            if any(settings):
                lines.append(latex.line(["", *(rf"{{\scriptsize {latex.text(each)}}}" for each in settings)]))
        lines.append(latex.RULE)
    others = "sets" if "dataset" in table else "trials"
    notes = [
        f"Mean CCR with its 95% interval. Settings were chosen on other {others}, and the commonest is shown.",
        "Bold is the best, or within a paired 95% interval of it."
        + (" † is not tuned." if not table["tuned"].all() else ""),
    ]
    lines += [
        latex.line([rf"\multicolumn{{{width + 1}}}{{@{{}}l}}{{\scriptsize {latex.text(note)}}}"]) for note in notes
    ]
    return latex.environment(TITLE, "l" + "c" * width, lines)


def _score(entry: Entry) -> str:
    text = rf"\textbf{{{latex.text(entry.score)}}}" if entry.is_best else latex.text(entry.score)
    return text + r"$^\dagger$" if entry.setting == _NOT_TUNED else text
