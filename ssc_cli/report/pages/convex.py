"""What greedy selection costs and saves beside ℓ1."""

from typing import NamedTuple

import pandas as pd

from ssc_cli.figures.captions import span_of
from ssc_cli.report import markdown
from ssc_cli.report.result_folder import ResultFolder
from ssc_cli.report.studies import Studies
from ssc_cli.report.summaries import by_method
from ssc_cli.results.axes import cell_name
from ssc_cli.results.names import method_label

_GREEDY = ["mp", "omp"]
_OPENING = """\
Each side is credited with its best setting, chosen with the true labels on the same trials: MP and OMP with their
best `m_max`, and `l1` with its best `gamma`, which is the number after its name. The tables show MP and OMP both with
the usual number of picks and at their best. CCR is the share of points clustered rightly, with 95% intervals. Times
run from points to labels, on one thread. Our `l1` is the bare lasso. ℓ1-SSC is Elhamifar and Vidal's whole method,
with their settings for faces, and it is the one to beat there."""


class _Study(NamedTuple):
    experiment: str
    heading: str
    keys: list[str]  # of a setting. The table has a row for each value of the first.


_STUDIES = {
    "synth-convex": _Study("synth", "The paper's sweep, against the lasso", ["affinity", "snr_db"]),
    "yaleb-ssc": _Study("yaleb", "The faces, against ℓ1-SSC", ["subjects"]),
    "yaleb-convex": _Study("yaleb", "The faces after PCA, against the lasso", ["subjects"]),
}


def section(studies: Studies) -> list[str]:
    blocks = []
    for name, study in _STUDIES.items():
        if name in studies:
            blocks += _compare(study, studies[name], _beside_ssc(name, studies))
    return ["## Greedy against ℓ1", _OPENING, *blocks] if blocks else []


def _beside_ssc(name: str, studies: Studies) -> str:
    """A win over the lasso on faces must not pass for a win over ℓ1."""
    rates = studies["yaleb-ssc"].tables.get("yaleb_ccr") if "yaleb-ssc" in studies else None
    if name != "yaleb-convex" or rates is None or "ssc" not in set(rates["method"]):
        return ""
    most = rates["subjects"].max()
    rate = rates.loc[(rates["method"] == "ssc") & (rates["subjects"] == most), "ccr"].mean()
    return f", but the lasso is not the strongest ℓ1 method here: ℓ1-SSC reaches {rate:.3f} at {most} subjects"


def _compare(study: _Study, source: ResultFolder, caveat: str) -> list[str]:
    rates = source.tables.get(f"{study.experiment}_ccr")
    times = source.tables.get(f"{study.experiment}_times")
    if rates is None or times is None or not set(rates["method"]) > set(_GREEDY):
        return []
    convex = [name for name in rates["method"].unique() if name not in _GREEDY]
    sweep = source.tables.get(f"{study.experiment}_m_max")
    if sweep is not None:
        rates = pd.concat([rates, _at_their_best(sweep, study.keys)], ignore_index=True)
    milliseconds = 1000 * times.groupby("method", sort=False)["seconds"].mean()

    first_key = study.keys[0]
    pooled = rates.groupby([first_key, "method", "trial"], sort=False)[["ccr", "subspace_error"]].mean()
    table = by_method(pooled.reset_index(), [first_key], "ccr").astype(str)
    shown_times = {method_label(name): f"{value:,.0f}" for name, value in milliseconds.items()}
    table.loc[len(table)] = ["time, ms", *(shown_times.get(name, "") for name in table.columns[1:])]
    text = (
        _sentences(rates, convex, milliseconds, study.keys, caveat) + f"MP with {source.picks(study.experiment)} picks."
    )
    return [f"### {study.heading}", markdown.escape(text), markdown.table(table), *source.figures(12, 16)]


def _at_their_best(sweep: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    means = sweep.groupby([*keys, "method", "m_max"])["ccr"].mean()
    best = means.loc[means.groupby([*keys, "method"]).idxmax()].reset_index().drop(columns="ccr")
    rows = sweep.merge(best).drop(columns="m_max")
    return rows.assign(method=rows["method"].map(method_label) + " at its best")


def _sentences(rates: pd.DataFrame, convex: list[str], milliseconds: pd.Series, keys: list[str], caveat: str) -> str:
    means = rates.pivot_table("ccr", index=keys, columns="method")
    leads = 100 * (means[convex].max(axis=1) - means.drop(columns=convex).max(axis=1))

    def lead_at(setting: object) -> str:
        amount = f"{leads[setting]:+z.1f}".replace("-", "−")
        return f"{amount} points at {cell_name(keys, setting if isinstance(setting, tuple) else [setting])}"

    best = means[convex].mean().idxmax()
    ratio = milliseconds[best] / milliseconds["mp"]
    return (
        f"Over {span_of(rates, keys)} and {rates['trial'].nunique()} trials, ℓ1's lead over the better greedy method "
        f"runs from {lead_at(leads.idxmin())} to {lead_at(leads.idxmax())}{caveat}. "
        f"{method_label(best)} takes {ratio:,.1f} times as long as "
    )
