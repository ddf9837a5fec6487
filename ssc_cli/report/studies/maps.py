"""The figures of the studies, which draw on several tables at once."""

from collections import defaultdict
from functools import partial

import pandas as pd

from ssc_cli.figures.paper import PAPER_AFFINITIES
from ssc_cli.figures.style import Drawing, render
from ssc_cli.figures.tuned_scores import accuracy_by_m_max, who_wins
from ssc_cli.figures.verdicts import verdict_map
from ssc_cli.report.studies.m_max_sweeps import TELLING_CCR, USUAL_M_MAX, Sweep, by_kind_of_data
from ssc_cli.results.axes import AXES, case_name

_MAPPED_M_MAX = (3, 5, 10, 15, 20, 30)


def tuning(sweeps: dict[str, Sweep]) -> Drawing | None:
    panels = {}
    for name, sweep in by_kind_of_data(sweeps).items():
        setting = _telling_setting(sweep)
        is_shown = (sweep.rows[sweep.keys] == setting).all(axis=1)
        panels[f"{name}\n{case_name(sweep.keys, setting)}"] = sweep.table.where(is_shown)
    if not panels:
        return None
    return partial(
        render,
        partial(accuracy_by_m_max, panels=panels, usual=USUAL_M_MAX),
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
    if sweep is None or sweep.at(USUAL_M_MAX).rows.empty:
        return None
    panels = {
        f"Both with {USUAL_M_MAX} iterations": sweep.advantages(USUAL_M_MAX),
        "Each tuned by cross-validation": sweep.advantages(None),
    }
    return partial(render, partial(who_wins, panels=panels), "Who clusters better, on equiangular subspaces")


def choices(sweeps: dict[str, Sweep]) -> Drawing | None:
    sections = defaultdict(list)
    for data, sweep in sweeps.items():
        if sweep.experiment == "synth":
            sweep = sweep.where(sweep.rows["affinity_requested"].isin(PAPER_AFFINITIES))
        *blocks, x = sweep.keys
        for m_max in (*_MAPPED_M_MAX, None):
            cases = sweep.advantages(m_max)
            if len(cases):
                titles = [case_name(blocks, values) for values in cases[blocks].to_numpy()]
                row = f"{m_max} iterations" if m_max else "each tuned"
                sections[f"{data}: {AXES[x].symbol}"].append(cases.assign(row=row, block=titles, x=cases[x]))
    if not sections:
        return None
    joined = {name: pd.concat(parts, ignore_index=True) for name, parts in sections.items()}
    return partial(render, partial(verdict_map, sections=joined), "Who clusters better with each number of iterations")
