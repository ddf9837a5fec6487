"""MP against OMP on other models than the paper's: other sizes, and random subspaces."""

import pandas as pd

from ssc_cli.report.claims.rule import examine, paired
from ssc_cli.report.claims.statements import SEPARATED, exceeds
from ssc_cli.report.claims.tuning import USUAL_PICKS
from ssc_cli.report.studies import OTHER_MODELS, Studies
from ssc_cli.results.axes import PAPERS_SIZE, SIZES, cell_name, size_name
from ssc_cli.results.statistics import at_best_setting, mean_intervals

TELLING_CCR = 0.85
WELL_SEPARATED, CLOSE_TOGETHER, RANDOM = "Well-separated subspaces", "Close subspaces", "Random subspaces"
_KEYS = [*SIZES, "affinity", "snr_db"]


def leads(studies: Studies) -> pd.DataFrame:
    """A row for each model and noise level, with MP's lead as `usual` and `tuned`, each with its `_half` width.

    Each has a `_call` too, by the verdicts' own test. One level of each model `is_telling`: that at which the better
    method, with the usual picks, scores nearest `TELLING_CCR`.
    """
    found = []
    for name, study in studies.items():
        rows = study.tables.get("synth_m_max")
        if name.startswith(OTHER_MODELS) and rows is not None and _can_be_tuned(rows):
            found.append(_leads(rows, study.settings("synth")["construction"]))
    if not found:
        return pd.DataFrame()
    table = pd.concat(found, ignore_index=True)
    table["change"] = [_change(row) for _, row in table.iterrows()]
    distances = (table["better_ccr"] - TELLING_CCR).abs()
    table["is_telling"] = table.index.isin(distances.groupby([table["kind"], table["change"]]).idxmin())
    return table


def _can_be_tuned(rows: pd.DataFrame) -> bool:
    has_both = {"mp", "omp"} <= set(rows["method"])
    return has_both and set(SIZES) <= set(rows) and rows["trial"].nunique() > 1 and USUAL_PICKS in set(rows["m_max"])


def _leads(rows: pd.DataFrame, construction: str) -> pd.DataFrame:
    rows = rows[rows["method"].isin(["mp", "omp"])]
    usual = rows[rows["m_max"] == USUAL_PICKS]
    table = usual.groupby([*_KEYS, "method"])["ccr"].mean().groupby(_KEYS).max().to_frame("better_ccr")
    for name, trials in (("usual", usual), ("tuned", at_best_setting(rows, [*_KEYS, "method"], "m_max"))):
        lead = mean_intervals(paired(trials, "ccr", _KEYS, "mp", "omp"), _KEYS, "difference").set_index(_KEYS)
        table[[name, f"{name}_half", "trials"]] = lead[["mean", "half", "count"]]
        (finding,) = examine([exceeds(trials, "ccr", _KEYS, "mp")])
        table[f"{name}_call"] = finding.cells.set_index(_KEYS)["call"]
    table = table.reset_index().assign(fewest_picks=rows["m_max"].min(), most_picks=rows["m_max"].max())
    table["kind"] = [WELL_SEPARATED if affinity <= SEPARATED[1] else CLOSE_TOGETHER for affinity in table["affinity"]]
    return table.assign(kind=RANDOM) if construction == "random" else table


def _change(row: pd.Series) -> str:
    """How the model differs from the paper's."""
    if row["kind"] == RANDOM:
        return cell_name(["ambient_dim", "affinity"], [row["ambient_dim"], round(row["affinity"], 2)])
    return size_name({key: row[key] for key in SIZES if row[key] != PAPERS_SIZE[key]}) or "the paper's size"
