"""Every method on the field's benchmarks, beside published figures."""

import pandas as pd

from ssc_cli.core.clustering.doubts import DOUBTFUL_BELOW
from ssc_cli.figures.style import method_label
from ssc_cli.report import benchmark, markdown
from ssc_cli.report.markdown import Source

_STUDIES = ("benchmark-methods", "benchmark-auto")
_PUBLISHED = """\
| published on Hopkins 155 | ℓ1-SSC | LRR | LSR | reweighted SSC |
| --- | --- | --- | --- | --- |
| mean error, % | 2.18 (1.53 on two motions, 4.40 on three) | 2.56 | 2.97 | 0.95 |

These are second-hand, as Xu, Xu, Chen and Ruan (CVIU 2015) tabulate them. Their settings were chosen for motion. Ours
are one set of defaults for all data, on tracks scaled to unit length, so our ℓ1 and LSR are no test of their work. On
Extended Yale B, You, Robinson and Vidal (CVPR 2016) report 0.776 for OMP with 5 picks, where ours makes 10."""


def headline(studies: dict[str, Source]) -> str:
    """`auto` beside the best other method, for the findings."""
    if not set(_STUDIES) <= {name for name, study in studies.items() if "benchmark" in study.tables}:
        return ""
    table = pd.concat(studies[name].tables["benchmark"] for name in _STUDIES)
    said = []
    for group, rows in table.groupby("group"):
        means = rows.pivot_table("ccr", "dataset", "method").dropna(axis=1).mean()
        if "auto" in means and len(others := means.drop("auto")):
            ours, theirs = (
                f"{100 - 100 * rate:.2f}%" if group else f"{rate:.3f}" for rate in (means["auto"], others.max())
            )
            measure = (
                f"error on {markdown.escape(group)}" if group else f"CCR over {rows['dataset'].nunique()} real sets"
            )
            said.append(
                f"Its mean {measure} is {ours}, against {theirs} for the best other method here "
                f"({method_label(others.idxmax())})."
            )
    return (
        " ".join([*said, "The others have their defaults, and `auto` was designed with these sets in view."])
        if said
        else ""
    )


def _trust(table: pd.DataFrame) -> list[str]:
    if "agreement" not in table:
        return []

    def warned(runs: pd.DataFrame) -> str:
        return f"{(runs['agreement'] < DOUBTFUL_BELOW).sum()} of {len(runs)}"

    rows = [
        {
            "runs on": group or "single sets",
            "rank correlation of agreement and CCR": f"{runs['agreement'].rank().corr(runs['ccr'].rank()):.2f}",
            "warned, CCR below 0.8": warned(runs[runs["ccr"] < 0.8]),
            "warned, CCR above 0.95": warned(runs[runs["ccr"] > 0.95]),
            "confidence, mean AUC": f"{runs['confidence_auc'].mean():.2f}",
        }
        for group, runs in table.dropna(subset="agreement").groupby("group")
    ]
    return [
        "### When to trust `auto`",
        f"It warns when its agreement is below {DOUBTFUL_BELOW}. The AUC is the chance that a rightly labelled point "
        "has a higher confidence than a wrongly labelled one, in the runs that have both; 0.5 would be no use.",
        markdown.table(pd.DataFrame(rows)),
    ]


def section(studies: dict[str, Source]) -> list[str]:
    found = {name: studies[name] for name in _STUDIES if name in studies and "benchmark" in studies[name].tables}
    if not found:
        return []
    table = pd.concat([study.tables["benchmark"] for study in found.values()], ignore_index=True)
    trials = ", ".join(f"{study.tables['benchmark']['trial'].nunique()} for {name}" for name, study in found.items())
    blocks = [
        "## The field's benchmarks",
        f"Each method has its defaults and the true number of clusters. Shuffles of the rows: {trials}. k-means and "
        "kNN spectral are scikit-learn's, on the values as read. `auto` was designed with all of these sets in view. "
        "The manual's page on benchmarks credits each set and says where to get it.",
    ]
    for title, summary in benchmark.summaries(table):
        blocks += [f"{markdown.escape(title)}:", markdown.table(summary)]
    return [
        *blocks,
        _PUBLISHED,
        *_trust(table),
        *(figure for study in found.values() for figure in study.figures("benchmark")),
    ]
