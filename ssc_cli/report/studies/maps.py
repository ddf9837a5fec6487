"""The figures of the studies, which draw on several tables at once."""

from collections import defaultdict
from functools import partial

import pandas as pd

from ssc_cli.figures.paper import PAPER_AFFINITIES
from ssc_cli.figures.style import Drawing, render
from ssc_cli.figures.tuning import accuracy_by_picks, who_wins
from ssc_cli.figures.verdicts import verdict_map
from ssc_cli.report.studies.tuning import TELLING_CCR, USUAL_PICKS, Sweep, by_kind_of_data
from ssc_cli.results.axes import AXES, cell_name

_MAPPED_PICKS = (3, 5, 10, 15, 20, 30)


def tuning(sweeps: dict[str, Sweep]) -> Drawing | None:
    panels = {}
    for name, sweep in by_kind_of_data(sweeps).items():
        setting = _telling_setting(sweep)
        is_shown = (sweep.rows[sweep.keys] == setting).all(axis=1)
        panels[f"{name}\n{cell_name(sweep.keys, setting)}"] = sweep.table.where(is_shown)
    if not panels:
        return None
    return partial(
        render,
        partial(accuracy_by_picks, panels=panels, usual=USUAL_PICKS),
        "Accuracy against the number of iterations",
    )


def _telling_setting(sweep: Sweep) -> list[float]:
    """The most subjects; or the highest affinity, and the noise level that leaves most to see."""
    if sweep.experiment == "yaleb":
        return [sweep.rows["subjects"].max()]
    affinity = sweep.rows["affinity"].max()
    best = sweep.table.having("affinity", affinity).summarise("ccr").groupby("snr_db")["mean"].max()
    return [affinity, (best - TELLING_CCR).abs().idxmin()]


def winners(sweep: Sweep | None) -> Drawing | None:
    if sweep is None or sweep.at(USUAL_PICKS).rows.empty:
        return None
    panels = {
        f"Both with {USUAL_PICKS} iterations": sweep.leads(USUAL_PICKS),
        "Each tuned by cross-validation": sweep.leads(None),
    }
    return partial(render, partial(who_wins, panels=panels), "Who clusters better, on equiangular subspaces")


def choices(sweeps: dict[str, Sweep]) -> Drawing | None:
    sections = defaultdict(list)
    for data, sweep in sweeps.items():
        if sweep.experiment == "synth":
            sweep = sweep.where(sweep.rows["affinity_requested"].isin(PAPER_AFFINITIES))
        *blocks, x = sweep.keys
        for m_max in (*_MAPPED_PICKS, None):
            cells = sweep.leads(m_max)
            if len(cells):
                titles = [cell_name(blocks, values) for values in cells[blocks].to_numpy()]
                row = f"{m_max} iterations" if m_max else "each tuned"
                sections[f"{data}: {AXES[x].symbol}"].append(cells.assign(row=row, block=titles, x=cells[x]))
    if not sections:
        return None
    joined = {name: pd.concat(parts, ignore_index=True) for name, parts in sections.items()}
    return partial(render, partial(verdict_map, sections=joined), "Who clusters better with each number of iterations")
