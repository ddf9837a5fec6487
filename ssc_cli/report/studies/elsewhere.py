"""MP against OMP on other models than the paper's: other sizes, and random subspaces."""

from collections.abc import Iterator

import pandas as pd

from ssc_cli.report import markdown
from ssc_cli.report.claims.rule import NO_LEAD, SHARE, Call, examine, paired
from ssc_cli.report.claims.statements import CLOSE, SEPARATED, exceeds
from ssc_cli.report.studies.folders import OTHER_MODELS, Folders
from ssc_cli.report.studies.tuning import USUAL_PICKS
from ssc_cli.results.axes import PAPERS_SIZE, SIZES, cell_name, plain, size_name
from ssc_cli.results.statistics import at_best_setting, mean_intervals

TELLING_CCR = 0.85
WELL_SEPARATED, CLOSE_TOGETHER, RANDOM = "Well-separated subspaces", "Close subspaces", "Random subspaces"
_KEYS = [*SIZES, "affinity", "snr_db"]
CAPTION = (
    "On the left are equiangular subspaces, with one size changed in each row: the number of features n, the dimension "
    "d, the number of subspaces L, or the points in each. Random subspaces come closer as n falls. Grey marks a lead "
    "within its interval."
)


def leads(studies: Folders) -> pd.DataFrame:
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
    return has_both and rows["trial"].nunique() > 1 and USUAL_PICKS in set(rows["m_max"])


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


def winners(leads: pd.DataFrame) -> Iterator[tuple[str, str, str]]:
    close = close_and_random(leads)
    if len(close):
        data = f"Close {RANDOM.lower()} (ρ = {close['affinity'].iloc[0]:.2f})"
        yield data, _leader_among(close, "usual"), _leader_among(close, "tuned")


def _leader_among(rows: pd.DataFrame, column: str) -> str:
    clear = rows.loc[rows[f"{column}_call"].isin([Call.HOLDS, Call.FAILS]), column]
    leads = {"MP": clear.max(), "OMP": -clear.min()}
    return "; ".join(f"{name} by {SHARE.show(lead)}" for name, lead in leads.items() if lead > 0) or NO_LEAD
