"""What greedy selection costs and saves beside ℓ1."""

from collections.abc import Iterator

import pandas as pd

from ssc_cli.figures.captions import span_of
from ssc_cli.report import markdown
from ssc_cli.report.result_folder import if_run
from ssc_cli.report.score_tables import by_method
from ssc_cli.report.studies.folders import Folders
from ssc_cli.results.axes import case_name
from ssc_cli.results.names import method_label
from ssc_cli.results.table import Table

_GREEDY = ["mp", "omp"]
_OPENING = """\
Each side is credited with its oracle's setting, chosen with the true labels on the same trials: MP and OMP with their
best `m_max`, and `l1` with its best `gamma`, which is the number after its name. The tables show MP and OMP both with
the usual number of iterations and with the oracle's. CCR is the fraction of points clustered correctly, with 95%
confidence intervals. Times run from points to labels, on one thread. Our `l1` is the bare lasso. ℓ1-SSC is Elhamifar
and Vidal's whole method, with their settings for faces, and it is the one to beat there."""


_HEADINGS = {
    "synth-convex": "The paper's sweep, against the lasso",
    "yaleb-ssc": "The faces, against ℓ1-SSC",
    "yaleb-convex": "The faces after PCA, against the lasso",
}


def section(studies: Folders) -> list[str]:
    blocks = [block for name in _HEADINGS for block in _compare(name, studies)]
    return ["## Greedy against ℓ1", _OPENING, *blocks] if blocks else []


@if_run
def _beside_ssc(studies: Folders) -> Iterator[str]:
    """A win over the lasso on faces must not pass for a win over ℓ1."""
    rates = studies["yaleb-ssc"].table("yaleb_ccr", methods=["ssc"]).rows
    most = rates["subjects"].max()
    rate = rates.loc[(rates["method"] == "ssc") & (rates["subjects"] == most), "ccr"].mean()
    yield f", but the lasso is not the strongest ℓ1 method here: ℓ1-SSC reaches {rate:.3f} at {most} subjects"


@if_run
def _compare(study: str, studies: Folders) -> Iterator[str]:
    source = studies[study]
    experiment = study.partition("-")[0]
    rates = source.table(f"{experiment}_ccr", methods=_GREEDY)
    times = source.table(f"{experiment}_times")
    if len(rates.methods) == len(_GREEDY):
        return
    caveat = "".join(_beside_ssc(studies)) if study == "yaleb-convex" else ""
    keys = rates.case
    convex = [name for name in rates.methods if name not in _GREEDY]
    if sweep := source.tables.get(f"{experiment}_m_max"):
        best = sweep.oracle().rows
        best = best.assign(method=best["method"].map(method_label) + ", oracle")
        rates = rates.with_rows(pd.concat([rates.rows, best], ignore_index=True))
    milliseconds = times.rows.groupby("method", sort=False)["milliseconds"].mean()

    table = by_method(rates, keys[:1], "ccr")
    shown_times = {method_label(name): f"{value:,.0f}" for name, value in milliseconds.items()}
    table.loc[len(table)] = ["time, ms", *(shown_times.get(name, "") for name in table.columns[1:])]
    text = _sentences(rates, convex, milliseconds, keys, caveat) + f"MP with {source.m_max(experiment)} iterations."
    yield from [f"### {_HEADINGS[study]}", markdown.escape(text), markdown.table(table), *source.figures(12, 16)]


def _sentences(rates: Table, convex: list[str], milliseconds: pd.Series, keys: list[str], caveat: str) -> str:
    means = rates.means("ccr", keys)
    advantages = 100 * (means[convex].max(axis=1) - means.drop(columns=convex).max(axis=1))

    def lead_at(setting: object) -> str:
        amount = f"{advantages[setting]:+z.1f}".replace("-", "−")
        return f"{amount} points at {case_name(keys, setting if isinstance(setting, tuple) else [setting])}"

    best = means[convex].mean().idxmax()
    ratio = milliseconds[best] / milliseconds["mp"]
    return (
        f"Over {span_of(rates.rows, keys)} and {rates.rows['trial'].nunique()} trials, ℓ1's advantage over the better "
        f"greedy method runs from {lead_at(advantages.idxmin())} to {lead_at(advantages.idxmax())}{caveat}. "
        f"{method_label(best)} takes {ratio:,.1f} times as long as "
    )
