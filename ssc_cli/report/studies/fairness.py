"""MP against OMP once they have removed as much of the point, rather than after as many iterations."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ssc_cli.report import markdown
from ssc_cli.report.claims.rule import ALPHA, ANGLE, Call, Finding, Part, examine
from ssc_cli.report.claims.statements import CURVE_KEYS, SEPARATED, exceeds
from ssc_cli.report.result_folder import if_run
from ssc_cli.report.score_tables import by_method
from ssc_cli.report.studies.folders import Folders
from ssc_cli.report.studies.m_max_sweeps import USUAL_M_MAX

_NEARLY_ALL = 0.99  # of the points


def at_equal_residual(curves: pd.DataFrame, quicker: str, slower: str) -> pd.DataFrame:
    """`quicker`'s mean AoD after each iteration, less `slower`'s where its mean residual is as long, trial by trial."""
    curves = curves.assign(length=np.hypot(curves["r_par"], curves["r_perp"]))
    curves = curves.sort_values(["affinity", "epsilon", "trial", "length"], ignore_index=True)
    lengths = curves["length"].to_numpy()
    angles = curves["aod_deg"].to_numpy()
    methods = curves["method"].to_numpy()
    gaps = np.full(len(curves), np.nan)
    for rows in curves.groupby(["affinity", "epsilon", "trial"]).indices.values():
        slow = rows[methods[rows] == slower]
        slow_angles = np.interp(lengths[rows], lengths[slow], angles[slow], left=np.nan, right=np.nan)
        gaps[rows] = angles[rows] - slow_angles
    differences = curves[CURVE_KEYS].assign(unit=curves["trial"], difference=gaps)[methods == quicker]
    # A case that only some trials reach would be a biased sample of them.
    was_reached = differences["difference"].notna()
    return differences[was_reached.groupby([differences[key] for key in CURVE_KEYS]).transform("all")]


@if_run
def equal_length(studies: Folders) -> Iterator[Finding]:
    """MP's advantage in AoD, after as many iterations as OMP and at the same length. MP needs the longer run."""
    curves = studies["synth-m-max-equiangular"].table("synth_iterations", methods=["mp", "omp"])
    matched = at_equal_residual(curves.rows, "omp", "mp").query(f"1 < m <= {USUAL_M_MAX}")
    parts = [
        exceeds(curves.where(curves.rows["m"] <= USUAL_M_MAX), "aod_deg", CURVE_KEYS, "omp"),
        Part("AoD", "AoD at the same residual length, OMP − MP", matched, ANGLE),
    ]
    yield from examine(parts, ALPHA) if len(matched) else []


@if_run
def stopped_by_tau(studies: Folders) -> Iterator[Finding]:
    """MP's advantage in AoD, SDP and CCR, in the cases where both methods bring nearly all points down to tau."""
    table = studies["synth-tau"].table("synth_tau")
    keys = ["affinity", "epsilon", "tau"]
    reached = table.rows.groupby([*keys, "method"])["reached"].transform("mean")
    reached_by_both = reached.groupby([table.rows[key] for key in keys]).transform("min")
    table = table.where(reached_by_both >= _NEARLY_ALL)
    parts = [
        exceeds(table, "aod_deg", keys, "omp"),
        exceeds(table, "sdp", keys, "mp"),
        exceeds(table, "ccr", keys, "mp"),
    ]
    yield from examine([replace(part, quantity=f"Stopped by τ: {part.quantity}") for part in parts], ALPHA)


def finding(equal_length: list[Finding], by_tau: list[Finding]) -> Iterator[str]:
    advantages = [each.cases.loc[each.cases["affinity"].between(*SEPARATED), "mean"].max() for each in equal_length]
    if advantages and pd.notna(advantages).all():
        same_iterations, same_length = advantages
        yield (
            f"OMP shortens the residual faster, and a shorter residual has a larger AoD. At ρ ≤ 0.5, MP's largest "
            f"advantage in AoD is {same_iterations:.1f}° after as many iterations, but {same_length:.1f}° at the same "
            "length."
        )
    if by_tau and len(by_tau[0].cases):
        angles, _, rates = by_tau
        yield (
            f"We also stopped both at the same length, in {len(rates.cases)} cases ({rates.span('affinity', 'tau')}). "
            f"MP has the smaller AoD in {angles.count(Call.HOLDS)} and OMP in {angles.count(Call.FAILS)}; MP clusters "
            f"better in {rates.count(Call.HOLDS)} and OMP in {rates.count(Call.FAILS)}."
        )


def details(findings: list[Finding], studies: Folders) -> Iterator[str]:
    if findings:
        yield "## At equal residual length"
        yield (
            "OMP shortens the residual faster, and a shorter residual has a larger AoD. The first lines read MP's mean "
            "curve at the length that OMP has reached after m iterations. The lines with τ stop every point at that "
            "length. A case *holds* where MP is ahead and *fails* where OMP is. Each group has a 5% risk of its own."
        )
        yield "\n".join(each.in_full() for each in findings)
    for table in studies.tables("synth_tau", "synth-tau"):
        yield "Iterations needed, over all affinities and noise levels:"
        yield markdown.table(by_method(table, ["tau"], "picks", 1))
