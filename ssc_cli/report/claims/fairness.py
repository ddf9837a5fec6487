"""MP against OMP once they have removed as much of the point, rather than after as many picks."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ssc_cli.report.claims.rule import ALPHA, ANGLE, Finding, Part, examine
from ssc_cli.report.claims.statements import CURVE_KEYS, exceeds
from ssc_cli.report.claims.tuning import USUAL_PICKS
from ssc_cli.report.studies import Studies, study_table

_NEARLY_ALL = 0.99  # of the points


def at_equal_residual(curves: pd.DataFrame, quicker: str, slower: str) -> pd.DataFrame:
    """`quicker`'s mean AoD after each pick, less `slower`'s where its mean residual is as long, trial by trial."""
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
    differences = curves[[*CURVE_KEYS, "trial"]].assign(difference=gaps)[methods == quicker]
    # A cell that only some trials reach would be a biased sample of them.
    was_reached = differences["difference"].notna()
    return differences[was_reached.groupby([differences[key] for key in CURVE_KEYS]).transform("all")]


def equal_length(studies: Studies) -> list[Finding]:
    """MP's lead in AoD over OMP's first picks: after as many picks, and at the same length. MP needs the longer run."""
    curves = study_table(studies, "synth-m-max-equiangular", "synth_iterations")
    if curves is None or not {"mp", "omp"} <= set(curves["method"]):
        return []
    matched = at_equal_residual(curves, "omp", "mp").query(f"1 < m <= {USUAL_PICKS}")
    parts = [
        exceeds(curves[curves["m"] <= USUAL_PICKS], "aod_deg", CURVE_KEYS, "omp"),
        Part("AoD", "AoD at the same residual length, OMP − MP", matched, ANGLE),
    ]
    return examine(parts, ALPHA) if len(matched) else []


def stopped_by_tau(studies: Studies) -> list[Finding]:
    """MP's lead in AoD, SDP and CCR, in the cells where both methods bring nearly all points down to tau."""
    table = study_table(studies, "synth-tau", "synth_tau")
    if table is None:
        return []
    keys = ["affinity", "epsilon", "tau"]
    reached = table.groupby([*keys, "method"])["reached"].transform("mean")
    reached_by_both = reached.groupby([table[key] for key in keys]).transform("min")
    table = table[reached_by_both >= _NEARLY_ALL]
    parts = [
        exceeds(table, "aod_deg", keys, "omp"),
        exceeds(table, "sdp", keys, "mp"),
        exceeds(table, "ccr", keys, "mp"),
    ]
    return examine([replace(part, quantity=f"Stopped by τ: {part.quantity}") for part in parts], ALPHA)
