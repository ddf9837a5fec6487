"""What the report says about MP and OMP each at its best m_max."""

import pandas as pd

from ssc_cli.errors import counted
from ssc_cli.figures.paper import PAPER_AFFINITIES
from ssc_cli.report import markdown
from ssc_cli.report.claims.rule import paired
from ssc_cli.report.studies.tuning import USUAL_PICKS, Sweep, by_kind_of_data
from ssc_cli.results.axes import cell_name, plain
from ssc_cli.results.statistics import mean_intervals

_INTERVALS = (
    "The intervals are plain 95% ones, which take the chosen `m_max` as given. The verdicts allow for testing many "
    "settings, and so ask for more."
)


def section(sweeps: dict[str, Sweep], picture: str) -> list[str]:
    if not by_kind_of_data(sweeps):
        return []
    tried = pd.concat(sweep.rows["m_max"] for sweep in sweeps.values())
    at_edge = sum(sweep.best_at_edge() for sweep in sweeps.values())
    return [
        "## Each method at its best",
        "The paper does not say how many picks it made, and the two methods want different numbers. So we tried "
        f"`m_max` from {tried.min()} to {tried.max()}. Half of the trials choose the best value and the other half are "
        f"scored at it, averaged over many such splits. In {counted(at_edge, 'setting')}, a method did best at an end "
        "of its range by half a pp or more. [The details](DETAILS.md#the-tuned-leads) have the leads.",
        picture,
    ]


def map_caption(sweep: Sweep | None) -> str:
    caption = "The map marks a lead by the verdicts' own test."
    if sweep is None:
        return caption
    others = sweep.rows[~sweep.rows["affinity_requested"].isin(PAPER_AFFINITIES)]
    if others.empty:
        return caption
    affinities = markdown.in_prose([plain(each) for each in sorted(others["affinity"].unique())])
    return (
        f"{caption} It adds ρ = {affinities} to the paper's affinities, with {others['trial'].nunique()} trials. "
        "Those enter no verdict."
    )


def details(sweeps: dict[str, Sweep]) -> list[str]:
    tables = []
    for name, sweep in by_kind_of_data(sweeps).items():
        table = _leads_table(name, sweep)
        most_tried = sweep.tuned.groupby(sweep.keys)["trial"].max() > 0.9 * sweep.rows["trial"].max()
        tables.append(table[most_tried.to_numpy()])
    if not tables:
        return []
    return [
        "## The tuned leads",
        f"MP's lead in percentage points, in the settings that were given the most trials. {_INTERVALS}",
        markdown.table(pd.concat(tables)),
    ]


def _leads(sweep: Sweep, m_max: int | None) -> pd.DataFrame:
    differences = paired(sweep.at(m_max), "ccr", sweep.keys, "mp", "omp").astype({"difference": float})
    return mean_intervals(differences, sweep.keys, "difference").set_index(sweep.keys)


def _leads_table(name: str, sweep: Sweep) -> pd.DataFrame:
    tuned = _leads(sweep, None)
    usual = _leads(sweep, USUAL_PICKS).reindex(tuned.index)
    chosen = sweep.tuned.groupby([*sweep.keys, "method"])["m_max"].agg(lambda each: each.mode()[0]).unstack()
    return pd.DataFrame(
        {
            "data": name,
            "setting": cell_name(sweep.keys, setting if len(sweep.keys) > 1 else [setting]),
            f"lead with {USUAL_PICKS} picks": markdown.in_points(usual.loc[setting]),
            "lead at their best": markdown.in_points(lead),
            "trials at their best": f"{lead['count']:.0f}",
            "MP's best": plain(chosen.loc[setting, "mp"]),
            "OMP's best": plain(chosen.loc[setting, "omp"]),
        }
        for setting, lead in tuned.iterrows()
    )
