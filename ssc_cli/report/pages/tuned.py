"""What the report says about MP and OMP each at its best m_max."""

import pandas as pd

from ssc_cli.figures.captions import cell_name, plain
from ssc_cli.report import markdown
from ssc_cli.report.claims.rule import paired
from ssc_cli.report.claims.tuning import TELLING_CCR, USUAL_PICKS, Sweep, by_kind_of_data
from ssc_cli.results.statistics import mean_intervals


def section(sweeps: dict[str, Sweep]) -> list[str]:
    rows = [row for name, sweep in by_kind_of_data(sweeps).items() for row in _extremes(name, sweep)]
    if not rows:
        return []
    tried = pd.concat(sweep.rows["m_max"] for sweep in sweeps.values())
    at_edge = sum(sweep.best_at_edge() for sweep in sweeps.values())
    edge = f"{at_edge} of the curves are" if at_edge else "No curve is"
    return [
        "## Each method at its best",
        "The paper does not say how many picks it made, and the two methods want different numbers. So we tried "
        f"`m_max` from {tried.min()} to as many as {tried.max()} for each method in each setting. We chose the best on "
        "the odd trials and scored it on the even ones, and the other way round. "
        f"{edge} best at its last value by half a point or more. The figure at the top shows each kind of data "
        f"at the noise level where the best CCR is nearest {TELLING_CCR}.",
        "The table gives MP's lead in points, where the tuned lead is largest and where it is least. Its intervals are "
        "plain 95% ones, which take the chosen `m_max` as given.",
        markdown.table(pd.DataFrame(rows)),
    ]


def _leads(sweep: Sweep, m_max: int | None) -> pd.DataFrame:
    differences = paired(sweep.at(m_max), "ccr", sweep.keys, "mp", "omp").astype({"difference": float})
    return mean_intervals(differences, sweep.keys, "difference").set_index(sweep.keys)


def _extremes(name: str, sweep: Sweep) -> list[dict[str, str]]:
    tuned = _leads(sweep, None)
    usual = _leads(sweep, USUAL_PICKS).reindex(tuned.index)
    chosen = sweep.tuned.groupby([*sweep.keys, "method"])["m_max"].unique().unstack()
    rows = []
    for setting in dict.fromkeys([tuned["mean"].idxmax(), tuned["mean"].idxmin()]):
        rows.append(
            {
                "data": name,
                "setting": cell_name(sweep.keys, setting if len(sweep.keys) > 1 else [setting]),
                f"lead with {USUAL_PICKS} picks": markdown.in_points(usual.loc[setting]),
                "lead at their best": markdown.in_points(tuned.loc[setting]),
                "MP's best": " or ".join(map(plain, sorted(chosen.loc[setting, "mp"]))),
                "OMP's best": " or ".join(map(plain, sorted(chosen.loc[setting, "omp"]))),
            }
        )
    return rows
