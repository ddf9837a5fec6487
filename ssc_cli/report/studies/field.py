"""Every method on the field's benchmarks, beside published figures."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from ssc_cli.core.clustering.diagnostics import DOUBTFUL_BELOW
from ssc_cli.report import markdown
from ssc_cli.report.result_folder import if_run
from ssc_cli.report.score_tables import error_tables, score_table
from ssc_cli.report.studies.folders import Folders
from ssc_cli.results.scores import Scores
from ssc_cli.results.table import Tuning

_STUDIES = ("benchmark-methods", "benchmark-ssc", "benchmark-auto")
_RIVALS = ("benchmark-methods", "benchmark-settings", "benchmark-maps")
_POOR = 0.8  # CCR
_GOOD = 0.95
_METHODS = """\
Each method is given the true number of clusters, and CCR is the fraction of points that it clusters correctly. TSC
joins each point to its nearest neighbours by angle. ℓ1, EnSC and LSR code each point by the lasso, the elastic net and
ridge regression. k-means and kNN spectral are scikit-learn's, on the values as read. All of those have their defaults.
ℓ1-SSC is Elhamifar and Vidal's method, with their settings for motion. `auto` chooses among many graphs without labels,
and it was designed with all of these sets in view. It may describe images by [HOG-like features](#images), where the
others have the pixels. The manual's page on benchmarks credits each set."""
_PUBLISHED = """\
| published on Hopkins 155 | ℓ1-SSC | LRR | LSR | reweighted SSC |
| --- | --- | --- | --- | --- |
| mean error, % | 2.18 (1.53 on two motions, 4.40 on three) | 2.56 | 2.97 | 0.95 |

These are second-hand, as Xu, Xu, Chen and Ruan (CVIU 2015) tabulate them. Their settings were chosen for motion. Our
ℓ1 and LSR have one set of defaults for all data, on tracks scaled to unit length, so they are no test of that work. On
Extended Yale B, You, Robinson and Vidal (CVPR 2016) report 0.776 for OMP with 5 iterations, where ours makes 10."""


def section(studies: Folders) -> list[str]:
    found = {name: studies[name] for name in _STUDIES if name in studies and "benchmark" in studies[name].tables}
    if not found:
        return []
    tables = {name: study.tables["benchmark"].rows for name, study in found.items()}
    first, *_ = found.values()
    table = first.tables["benchmark"].with_rows(pd.concat(tables.values(), ignore_index=True))
    trials = ", ".join(f"{rows['trial'].nunique()} for {name}" for name, rows in tables.items())
    blocks = [
        "## The field's benchmarks",
        f"{_METHODS} Shuffles of the rows: {trials}.",
        *_rivals_at_their_best(studies),
    ]
    # A method need not have run on both the folders and the single sets.
    for (group,), part in table.groups(["group"]):
        by_set = score_table(Scores("benchmark", replace(part, metrics=("ccr",))), "ccr", Tuning.NONE, False)
        for shown in filter(None, error_tables(part.by_folder()) if group else [by_set]):
            blocks += [f"{markdown.escape(shown.title)}:", markdown.table(shown.as_text())]
    return [*blocks, *first.figures("benchmark"), _PUBLISHED, *_trust(table.rows)]


@if_run
def _rivals_at_their_best(studies: Folders) -> Iterator[str]:
    tables = [studies[name].table("benchmark").rows for name in _RIVALS]
    runs = pd.concat(tables, keys=_RIVALS, names=["study"]).query("group == '' and method != 'auto'")
    rates = runs.pivot_table("ccr", "dataset", ["study", "method"])
    yield from [
        f"The others are not tuned. If the true labels choose among {rates.shape[1]} "
        f"combinations of method, setting and description for each single set, they reach "
        f"{rates.max(axis=1).mean():.3f}."
    ]


def _trust(table: pd.DataFrame) -> list[str]:
    if table["agreement"].isna().all():
        return []

    def in_doubt(runs: pd.DataFrame) -> str:
        return f"{(runs['agreement'] < DOUBTFUL_BELOW).sum()} of {len(runs)}"

    rows = [
        {
            "runs on": group or "single sets",
            "rank correlation of agreement and CCR": f"{runs['agreement'].rank().corr(runs['ccr'].rank()):.2f}",
            f"flagged, of those with a CCR below {_POOR}": in_doubt(runs[runs["ccr"] < _POOR]),
            f"flagged, of those above {_GOOD}": in_doubt(runs[runs["ccr"] > _GOOD]),
            "confidence, mean AUC": f"{runs['confidence_auc'].mean():.2f}",
        }
        for group, runs in table.dropna(subset="agreement").groupby("group")
    ]
    return [
        "### When to trust `auto`",
        f"A run is flagged if its best candidates agree to less than {DOUBTFUL_BELOW}. It then warns, unless the "
        "chosen graph has one clear place to cut. The AUC is the chance that a correctly labelled point has a higher "
        "confidence than an incorrectly labelled one, in the runs that have both; 0.5 would be no use.",
        markdown.table(pd.DataFrame(rows)),
    ]
