"""MP against OMP, model by model: other sizes, random subspaces, shared directions and the faces."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from ssc_cli.figures.elsewhere import differences_by_model
from ssc_cli.figures.style import Drawing, render
from ssc_cli.report import markdown
from ssc_cli.report.claims.rule import FRACTION, NO_DIFFERENCE
from ssc_cli.report.claims.statements import CLOSE, SEPARATED
from ssc_cli.report.result_folder import if_run
from ssc_cli.report.studies.folders import Folders
from ssc_cli.report.studies.m_max_sweeps import USUAL_M_MAX, Sweep, differences
from ssc_cli.results.axes import CUSTOM, PAPERS_SIZE, SIZES, case_name, size_name
from ssc_cli.results.statistics import is_clear
from ssc_cli.results.table import Table

CAPTION = (
    "In the upper panels, each row changes one size: the features n, the dimension d, the number of subspaces L, or "
    "the points in each. Each row has its own noise, on which a difference depends steeply, so compare who is ahead "
    "and not by how much. Grey marks a difference within its confidence interval, or under half a pp."
)
_TELLING_CCR = 0.85
_SEPARATED, _CLOSE, _RANDOM = "Well-separated subspaces", "Close subspaces", "Random subspaces"
_SHARING, _FACES = "Close subspaces that share directions", "Faces"
_PAPERS = "paper's size"
_SHARED, _RATIO = f"{CUSTOM}shared", f"{CUSTOM}wrong over right"


def advantages(studies: Folders, sweeps: dict[str, Sweep]) -> pd.DataFrame:
    """A row for each model, with MP's advantage as `usual` and `tuned`, each with its `_half` width.

    A model has the noise level at which the better method, with the usual iterations, scores nearest 0.85.
    """
    found = [*_at_the_papers_size(sweeps), *(rows for name in studies for rows in _of_a_study(studies, name))]
    if not found:
        return pd.DataFrame(columns=["kind", "change"])
    table = pd.concat(found, ignore_index=True)
    distances = (table["better_ccr"] - _TELLING_CCR).abs()
    table = table.loc[distances.groupby([table["kind"], table["change"]], sort=False).idxmin()]
    noise = ["" if pd.isna(level) else f", {case_name(['snr_db'], [level])}" for level in table["snr_db"]]
    return table.assign(name=table["change"] + noise)


def _advantages(usual: Table, sweep: Table) -> pd.DataFrame:
    better = usual.means("ccr", sweep.case)[["mp", "omp"]].max(axis=1)
    return differences(usual, sweep).assign(better_ccr=better).dropna(subset="usual").reset_index()


def _at_the_papers_size(sweeps: dict[str, Sweep]) -> Iterator[pd.DataFrame]:
    """From the very trials behind the verdicts, so that a setting has one value on every page."""
    for data, sweep in sweeps.items():
        if data == "intersecting" or sweep.at(USUAL_M_MAX).rows.empty:
            continue
        table = _advantages(sweep.at(USUAL_M_MAX), sweep.fully_tried)
        if data == "faces":
            most = table.tail(1)
            yield most.assign(kind=_FACES, change=f"faces of {most['subjects'].item():g} people", snr_db=float("nan"))
        else:
            yield table[table["affinity"] == SEPARATED[1]].assign(kind=_SEPARATED, change=_PAPERS, order=0)
            yield table[table["affinity"].between(*CLOSE)].assign(kind=_CLOSE, change=_PAPERS, order=0)


@if_run
def _of_a_study(studies: Folders, name: str) -> Iterator[pd.DataFrame]:
    if not name.startswith(("synth-sizes-", "synth-random-", "synth-shared")):
        return
    sweep = studies[name].table("synth_m_max", methods=["mp", "omp"])
    rows = sweep.rows
    usual = sweep.having("m_max", USUAL_M_MAX)
    if usual.rows["trial"].nunique() < 2 or not sweep.swept:
        return
    (axis, *_) = sweep.swept
    table = _advantages(usual, sweep)
    table["most_picks"] = rows["m_max"].max()
    if axis == _SHARED:
        ratios = usual.means(_RATIO, [axis]).add_suffix(" ratio")
        yield table.join(ratios, axis).assign(kind=_SHARING, change=[f"{each:g} shared" for each in table[axis]])
    elif studies[name].construction == "random":
        changes = [case_name([axis, "affinity"], [n, round(rho, 2)]) for n, rho in table[[axis, "affinity"]].to_numpy()]
        yield table.assign(kind=_RANDOM, change=changes, order=table["affinity"])
    else:
        table = table[table[axis] != PAPERS_SIZE[axis]]
        kind = _SEPARATED if rows["affinity"].max() <= SEPARATED[1] else _CLOSE
        changes = [size_name({axis: value}) for value in table[axis]]
        yield table.assign(kind=kind, change=changes, order=1 + list(SIZES).index(axis))


def drawing(table: pd.DataFrame) -> Drawing | None:
    if table.empty:
        return None
    panels = {}
    for title, kinds in (
        ("Well separated, ρ = 0.5", [_SEPARATED]),
        ("Close, ρ = 0.86", [_CLOSE]),
        ("Random subspaces", [_RANDOM]),
        ("Shared directions; faces", [_SHARING, _FACES]),
    ):
        rows = pd.concat(table[table["kind"] == kind] for kind in kinds)
        if len(rows):
            panels[title] = rows.sort_values("order", kind="stable") if "order" in rows else rows
    draw = partial(differences_by_model, panels=panels, usual_m_max=USUAL_M_MAX)
    return partial(render, draw, "Which clusters better, MP or OMP? It depends on the subspaces")


def winners(table: pd.DataFrame) -> Iterator[tuple[str, str, str]]:
    """A few rows of the figure, in words."""
    is_shown = (table["change"] == _PAPERS) | table.index.isin(table[table["kind"] == _SHARING].tail(1).index)
    for _, row in pd.concat([table[is_shown], table[table["kind"] == _FACES]]).iterrows():
        data = row["name"].capitalize() if row["kind"] == _FACES else f"{row['kind']} ({row['name']})"
        yield data, _winner(row, "usual"), _winner(row, "tuned")


def _winner(row: pd.Series, column: str) -> str:
    if not is_clear(row[column], row[f"{column}_half"]):
        return NO_DIFFERENCE
    return f"{'MP' if row[column] > 0 else 'OMP'} by {FRACTION.show(abs(row[column]))}"


def section(table: pd.DataFrame) -> Iterator[str]:
    if not set(table["kind"]) & {_SEPARATED, _CLOSE, _RANDOM}:
        return
    yield "## Where do the verdicts hold?"
    yield (
        "The paper tries one size, and does not say how it built its subspaces. We changed one thing at a time. A size "
        f"is shown at the noise level where the better method with {USUAL_M_MAX} iterations scores nearest "
        f"{_TELLING_CCR}. [The details](DETAILS.md#other-models) list every difference."
    )
    lines = []
    for kind in (_SEPARATED, _CLOSE, _RANDOM):
        rows = table[table["kind"] == kind]
        if len(rows):
            usual, tuned = (_tally(rows, column) for column in ("usual", "tuned"))
            lines.append(
                f"**{kind}, at {len(rows)} sizes.** With {USUAL_M_MAX} iterations, {usual}. When tuned, {tuned}."
            )
    yield markdown.bullets([*lines, *_about_sharing(table[table["kind"] == _SHARING])])


def _tally(rows: pd.DataFrame, column: str) -> str:
    clear = rows.loc[is_clear(rows[column], rows[f"{column}_half"]), column]
    ahead = {"MP": clear > 0, "OMP": clear < 0}
    return (
        " and ".join(f"{name} is ahead at {each.sum()}" for name, each in ahead.items() if each.any())
        or "neither is ahead"
    )


def _about_sharing(rows: pd.DataFrame) -> Iterator[str]:
    if len(rows) < 2:
        return
    first, last = rows.iloc[0], rows.iloc[-1]
    leaders = [f"{_winner(row, 'tuned')} with {row['change']}" for row in (first, last)]
    yield (
        f"**{_SHARING}.** With n, ρ and the noise fixed, the tuned difference goes from {' to '.join(leaders)}. "
        "Close random subspaces share many directions too, and also have a smaller n."
    )


def _about_the_first_neighbour(rows: pd.DataFrame) -> Iterator[str]:
    if len(rows) < 2:
        return
    first, last = rows.iloc[0], rows.iloc[-1]
    yield (
        f"With {first['change']} directions, OMP's refit leaves an incorrect first neighbour "
        f"{first['omp ratio']:.2f} of a correct one's weight, and with {last['change']} it leaves "
        f"{last['omp ratio']:.2f}. MP leaves {rows['mp ratio'].min():.2f} to {rows['mp ratio'].max():.2f}. "
        "That is only an association."
    )


def details(table: pd.DataFrame) -> Iterator[str]:
    if table.empty:
        return
    rows = []
    for _, row in table.sort_values("kind", ascending=False, kind="stable").iterrows():
        usual, tuned = (markdown.in_points(row[name], row[f"{name}_half"]) for name in ("usual", "tuned"))
        both = {f"difference with {USUAL_M_MAX} iterations": usual, "tuned": tuned}
        best = [f"{row[name]:g}{'*' * (row[name] == row.get('most_picks'))}" for name in ("mp", "omp")]
        rows.append({"data": row["kind"], "model": row["name"], **both, "MP's and OMP's best": " and ".join(best)})
    yield "## Other models"
    yield (
        "MP's CCR minus OMP's in percentage points. The 95% confidence intervals allow for the tuning. A "
        "star marks a best number of iterations that is the most tried."
    )
    yield markdown.table(pd.DataFrame(rows))
    yield from _about_the_first_neighbour(table[table["kind"] == _SHARING])
