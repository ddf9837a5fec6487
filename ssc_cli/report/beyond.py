"""The methods that the paper does not have, beside its two and two baselines."""

import numpy as np
import pandas as pd

from ssc_cli.report import markdown
from ssc_cli.report.markdown import Source
from ssc_cli.report.summaries import by_method, ccr_over_all_noise
from ssc_cli.report.verdicts import ALPHA, Finding, Part, examine, paired

_COMPARED = {"mp", "omp", "damped-mp"}


def section(studies: dict[str, Source]) -> list[str]:
    blocks = []
    if (synth := studies.get("synth-methods")) and (table := synth.tables.get("synth_ccr")) is not None:
        blocks += [
            "### The paper's synthetic sweep",
            "CCR over all noise levels:",
            markdown.table(ccr_over_all_noise(table)),
        ]
        blocks += [*_damping_ccr(table), *synth.figures(12)]
        if (curves := synth.tables.get("synth_iterations")) is not None and set(curves["method"]) >= _COMPARED:
            blocks += [
                "### Does damping keep the AoD small?",
                *_damping_deviation(curves),
                *synth.figures("damping"),
            ]
    for study, name, keys, heading, figure in (
        ("digits", "digits_ccr", [], "scikit-learn's digits", "digits"),
        ("yaleb-methods", "yaleb_ccr", ["subjects"], "Extended Yale B, without PCA", 16),
    ):
        if study in studies and (table := studies[study].tables.get(name)) is not None:
            blocks += [
                f"### {heading}",
                markdown.table(by_method(table, keys, "ccr")),
                *studies[study].figures(figure),
            ]
    if not blocks:
        return []
    return [
        "## Beyond the paper",
        "CCR with 95% intervals, given the true number of clusters. The baselines are scikit-learn's k-means and its "
        "spectral clustering on a nearest-neighbour graph, both on unit-length points. `auto` was designed with these "
        "three kinds of data in view, so its scores here are not held-out scores.",
        *blocks,
    ]


def _tally(finding: Finding, better: str, worse: str) -> str:
    where = f" ({finding.where(-1)})" if finding.count(-1) else ""
    return markdown.escape(
        f"{finding.effect()}. Damped MP is {better} in {finding.count(1)} of {len(finding.cells)} cells, "
        f"and {worse} in {finding.count(-1)}{where}."
    )


def _damping_ccr(table: pd.DataFrame) -> list[str]:
    if not set(table["method"]) >= _COMPARED:
        return []
    keys = ["affinity", "snr_db"]
    parts = [
        Part(f"CCR, damped MP − {rival.upper()}", paired(table, "ccr", keys, "damped-mp", rival))
        for rival in ("mp", "omp")
    ]
    return ["\n".join(f"- {_tally(finding, 'better', 'worse')}" for finding in examine(parts, ALPHA))]


def _damping_deviation(curves: pd.DataFrame) -> list[str]:
    keys = ["affinity", "epsilon", "m"]
    parts = []
    for rival in ("mp", "omp"):
        name = f"{rival.upper()} − damped MP"
        parts.append(Part(f"AoD after as many picks, {name}", paired(curves, "aod_deg", keys, rival, "damped-mp"), "°"))
        parts.append(Part(f"AoD at the same residual length, {name}", _at_equal_residual(curves, rival), "°"))
    return [
        "After as many picks, a damped residual is longer and so nearer the point itself, which flatters it. The "
        "fairer test reads its curve at the length that the other method has reached.",
        "\n".join(f"- {_tally(finding, 'lower', 'higher')}" for finding in examine(parts, ALPHA)),
    ]


def _at_equal_residual(curves: pd.DataFrame, rival: str) -> pd.DataFrame:
    curves = curves.assign(length=np.hypot(curves["r_par"], curves["r_perp"]))
    pieces = []
    for _, trial in curves.groupby(["affinity", "epsilon", "trial"]):
        damped, other = (
            trial[trial["method"] == "damped-mp"].sort_values("length"),
            trial[trial["method"] == rival],
        )
        matched = np.interp(other["length"], damped["length"], damped["aod_deg"], left=np.nan, right=np.nan)
        pieces.append(other[["affinity", "epsilon", "m", "trial"]].assign(difference=other["aod_deg"] - matched))
    return pd.concat(pieces).dropna()
