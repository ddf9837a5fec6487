"""Our runs beside other people's published results."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ssc_cli.report import markdown
from ssc_cli.report.result_folder import if_run
from ssc_cli.report.studies.folders import Folders
from ssc_cli.results.statistics import mean_intervals

# You, Robinson and Vidal, CVPR 2016 (arXiv 1507.01238). subjects: (accuracy, subspace-preserving error), in %.
YOU_2016 = {2: (99.18, 4.14), 10: (86.09, 13.62), 20: (81.55, 16.80), 30: (78.27, 18.66), 38: (77.59, 20.13)}
# Tschannen and Bölcskei (github.com/mitscha/ssc_mps): a few evenly spaced cases of their grid.
# (shared directions out of 20, ε): clustering error of (MP, OMP).
TSCHANNEN_2018 = {
    (5, 0.5): (0.000, 0.000),
    (5, 1.0): (0.016, 0.019),
    (5, 1.5): (0.387, 0.439),
    (10, 0.5): (0.009, 0.006),
    (10, 1.0): (0.129, 0.147),
    (10, 1.5): (0.564, 0.562),
    (15, 0.5): (0.173, 0.148),
    (15, 1.0): (0.511, 0.523),
    (15, 1.5): (0.599, 0.604),
}


def section(studies: Folders) -> list[str]:
    blocks = _you(studies) + _tschannen(studies)
    return ["## Other people's tables", *blocks] if blocks else []


def _you(studies: Folders) -> list[str]:
    rows: list[dict[str, str]] = []
    for column, (value, name) in enumerate((("ccr", "accuracy"), ("subspace_error", "subspace-preserving error"))):
        published = {subjects: pair[column] for subjects, pair in YOU_2016.items()}
        rows.append({"subjects": f"{name}, published", **{str(key): f"{each:.2f}" for key, each in published.items()}})
        variants = {"yaleb-you2016": "ours"} | (
            {"yaleb-you2016-random-start": "ours, random starts"} if value == "ccr" else {}
        )
        for study, label in variants.items():
            for table in studies.tables("yaleb_ccr", study):
                rows.append({"subjects": f"{name}, {label}", **_beside(table.rows, value, published)})
    if len(rows) == 2:
        return []
    return [
        "### You, Robinson and Vidal (CVPR 2016)",
        "OMP on Extended Yale B, in percent, with 95% confidence intervals. † marks a gap beyond sampling error: more "
        "than √2 times our interval, since their figure is a mean of as many trials. Accuracy also depends on how "
        "k-means starts, so it is shown for our default (k-means++) and for starts at random points.",
        markdown.table(pd.DataFrame(rows)),
    ]


def _beside(table: pd.DataFrame, value: str, published: dict[int, float]) -> dict[str, str]:
    cases = {}
    for row in mean_intervals(table[table["method"] == "omp"], ["subjects"], value).itertuples():
        if row.subjects in published:
            mean = 100 * row.mean
            half = 100 * np.nan_to_num(row.half)
            beyond = abs(mean - published[row.subjects]) > np.sqrt(2) * half + 0.005  # They round to two places.
            mark = " †" if beyond else ""
            cases[str(row.subjects)] = f"{mean:.2f} ± {half:.2f}{mark}"
    return cases


@if_run
def _tschannen(studies: Folders) -> Iterator[str]:
    study = studies["synth-tschannen2018"]
    table = study.table("synth_ccr").rows
    errors = 1 - table.groupby([(20 * table["affinity"] ** 2).round(), "epsilon", "method"])["ccr"].mean()
    rows = []
    gaps = []
    for (shared, epsilon), pair in TSCHANNEN_2018.items():
        row: dict[str, object] = {"ρ": np.sqrt(shared / 20), "ε": epsilon}
        for method, theirs in zip(("mp", "omp"), pair, strict=True):
            ours = errors.get((shared, epsilon, method))
            if ours is not None:
                row |= {
                    f"{method.upper()}, published": f"{theirs:.3f}",
                    f"{method.upper()}, ours": f"{ours:.3f}",
                }
                gaps.append(abs(ours - theirs))
        rows.append(row)
    if not gaps:
        return
    yield from [
        "### Tschannen and Bölcskei (Noisy subspace clustering via matching pursuits)",
        "Clustering error in a few evenly spaced settings. The mean gap over these "
        f"{len(gaps)} values is {np.mean(gaps):.3f}.",
        markdown.table(pd.DataFrame(rows)),
        *study.figures("heat_map"),
    ]
