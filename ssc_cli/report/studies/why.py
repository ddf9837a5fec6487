"""The report's section "Why does each method win?": picks against weights, and which measure names the winner."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ssc_cli.figures.captions import span_of
from ssc_cli.report import markdown
from ssc_cli.report.claims.rule import ALPHA, SHARE, Call, examine, paired
from ssc_cli.report.claims.statements import exceeds
from ssc_cli.report.result_folder import if_run
from ssc_cli.report.studies.folders import Folders
from ssc_cli.report.studies.tuning import Sweep
from ssc_cli.results.axes import cell_keys, cell_name
from ssc_cli.results.statistics import distinct_trials, mean_intervals

_MP_REFITTED = "MP refitted"
_OMP_UNREFITTED = "OMP with MP weights"
_CORNERS = {"mp": "MP", _MP_REFITTED: _MP_REFITTED, _OMP_UNREFITTED: _OMP_UNREFITTED, "omp": "OMP"}
# Each is the first method's CCR less the second's.
_CONTRASTS = {
    "OMP's lead": ("omp", "mp"),
    "refitting MP's picks adds": (_MP_REFITTED, "mp"),
    "refitting OMP's picks adds": ("omp", _OMP_UNREFITTED),
}
_WEIGHT_STUDIES = ("synth-weights", "synth-weights-intersecting", "yaleb-weights")
_PREDICTOR_PICKS = (5, 10, 20)
_PREDICTOR_KEYS = ["construction", "affinity", "snr_db", "m_max"]
_BETTER_SIGN = {"last_aod_deg": -1, "last_p_correct": 1, "subspace_error": -1}


@dataclass(frozen=True)
class _TwoByTwo:
    """One setting, with each method's picks under each method's weights."""

    name: str
    rates: pd.Series  # mean CCR, by method
    contrasts: pd.DataFrame  # `mean` and `half`, by contrast

    @property
    def is_clear(self) -> pd.Series:
        size = self.contrasts["mean"].abs()
        return (size > self.contrasts["half"]) & (size >= SHARE.least)


def section(studies: Folders, sweeps: dict[str, Sweep]) -> list[str]:
    blocks = [*_picks_or_weights(studies), *_predictors(sweeps)]
    return ["## Why does each method win?", *blocks] if blocks else []


def _picks_or_weights(studies: Folders) -> list[str]:
    contested = [
        setting for name in _WEIGHT_STUDIES for setting in _two_by_twos(studies, name) if setting.is_clear["OMP's lead"]
    ]
    if not contested:
        return []
    moved = [setting for setting in contested if setting.is_clear.drop("OMP's lead").any()]
    answer = "The weights matter as well as the picks." if moved else "The picks decide, as the paper says."
    opening = (
        f"**{answer}** The paper credits the picks alone. But MP weighs a pick once, when it is made, and OMP refits "
        "all its weights by least squares. So we gave each method's picks the other's weights. That alone changes the "
        f"CCR in {len(moved)} of the {len(contested)} settings where one method leads."
    )
    rows = []
    for setting in contested:
        rates = {heading: f"{setting.rates[method]:.3f}" for method, heading in _CORNERS.items()}
        contrasts = {name: markdown.in_points(contrast) for name, contrast in setting.contrasts.iterrows()}
        rows.append({"data": setting.name} | rates | contrasts)
    return [
        f"{opening} A refit gains or costs each method a different amount, so no one share of a lead is due to it. "
        "The first four columns are mean CCRs, and the last three are in pp, with paired 95% intervals.",
        markdown.table(pd.DataFrame(rows)),
    ]


@if_run
def _two_by_twos(studies: Folders, study: str) -> Iterator[_TwoByTwo]:
    experiment = study.partition("-")[0]
    table = distinct_trials(studies[study].table(f"{experiment}_ccr", methods=_CORNERS))
    keys = cell_keys(table)
    changes = _changes(studies[study].settings(experiment))
    for values, rows in table.groupby(keys):
        differences = {name: paired(rows, "ccr", keys, *pair) for name, pair in _CONTRASTS.items()}
        stacked = pd.concat(differences, names=["contrast"]).reset_index("contrast")
        contrasts = mean_intervals(stacked, ["contrast"], "difference").set_index("contrast")
        rates = rows.groupby("method")["ccr"].mean()
        data = "faces of " if experiment == "yaleb" else ""
        yield _TwoByTwo(data + cell_name(keys, values) + changes, rates, contrasts.loc[list(_CONTRASTS)])


def _changes(settings: dict[str, object]) -> str:
    """What a study does differently from the main run."""
    changes = []
    if settings.get("construction") == "intersecting":
        changes.append("intersecting")
    if settings.get("m_max"):
        changes.append(f"{settings['m_max']} picks")
    return f" ({', '.join(changes)})" if changes else ""


def _predictors(sweeps: dict[str, Sweep]) -> list[str]:
    present = {
        construction: sweep.rows[sweep.rows["m_max"].isin(_PREDICTOR_PICKS)]
        for construction, sweep in sweeps.items()
        if sweep.experiment == "synth" and sweep.rows["last_aod_deg"].notna().any()
    }
    if not present:
        return []
    table = pd.concat(present, names=["construction"]).reset_index("construction")
    (finding,) = examine([exceeds(table, "ccr", _PREDICTOR_KEYS, "mp")], ALPHA)
    won = finding.cells[finding.cells["call"].isin([Call.HOLDS, Call.FAILS])].set_index(_PREDICTOR_KEYS)
    if won.empty:
        return []
    named = {}
    for measure, better_sign in _BETTER_SIGN.items():
        differences = paired(table, measure, _PREDICTOR_KEYS, "mp", "omp").groupby(_PREDICTOR_KEYS)["difference"].mean()
        named[measure] = np.sum(better_sign * differences.reindex(won.index) * won["mean"] > 0)
    return [
        f"**Which measure names the winner?** Of {len(finding.cells)} settings "
        f"({span_of(table, _PREDICTOR_KEYS[1:])}, {' or '.join(present)}), {len(won)} have a clear winner. "
        f"It has the smaller last AoD in {named['last_aod_deg']}, and the larger last P_m in "
        f"{named['last_p_correct']}. In {named['subspace_error']} it has the smaller subspace-preserving error, which "
        "is the share of the weight that falls on other clusters. That error describes the very graph that is cut, so "
        "it comes close to restating the outcome, and does not explain it."
    ]
