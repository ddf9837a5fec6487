"""The methods that the paper does not have, beside its two and two baselines."""

import pandas as pd

from ssc_cli.report import markdown
from ssc_cli.report.claims.fairness import at_equal_residual
from ssc_cli.report.claims.rule import ALPHA, ANGLE, SHARE, Call, Finding, Part, examine, paired
from ssc_cli.report.markdown import Source, study_table
from ssc_cli.report.summaries import by_method, ccr_over_all_noise

_COMPARED = {"mp", "omp", "damped-mp"}


def section(studies: dict[str, Source]) -> list[str]:
    blocks = []
    synth = studies.get("synth-methods")
    if synth and (table := synth.tables.get("synth_ccr")) is not None:
        blocks += [
            "### The paper's synthetic sweep",
            "CCR over all noise levels:",
            markdown.table(ccr_over_all_noise(table)),
        ]
        blocks += [*_damping_ccr(table), *synth.figures(12)]
        curves = synth.tables.get("synth_iterations")
        if curves is not None and set(curves["method"]) >= _COMPARED:
            blocks += [
                "### Does damping keep the AoD small?",
                *_damping_deviation(curves),
                *synth.figures("damping"),
            ]
    for study, name, keys, heading, figure in (
        ("digits", "digits_ccr", [], "scikit-learn's digits", "digits"),
        ("yaleb-methods", "yaleb_ccr", ["subjects"], "Extended Yale B, without PCA", 16),
    ):
        table = study_table(studies, study, name)
        if table is not None:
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
    where = f" ({finding.where(Call.FAILS)})" if finding.count(Call.FAILS) else ""
    return markdown.escape(
        f"{finding.effect()}. Damped MP is {better} in {finding.count(Call.HOLDS)} of {len(finding.cells)} cells, "
        f"and {worse} in {finding.count(Call.FAILS)}{where}."
    )


def _damping_ccr(table: pd.DataFrame) -> list[str]:
    if not set(table["method"]) >= _COMPARED:
        return []
    keys = ["affinity", "snr_db"]
    parts = [
        Part("", f"CCR, damped MP − {rival.upper()}", paired(table, "ccr", keys, "damped-mp", rival), SHARE)
        for rival in ("mp", "omp")
    ]
    return ["\n".join(f"- {_tally(finding, 'better', 'worse')}" for finding in examine(parts, ALPHA))]


def _damping_deviation(curves: pd.DataFrame) -> list[str]:
    keys = ["affinity", "epsilon", "m"]
    parts = []
    for rival in ("mp", "omp"):
        name = f"{rival.upper()} − damped MP"
        parts.append(
            Part("", f"AoD after as many picks, {name}", paired(curves, "aod_deg", keys, rival, "damped-mp"), ANGLE)
        )
        parts.append(
            Part("", f"AoD at the same residual length, {name}", at_equal_residual(curves, rival, "damped-mp"), ANGLE)
        )
    return [
        "After as many picks, a damped residual is longer and so nearer the point itself, which flatters it. The "
        "fairer test reads its curve at the length that the other method has reached.",
        "\n".join(f"- {_tally(finding, 'lower', 'higher')}" for finding in examine(parts, ALPHA)),
    ]
