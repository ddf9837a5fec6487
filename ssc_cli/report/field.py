"""Every method on the field's benchmarks, beside published figures."""

import pandas as pd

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


def section(studies: dict[str, Source]) -> list[str]:
    found = {name: studies[name] for name in _STUDIES if name in studies and "benchmark" in studies[name].tables}
    if not found:
        return []
    table = pd.concat([study.tables["benchmark"] for study in found.values()], ignore_index=True)
    trials = ", ".join(f"{study.tables['benchmark']['trial'].nunique()} for {name}" for name, study in found.items())
    blocks = [
        "## The field's benchmarks",
        f"Each method has its defaults and the true number of clusters. Shuffles of the rows: {trials}. k-means and "
        "kNN "
        "spectral are scikit-learn's, on the values as read. `auto` was designed with all of these sets in view. "
        "The manual's page on benchmarks credits each set and says where to get it.",
    ]
    for title, summary in benchmark.summaries(table):
        blocks += [f"{markdown.escape(title)}:", markdown.table(summary)]
    return [*blocks, _PUBLISHED, *(figure for study in found.values() for figure in study.figures("benchmark"))]
