"""The methods that the paper does not have, beside its two and two baselines."""

from collections.abc import Iterator

import pandas as pd

from ssc_cli.report import markdown
from ssc_cli.report.claims.rule import ALPHA, ANGLE, FRACTION, Call, Finding, Part, examine, paired
from ssc_cli.report.claims.statements import CURVE_KEYS
from ssc_cli.report.result_folder import if_run
from ssc_cli.report.score_tables import by_method
from ssc_cli.report.studies.fairness import at_equal_residual
from ssc_cli.report.studies.folders import Folders
from ssc_cli.report.studies.m_max_sweeps import sweeps
from ssc_cli.results.table import Table


def section(studies: Folders) -> list[str]:
    blocks = _synthetic(studies)
    for study, name, keys, heading, figure in (
        ("digits", "digits_ccr", [], "scikit-learn's digits, as pixels", "digits"),
        ("yaleb-methods", "yaleb_ccr", ["subjects"], "The faces, without PCA", 16),
    ):
        for table in studies.tables(name, study):
            blocks += [f"### {heading}", markdown.table(by_method(table, keys, "ccr")), *studies[study].figures(figure)]
    if not blocks:
        return []
    return [
        "## Beyond the paper",
        "The tables give CCR with 95% confidence intervals. Each method has its defaults and the true number of "
        "clusters. The baselines are scikit-learn's k-means and its spectral clustering on a nearest-neighbour graph, "
        "both on unit-length points. `auto` was designed with these three kinds of data in view. It has only pixels "
        "here, so it scores less on the digits than in the benchmarks above, where it may choose HOG-like features.",
        *blocks,
    ]


@if_run
def _synthetic(studies: Folders) -> Iterator[str]:
    study = studies["synth-methods"]
    rates = study.table("synth_ccr")
    yield from [
        "### The paper's synthetic sweep",
        "CCR over all noise levels:",
        markdown.table(by_method(rates, ["affinity"], "ccr")),
    ]
    yield from [*_damping_ccr(rates, studies), *study.figures(12)]
    curves = study.table("synth_iterations", methods=["mp", "omp", "damped-mp"])
    yield from ["### Does damping keep the AoD small?", *_damping_deviation(curves), *study.figures("damping")]


def _tally(finding: Finding, better: str, worse: str) -> str:
    text = (
        f"{finding.effect()}. Damped MP is {better} in {finding.count(Call.HOLDS)} of {len(finding.cases)} cases, "
        f"and {worse} in {finding.count(Call.FAILS)}"
    )
    if finding.count(Call.FAILS):
        text += f" ({finding.where(Call.FAILS)})"
    return markdown.escape(f"{text}.")


def _damping_ccr(rates: Table, studies: Folders) -> list[str]:
    """Against MP and OMP when tuned, whose study saw the same data in the same trials."""
    sweep = sweeps(studies).get("equiangular")
    if sweep is None or "damped-mp" not in rates.methods:
        return []
    table = sweep.tuned.with_rows(
        pd.concat([rates.having("method", "damped-mp").rows, sweep.tuned.rows], ignore_index=True)
    )
    parts = []
    for rival in ("mp", "omp"):
        differences = paired(table, "ccr", sweep.keys, "damped-mp", rival)
        parts.append(Part("", f"CCR, damped MP − {rival.upper()} with m_max tuned", differences, FRACTION))
    return [markdown.bullets(_tally(finding, "better", "worse") for finding in examine(parts, ALPHA))]


def _damping_deviation(curves: Table) -> list[str]:
    parts = []
    for rival in ("mp", "omp"):
        name = f"{rival.upper()} − damped MP"
        same_iterations = paired(curves, "aod_deg", CURVE_KEYS, rival, "damped-mp")
        same_length = at_equal_residual(curves.rows, rival, "damped-mp")
        parts.append(Part("", f"AoD after as many iterations, {name}", same_iterations, ANGLE))
        parts.append(Part("", f"AoD at the same residual length, {name}", same_length, ANGLE))
    return [
        "After as many iterations, a damped residual is longer and so nearer the point itself, which flatters it. The "
        "fairer test reads its curve at the length that the other method has reached.",
        markdown.bullets(_tally(finding, "lower", "higher") for finding in examine(parts, ALPHA)),
    ]
