"""The report's section "What sets the accuracy?": the heuristic of purity and degree, and where it fails."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from ssc_cli.figures.law import rate_by_strength
from ssc_cli.figures.style import Drawing, render
from ssc_cli.report import markdown
from ssc_cli.report.claims.rule import NEAR_CHANCE
from ssc_cli.report.claims.statements import SEPARATED
from ssc_cli.report.result_folder import if_run
from ssc_cli.report.studies.folders import Folders
from ssc_cli.results.axes import case_name, setting_name
from ssc_cli.results.names import method_label
from ssc_cli.theory.accuracy import expected_rate, signal_to_noise

_PAPERS, _SIZES, _FACES = "The paper's model", "Other sizes", "The faces"
_FAR, _CLOSE, _INTERSECTING = "Random subspaces, far apart", "Close random subspaces", "Intersecting subspaces"
_KINDS = {
    "synth-advice": _PAPERS,
    "synth-law-random": _FAR,
    "synth-law-sizes": _SIZES,
    "synth-law-intersecting": _INTERSECTING,
    "yaleb-advice": _FACES,
}
_ALL_BUT_PERFECT = 0.97
_PURSUITS = ["mp", "omp", "damped-mp", "GOMP"]
_FORMULA = """\
The *purity* q is the fraction of the graph's weight that lies within the true clusters. The *degree* k is how many \
equal edges a point's edges are worth. If incorrect edges were independent noise, a known result on spiked random \
matrices (Baik, Ben Arous and Péché) would give this, with Z standard normal and no fitted constant:

    s = √k · (Lq − 1)/(L − 1),    CCR ≈ E[ Φ(Z + √(L·(s² − 1)₊))^(L − 1) ]

Below s = 1 it predicts chance. It is a heuristic and no theorem, and it needs the true clusters."""


def cases(studies: Folders) -> pd.DataFrame:
    """A row for each setting of each method on each kind of data, with its means, `theta` and the `formula`'s CCR."""
    found = [rows for study in _KINDS for rows in _cases(studies, study)]
    return pd.concat(found, ignore_index=True) if found else pd.DataFrame(columns=["kind"])


@if_run
def _cases(studies: Folders, study: str) -> Iterator[pd.DataFrame]:
    sweep = studies[study].table(f"{study.partition('-')[0]}_sweep", "purity", "chance")
    settings = list(sweep.hyperparameters)
    summaries = {metric: sweep.summarise(metric) for metric in ("purity", "degree", "ccr", "chance")}
    means = {metric: summary["mean"] for metric, summary in summaries.items()}
    rows = summaries["ccr"][[*sweep.case, "method", *settings]].assign(**means)
    rows["setting"] = [setting_name(row) for _, row in rows[settings].iterrows()]
    rows["clusters"] = (1 / rows["chance"]).round()
    rows["theta"] = signal_to_noise(rows["purity"], rows["degree"], rows["clusters"])
    rows["formula"] = expected_rate(rows["theta"], rows["clusters"])
    rows["kind"] = _KINDS[study]
    if _KINDS[study] == _FAR:
        rows.loc[rows["affinity"] > SEPARATED[1], "kind"] = _CLOSE
    yield rows


def _telling(table: pd.DataFrame) -> pd.DataFrame:
    """Near chance and near 1, any formula would do well."""
    return table[(table["ccr"] > table["chance"] + NEAR_CHANCE) & (table["ccr"] < _ALL_BUT_PERFECT)]


def _baselines(table: pd.DataFrame) -> dict[str, float]:
    """The mean errors of simpler rules on the paper's model, in percentage points. Both are fitted to these cases."""
    rows = _telling(table[table["kind"] == _PAPERS])
    line = np.polynomial.Polynomial.fit(rows["purity"], rows["ccr"], 1)
    guesses = {"constant": rows["ccr"].median(), "purity": line(rows["purity"].to_numpy())}
    return {name: 100 * (guess - rows["ccr"]).abs().mean() for name, guess in guesses.items()}


def errors(table: pd.DataFrame, by: str = "kind") -> pd.DataFrame:
    """In percentage points."""
    telling = _telling(table)
    gaps = (100 * (telling["formula"] - telling["ccr"])).groupby(telling[by], sort=False)
    return gaps.agg(cases="size", error=lambda each: each.abs().mean(), bias="mean").sort_values("error")


def drawing(table: pd.DataFrame) -> Drawing | None:
    panels = {
        _PAPERS: table[table["kind"] == _PAPERS],
        "Intersecting, and\nclose random": table[table["kind"].isin([_INTERSECTING, _CLOSE])],
    }
    if _FACES in set(table["kind"]):
        faces = _most_people(table)
        panels[f"The faces of\n{faces['subjects'].iloc[0]:g} people"] = faces
    panels = {title: rows for title, rows in panels.items() if len(rows)}
    return partial(render, partial(rate_by_strength, panels=panels), "What sets the accuracy") if panels else None


def _most_people(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["subjects"] == table["subjects"].max()]


def headline(table: pd.DataFrame) -> Iterator[str]:
    if _PAPERS not in set(table["kind"]):
        return
    error, constant = errors(table)["error"], _baselines(table)["constant"]
    on_faces = f" On the faces it fails, by {error[_FACES]:.0f} pp on average." if _FACES in error else ""
    yield (
        "**Accuracy needs many edges, and not only correct ones.** On the paper's model, [a formula]"
        "(#what-sets-the-accuracy) of the graph's purity and degree gives it with a mean error of "
        f"{error[_PAPERS]:.0f} percentage points (pp) for {table['method'].nunique()} methods, where a constant "
        f"misses by {constant:.0f}.{on_faces}"
    )


def section(table: pd.DataFrame, figure: str) -> Iterator[str]:
    if _PAPERS not in set(table["kind"]):
        return
    yield from ["## What sets the accuracy?", _FORMULA, figure]
    yield from _what_it_explains(table[table["kind"] == _PAPERS])
    by_kind = errors(table)
    yield (
        "**Its limits.** The table gives the formula's CCR less the real one, in pp. It leaves out the cases within "
        f"{100 * NEAR_CHANCE:.0f} pp of chance or above {_ALL_BUT_PERFECT}."
    )
    shown = {"cases": by_kind["cases"], "mean error": by_kind["error"].map("{:.1f}".format)}
    shown["mean with its sign"] = by_kind["bias"].map("{:+.1f}".format).str.replace("-", "−")
    yield markdown.table(pd.DataFrame(shown).rename_axis("data").reset_index())
    by_method = errors(table[table["kind"] == _PAPERS], "method")["error"]
    least, most = (f"{by_method.iloc[end]:.1f} for {method_label(by_method.index[end])}" for end in (0, -1))
    baselines = _baselines(table)
    below = table[(table["kind"] == _PAPERS) & (table["theta"] < 1)]
    sentences = [
        f"On the paper's model, the error runs from {least} to {most}. The best constant misses by "
        f"{baselines['constant']:.0f} pp, and a straight line fitted to purity alone by {baselines['purity']:.0f}."
    ]
    if len(below):
        sentences.append(f"The threshold is not sharp: below s = 1, the real CCR reaches {below['ccr'].max():.2f}.")
    yield " ".join(sentences)
    if _FACES in by_kind.index:
        yield _on_faces(_most_people(table))


def _what_it_explains(table: pd.DataFrame) -> Iterator[str]:
    keys = ["affinity", "snr_db"]
    rows = table[(table[keys] == table[keys].min()).all(axis=1)]
    best = rows.loc[rows.groupby("method")["ccr"].idxmax()].set_index("method", drop=False)
    picks = rows[rows["method"] == "mp"].sort_values("m_max")
    by_theta = picks.loc[picks["theta"].idxmax()]
    mp, damped = best.loc["mp"], best.loc["damped-mp"]
    yield (
        "**Why a best number of iterations exists.** Each iteration adds degree and costs purity, so under heavy noise "
        "or on close subspaces the purest graph is too sparse to cluster well. At "
        f"{case_name(keys, rows[keys].iloc[0])}, MP's s peaks at {by_theta['m_max']:g} iterations, and its real CCR at "
        f"{mp['m_max']:g}. **Why damping wins there.** Damped MP's purity is {damped['purity']:.2f} against MP's "
        f"{mp['purity']:.2f}, and it keeps that over {damped['degree'] / mp['degree']:.1f} times the degree."
    )
    shown = pd.concat([picks.iloc[[0]], best.loc[["mp"]], picks.iloc[[-1]], best.loc[["damped-mp", "tsc"]]])
    shown = shown.drop_duplicates(["method", "setting"])
    texts = shown[["purity", "degree", "formula", "ccr"]].map("{:.2f}".format).rename(columns={"ccr": "real CCR"})
    texts["degree"] = shown["degree"].map("{:.0f}".format)
    texts.insert(0, "method", shown["method"].map(method_label) + ", " + shown["setting"])
    yield markdown.table(texts)


def _on_faces(faces: pd.DataFrame) -> str:
    worst = faces.loc[(faces["formula"] - faces["ccr"]).idxmax()]
    best = faces.loc[faces.groupby("method")["ccr"].idxmax()].set_index("method")
    mp, damped = best.loc["mp"], best.loc["damped-mp"]
    is_foreseen = np.sign(damped["theta"] - mp["theta"]) == np.sign(damped["ccr"] - mp["ccr"])
    return (
        f"The faces' row pools several numbers of people. With {worst['subjects']:g}, as in the figure, the mean error "
        f"is {errors(faces)['error'].item():.0f} pp. There it gives {worst['formula']:.2f} to "
        f"{method_label(worst['method'])} ({worst['setting']}), which scores {worst['ccr']:.2f}. Incorrect edges there "
        "probably follow the light, and so are not independent. **The formula "
        f"{'agrees' if is_foreseen else 'does not tell why'} {'that ' if is_foreseen else ''}damping "
        f"{'loses' if damped['ccr'] < mp['ccr'] else 'wins'} on faces.** When tuned, damped MP has s = "
        f"{damped['theta']:.2f} and purity {damped['purity']:.2f}, and MP has {mp['theta']:.2f} and {mp['purity']:.2f}."
    )


def details(table: pd.DataFrame) -> Iterator[str]:
    if _FACES not in set(table["kind"]):
        return
    faces = _most_people(table)
    pursuits = faces[faces["method"].isin(_PURSUITS)]
    ranks = {name: pursuits[name].corr(pursuits["ccr"], "spearman") for name in ("purity", "theta")}
    yield "## The formula on the faces"
    yield (
        f"Over {len(pursuits)} settings of the pursuits, the CCR's rank correlation is {ranks['purity']:.2f} with "
        f"purity alone, and {ranks['theta']:.2f} with s."
    ).replace(" -0", " −0")
