"""What greedy selection costs and saves beside ℓ1."""

import pandas as pd

from ssc_cli.figures.captions import cell_name
from ssc_cli.figures.style import method_label
from ssc_cli.report import markdown
from ssc_cli.report.claims.rule import extent
from ssc_cli.report.markdown import Source, study_table
from ssc_cli.report.summaries import by_method

_GREEDY = ["mp", "omp"]
# study: (its experiment, its name in prose, the key of the table's rows, the other keys of a cell)
_STUDIES = {
    "synth-convex": ("synth", "On the paper's sweep", "affinity", ["snr_db"]),
    "yaleb-convex": ("yaleb", "On the faces", "subjects", []),
}


def section(studies: dict[str, Source]) -> list[str]:
    blocks = []
    for name, (experiment, place, key, others) in _STUDIES.items():
        rates, times = (study_table(studies, name, f"{experiment}_{kind}") for kind in ("ccr", "times"))
        if rates is None or times is None or not set(rates["method"]) > set(_GREEDY):
            continue
        pooled = rates.groupby([key, "method", "trial"], sort=False)[["ccr", "subspace_error"]].mean().reset_index()
        table = by_method(pooled, [key], "ccr").astype(str)
        milliseconds = 1000 * times.groupby("method", sort=False)["seconds"].mean()
        table.loc[len(table)] = ["time, ms", *(f"{value:.0f}" for value in milliseconds)]
        blocks += [
            _sentences(place, rates, milliseconds, [key, *others]),
            markdown.table(table),
            *studies[name].figures(12, 16),
        ]
    opening = (
        "The number after `l1` is its `gamma`. MP and OMP keep their default of 10 picks, while ℓ1 is credited with "
        "its best `gamma` in each cell, chosen with the true labels. Times run from points to labels on one thread."
    )
    return ["## Greedy against ℓ1", opening, *blocks] if blocks else []


def _sentences(place: str, rates: pd.DataFrame, milliseconds: pd.Series, keys: list[str]) -> str:
    means = rates.pivot_table("ccr", index=keys, columns="method")
    convex = means.drop(columns=_GREEDY)
    lead = 100 * (convex.max(axis=1) - means[_GREEDY].max(axis=1))
    best = convex.mean().idxmax()

    def at(cell: object) -> str:
        return cell_name(keys, cell if isinstance(cell, tuple) else [cell])

    least, most = (f"{value:+z.1f}".replace("-", "−") for value in (lead.min(), lead.max()))
    ratios = " and ".join(
        f"{milliseconds[best] / milliseconds[name]:.1f} times {method_label(name)}'s" for name in _GREEDY
    )
    return markdown.escape(
        f"{place} ({extent(rates, keys)}; {rates['trial'].nunique()} trials), ℓ1's CCR less the better greedy method's "
        f"runs from {least} points at {at(lead.idxmin())} to {most} at {at(lead.idxmax())}. "
        f"Its best single setting is {best}, whose time is {ratios}."
    )
