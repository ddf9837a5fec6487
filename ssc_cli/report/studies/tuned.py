"""What the report says about MP and OMP each with m_max tuned."""

import pandas as pd

from ssc_cli.errors import counted
from ssc_cli.figures.paper import PAPER_AFFINITIES
from ssc_cli.report import markdown
from ssc_cli.report.studies.m_max_sweeps import USUAL_M_MAX, Sweep, by_kind_of_data, differences
from ssc_cli.results.axes import case_name, plain

_INTERVALS = (
    "The intervals are 95% confidence intervals, which allow for the tuning. The verdicts allow for testing many "
    "settings, and so ask for more."
)


def section(sweeps: dict[str, Sweep], picture: str) -> list[str]:
    if not by_kind_of_data(sweeps):
        return []
    tried = pd.concat(sweep.rows["m_max"] for sweep in sweeps.values())
    at_edge = sum(len(list(sweep.fully_tried.rising_ends())) for sweep in sweeps.values())
    return [
        "## Each method tuned",
        "The paper does not say how many iterations it made, and the two methods want different numbers. So we tried "
        f"`m_max` from {tried.min()} to {tried.max()} for these verdicts; some other studies go further. Each "
        "affinity, noise level and number of people is tuned by itself. Half of the trials choose the best value and "
        f"the other half are scored at it, averaged over many such splits. In {counted(at_edge, 'setting')}, a method "
        "did best at an end of its range by more than half a pp and a standard error. "
        "[The details](DETAILS.md#the-tuned-differences) have the differences.",
        picture,
    ]


def map_caption(sweep: Sweep | None) -> str:
    caption = "The map marks a difference by the verdicts' own test."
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
    tables = [_differences_table(name, sweep) for name, sweep in by_kind_of_data(sweeps).items()]
    if not tables:
        return []
    return [
        "## The tuned differences",
        f"MP's CCR minus OMP's in percentage points, in the settings that were given the most trials. {_INTERVALS}",
        markdown.table(pd.concat(tables)),
    ]


def _differences_table(name: str, sweep: Sweep) -> pd.DataFrame:
    found = differences(sweep.at(USUAL_M_MAX), sweep.fully_tried)
    most_tried = sweep.fully_tried.rows.groupby(sweep.keys)["trial"].max() > 0.9 * sweep.rows["trial"].max()
    return pd.DataFrame(
        {
            "data": name,
            "setting": case_name(sweep.keys, case if len(sweep.keys) > 1 else [case]),
            f"difference with {USUAL_M_MAX} iterations": markdown.in_points(row["usual"], row["usual_half"]),
            "tuned difference": markdown.in_points(row["tuned"], row["tuned_half"]),
            "trials for tuning": f"{row['trials']:.0f}",
            "MP's best": plain(row["mp"]),
            "OMP's best": plain(row["omp"]),
        }
        for case, row in found[most_tried].iterrows()
    )
