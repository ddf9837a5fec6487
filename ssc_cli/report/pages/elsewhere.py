"""The report's section "Where do the verdicts hold?", and the table behind it."""

from collections.abc import Iterator

import pandas as pd

from ssc_cli.report import markdown
from ssc_cli.report.claims.elsewhere import CLOSE_TOGETHER, RANDOM, TELLING_CCR, WELL_SEPARATED
from ssc_cli.report.claims.statements import CLOSE
from ssc_cli.report.claims.tuning import USUAL_PICKS
from ssc_cli.results.axes import plain

CAPTION = (
    "On the left are equiangular subspaces, with one size changed in each row: the number of features n, the dimension "
    "d, the number of subspaces L, or the points in each. Random subspaces come closer as n falls. Grey marks a lead "
    "within its interval."
)


def section(leads: pd.DataFrame) -> list[str]:
    if leads.empty:
        return []
    method = (
        "The paper tries one size, and does not say how it built its subspaces. We changed one size at a time, and "
        f"also drew the subspaces at random. Each model has {leads['trials'].min():.0f} trials, at the noise level "
        f"where the better method with {USUAL_PICKS} picks scores nearest {TELLING_CCR}. Both were fixed beforehand. "
        f"A method's best is among {leads['fewest_picks'].min():g} to {leads['most_picks'].max():g} picks. "
        "[The details](DETAILS.md#other-models) list every lead."
    )
    return ["## Where do the verdicts hold?", method, markdown.bullets([*_other_sizes(leads), *_random(leads)])]


def _other_sizes(leads: pd.DataFrame) -> Iterator[str]:
    for kind, method in ((WELL_SEPARATED, "MP"), (CLOSE_TOGETHER, "OMP")):
        rows = leads[leads["is_telling"] & (leads["kind"] == kind)]
        if len(rows):
            yield f"**{kind}, at {len(rows)} sizes.** {_who_leads(rows, method)}"


def _who_leads(rows: pd.DataFrame, method: str) -> str:
    usual, tuned = (_tally(rows, column, method) for column in ("usual", "tuned"))
    return f"With {USUAL_PICKS} picks, {usual}. With each at its best, {tuned}."


def _tally(rows: pd.DataFrame, column: str, method: str) -> str:
    """Where this method is ahead by more than the interval, and where the other is."""
    other = "OMP" if method == "MP" else "MP"
    clauses = []
    for name in (method, other):
        lead = rows[column] if name == "MP" else -rows[column]
        ahead = 100 * lead[lead > rows[f"{column}_half"]]
        if len(ahead):
            sizes = " to ".join(dict.fromkeys(f"{each:.1f}" for each in (ahead.min(), ahead.max())))
            clauses.append(f"{name} leads at {len(ahead)} of them, by {sizes} pp")
    return "; ".join(clauses) or "neither leads at any"


def _random(leads: pd.DataFrame) -> Iterator[str]:
    rows = leads[leads["kind"] == RANDOM]
    if rows.empty:
        return
    telling = rows[rows["is_telling"]]
    text = f"**{RANDOM}, at {len(telling)} affinities.** {_who_leads(telling, 'MP')}"
    close = close_and_random(leads)
    if len(close):
        best = close.loc[close["tuned"].idxmin()]
        lead = markdown.in_points(pd.Series({"mean": -best["tuned"], "half": best["tuned_half"]}))
        text += (
            f" At ρ = {best['affinity']:.2f}, OMP's largest lead with each at its best is {lead} pp, over "
            f"{len(close)} levels of noise. Random subspaces are that close only in {best['ambient_dim']:.0f} "
            "dimensions, so n differs from the paper's too."
        )
    yield text


def close_and_random(leads: pd.DataFrame) -> pd.DataFrame:
    return leads[(leads["kind"] == RANDOM) & leads["affinity"].between(*CLOSE)] if len(leads) else leads


def details(leads: pd.DataFrame) -> list[str]:
    if leads.empty:
        return []
    shown = leads[leads["is_telling"] | leads.index.isin(close_and_random(leads).index)]
    rows = []
    for _, row in shown.sort_values("kind", ascending=False, kind="stable").iterrows():
        setting = {"data": row["kind"], "model": row["change"], "SNR (dB)": plain(row["snr_db"])}
        rows.append(setting | {"better CCR": f"{row['better_ccr']:.2f}"} | _both_leads(row))
    opening = (
        "MP's lead in percentage points. The intervals are plain 95% ones, which take the chosen `m_max` as given, so "
        "a lead at their best varies more than they say. The closest random subspaces have every level."
    )
    return ["## Other models", opening, markdown.table(pd.DataFrame(rows))]


def _both_leads(row: pd.Series) -> dict[str, str]:
    headings = {"usual": f"lead with {USUAL_PICKS} picks", "tuned": "lead at their best"}
    return {
        heading: markdown.in_points(pd.Series({"mean": row[column], "half": row[f"{column}_half"]}))
        for column, heading in headings.items()
    }
