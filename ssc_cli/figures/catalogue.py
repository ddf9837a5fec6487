"""Which figures a set of tables allows, each with its name, caption and inputs."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ssc_cli.figures import benchmark, captions, curves, geometry, lemma, sizes, theorem
from ssc_cli.figures.plate import Plate
from ssc_cli.results.axes import PAPERS_SIZE, SIZES, size_name, swept_sizes
from ssc_cli.results.names import method_behind, own_methods
from ssc_cli.results.statistics import at_best_setting, distinct_trials, with_landmarks
from ssc_cli.results.tables import SCHEMAS, Tables

PAPER_AFFINITIES = (0.02, 0.5, 0.86)
SCORES = {"fastest": "each at its fastest", "products": "both scored by matrix products"}  # of the cost
_PAPER_SUBJECTS = (3, 4, 5)
_MAX_PANELS = 5  # side by side
_MAX_SIZES = 3  # With more, only the figures across the sizes are drawn.
_MAX_LINES = 12  # More methods than this cannot be told apart.
_NO_ERROR_SHOWS = 0.9995  # CCR
_SDP = "The share of points whose picks so far are all right (Definition 2.1)."
# (subject, description, columns) of the two figures about the iterations
_ITERATIONS = (
    ("Residuals", "The residual's mean length inside and outside its own subspace.", ("r_par", "r_perp")),
    (
        "Angle of deviation and right picks",
        "The residual's mean angle to its own subspace, and the share of picks from the right cluster.",
        ("aod_deg", "p_correct"),
    ),
)
_ILLUSTRATIONS = {
    1: (
        "What condition (10) guards against",
        "One MP step on a slightly noisy point and on a very noisy one. The further the residual tilts out of its "
        "subspace, the likelier the next pick is wrong.",
    ),
    2: (
        "Well-separated subspaces: MP keeps the smaller AoD",
        "Both methods make the same two right picks. OMP removes all that lies in the subspace, so what is left "
        "points out of it.",
    ),
    3: (
        "Close subspaces: OMP keeps the smaller AoD",
        "Both methods start with a wrong pick. They leave about as much inside the subspace, but OMP's joint "
        "projection undoes most of the part outside it.",
    ),
}
_BLIND_ANGLE = " A random direction makes about the blind angle with a subspace."
_BEST_ONLY = (
    "Of each method's settings, only the best is drawn. It was chosen on these very trials, which flatters it beside "
    "a method that was not tuned."
)
_PICKED = " The example was picked to show this; it is not evidence."


def plates(tables: Tables, runs: Mapping[str, Mapping[str, Any]]) -> list[Plate]:
    """The paper's figures in order, then the others. `runs` are the manifest's, which say if this is a study."""
    tables = with_landmarks(tables, runs)
    found = []
    for name, family in _FAMILIES.items():
        if name not in tables:
            continue
        command = SCHEMAS[name][0]
        settings = runs.get(command, {}).get("settings", {})
        rows, remark = _uncrowded(tables[name], tables.get(f"{command}_ccr"), settings)
        methods = tuple(dict.fromkeys([*settings.get("methods", ()), *rows.get("method", ())]))
        if name.endswith(("_times", "benchmark")):
            remark = f"{remark} {captions.what_is_compiled(methods, settings)}"
        drawn = _of_each_size(name, rows, settings) if command == "synth" else family(name, tables | {name: rows})
        for plate in drawn:
            notice = f"{plate.notice} {remark}".strip()
            found.append(replace(plate, notice=notice, methods=methods, study=_study(name, settings)))
    return sorted(found, key=lambda plate: plate.key if isinstance(plate.key, int) else np.inf)


def _of_each_size(name: str, rows: pd.DataFrame, settings: Mapping[str, Any]) -> Iterator[Plate]:
    """The figures across the sizes, if there are several, and then each size's own if there are few."""
    swept = swept_sizes(rows)
    if swept:
        for plate in _across_sizes(name, rows, own_methods(rows["method"], settings)):
            yield replace(plate, model=_model(rows, settings))
    groups = list(rows.groupby(swept)) if swept else [((), rows)]
    for values, part in groups if len(groups) <= _MAX_SIZES else ():
        ending = "".join(f"_{key}_{value:g}" for key, value in zip(swept, values, strict=True))
        for plate in _FAMILIES[name](name, {name: part}):
            yield replace(
                plate, key=plate.stem + ending if swept else plate.key, model=_model(part, settings, bool(swept))
            )


def _across_sizes(name: str, rows: pd.DataFrame, own: list[str]) -> Iterator[Plate]:
    if name == "synth_ccr":
        yield from sizes.plates("ccr", "Correct clustering rate", name, rows, "ccr", own)
    elif name == "synth_iterations":
        last = rows[rows["m"] == rows.groupby("method")["m"].transform("max")]
        yield from sizes.plates("sdp", "Points whose picks are all right", name, last, "sdp", own)
    elif name == "synth_m_max" and rows["trial"].nunique() > 1:
        tuned = at_best_setting(rows, [*swept_sizes(rows), "affinity_requested", "epsilon", "method"], "m_max")
        yield from sizes.plates("tuned", "Correct clustering rate, each at its best m_max", name, tuned, "ccr", own)


def _model(rows: pd.DataFrame, settings: Mapping[str, Any], even_the_papers: bool = False) -> str | None:
    """The sizes that all these rows share, and whatever else is not the paper's. None for the paper's own model."""
    known = {key: rows[key].iloc[0] if key in rows else settings.get(key) for key in SIZES}
    swept = swept_sizes(rows)
    size = {key: value for key, value in known.items() if key not in swept and np.isscalar(value)}
    words = [
        f"{settings[key]} {noun}"
        for key, noun, papers in (("construction", "subspaces", "equiangular"), ("noise", "noise", "ball"))
        if settings.get(key, papers) != papers
    ]
    if size.items() <= PAPERS_SIZE.items() and not (words or even_the_papers or swept):
        return None
    return ", ".join(filter(None, [size_name(size), *words]))


def _uncrowded(rows: pd.DataFrame, rates: pd.DataFrame | None, settings: Mapping[str, Any]) -> tuple[pd.DataFrame, str]:
    """The rows to draw, and a notice if that is not all of them."""
    if rates is None or rates["method"].nunique() <= _MAX_LINES:
        return rows, ""
    means = rates.groupby("method")["ccr"].mean()
    best = means.groupby(lambda label: method_behind(label, settings)).idxmax()
    if len(best) == len(means):
        return rows, ""
    return rows[rows["method"].isin(best)], _BEST_ONLY


def _study(table: str, settings: Mapping[str, Any]) -> str | None:
    if not settings.get("study"):
        return None
    # A sweep's other figures are at the one m_max of the run, which nothing else in them gives.
    is_at_one = settings.get("m_max_sweep") and settings.get("m_max") and not table.endswith("_m_max")
    return f"“{settings['study']}”" + (f", at m_max {settings['m_max']}" if is_at_one else "")


def _curves(
    key: int | str,
    subject: str,
    description: str,
    name: str,
    rows: pd.DataFrame,
    x: str,
    ys: Sequence[str],
    *panels: str,
) -> Plate:
    """Means against `x`, with a panel for each value of `panels`."""
    draw = partial(curves.curve_grid, table=rows, x=x, ys=ys, panels=panels)
    return Plate(key, subject, description, name, draw, partial(captions.widest_gaps, rows, ys, [*panels, x]))


def _synth_iterations(name: str, tables: Tables) -> Iterator[Plate]:
    table = tables[name]
    for affinity, rows in table.groupby("affinity_requested"):
        keys: Sequence[int | str] = (f"residuals_affinity_{affinity}", f"deviation_affinity_{affinity}")
        if affinity in PAPER_AFFINITIES:
            keys = (6 + PAPER_AFFINITIES.index(affinity), 9 + PAPER_AFFINITIES.index(affinity))
        for key, (subject, description, ys) in zip(keys, _ITERATIONS, strict=True):
            where = f"{subject} at affinity ρ = {rows['affinity'].iloc[0]:.3g}"
            if "aod_deg" in ys and "blind_angle" in rows:
                description += _BLIND_ANGLE
            yield _curves(key, where, description, name, rows, "m", ys, "epsilon")
    if "sdp" in table and table["affinity"].nunique() <= _MAX_PANELS:
        yield _curves("sdp", "The subspace detection property", _SDP, name, table, "m", ["sdp"], "affinity", "epsilon")
    if "damped-mp" in set(table["method"]):
        draw = partial(curves.deviation_by_residual, table=table)
        description = "The pursuit runs from left to right. Lower is better."
        yield Plate("damping", "Angle of deviation at equal residual length", description, name, draw)


def _synth_aod(name: str, tables: Tables) -> Iterator[Plate]:
    table = tables[name]
    last_picks = table.groupby("method", sort=False)["m"].max().drop("tsc", errors="ignore")  # TSC has no residual.
    alike = last_picks.index[last_picks == last_picks.iloc[0]][:_MAX_PANELS] if len(last_picks) else []
    rows = table[table["method"].isin(alike)]
    if len(rows):
        yield Plate(
            "aod",
            f"Right picks against the angle of deviation, at pick {rows['m'].max():g}",
            "Points are binned by their AoD just before the last pick.",
            name,
            partial(curves.right_by_angle, table=rows),
            partial(captions.right_by_angle, rows),
        )


def _synth_ccr(name: str, tables: Tables) -> Iterator[Plate]:
    table = tables[name]
    if table["affinity"].nunique() > _MAX_PANELS and table["epsilon"].nunique() > 1:
        yield Plate(
            "heat_map",
            "Clustering error by affinity and noise",
            "Dark cells are clustered correctly.",
            name,
            partial(curves.error_heat_map, table=table),
            partial(captions.widest_gaps, table, ["ccr"], ["affinity", "epsilon"]),
        )
        if table["affinity"].nunique() > 2 * _MAX_PANELS:
            return
    x, noise = ("snr_db", "SNR") if np.isfinite(table["snr_db"]).all() else ("epsilon", "noise")
    subject = f"Correct clustering rate against {noise}"
    description = "The share of points in the right cluster, with SNR = 10·log₁₀(1/ε²)."
    whole_range = _curves(12, subject, description, name, table, x, ["ccr"], "affinity")
    yield replace(whole_range, draw=partial(whole_range.draw, shows_chance=True))  # type: ignore[call-arg]
    apart = table[table["affinity_requested"] <= 0.5]
    if len(apart):
        # The zoom leaves out the levels at which nothing is left to see.
        lowest = apart.groupby(["epsilon", "affinity", "method"])["ccr"].mean().groupby("epsilon").min()
        visible = lowest.index[lowest < _NO_ERROR_SHOWS]
        zoom = apart[apart["epsilon"] >= visible.min()] if len(visible) > 2 else apart
        yield _curves(
            13, f"{subject}, for ρ ≤ 0.5", "Zoomed to where errors remain.", name, zoom, x, ["ccr"], "affinity"
        )


def _synth_tau(name: str, tables: Tables) -> Iterator[Plate]:
    subject = "Correct clustering rate when every method stops at the residual length τ"
    description = "Every τ sees the same data in a trial."
    yield _curves(name, subject, description, name, tables[name], "tau", ["ccr"], "affinity", "epsilon")


def _yaleb_iterations(name: str, tables: Tables) -> Iterator[Plate]:
    table = distinct_trials(tables[name])
    has_paper_sizes = set(_PAPER_SUBJECTS) <= set(table["subjects"])
    rows = table[table["subjects"].isin(_PAPER_SUBJECTS)] if has_paper_sizes else table
    for key, (subject, description, ys) in zip((14, 15), _ITERATIONS, strict=True):
        remark = captions.repeated_picks(rows) if "p_correct" in ys else ""
        yield _curves(key, f"{subject} on the faces", description + remark, name, rows, "m", ys, "subjects")


def _yaleb_ccr(name: str, tables: Tables) -> Iterator[Plate]:
    description = "The share of images given to the right person. Trials that draw the same people count once."
    subject = "Correct clustering rate on the faces"
    yield _curves(16, subject, description, name, distinct_trials(tables[name]), "subjects", ["ccr"])


def _m_max(name: str, tables: Tables) -> Iterator[Plate]:
    rows = tables[name]
    panels = ["affinity", "snr_db"]
    if name == "yaleb_m_max":
        rows = distinct_trials(rows)
        panels = ["subjects"]
    elif rows["snr_db"].nunique() > _MAX_PANELS:  # The report's map has every level.
        rows = rows[rows["snr_db"].isin(sizes.evenly_spaced(sorted(rows["snr_db"].unique()), 4))]
    subject = "Correct clustering rate against the number of picks"
    yield _curves(name, subject, "Every m_max sees the same data in a trial.", name, rows, "m_max", ["ccr"], *panels)


def _digits(name: str, tables: Tables) -> Iterator[Plate]:
    yield Plate(
        "digits",
        "Correct clustering rate on the digits",
        "All ten classes; trials differ only in the order of the rows and the seed of k-means.",
        name,
        partial(curves.method_dots, table=tables[name]),
        partial(captions.best_and_worst, tables[name]),
    )


def _benchmark(name: str, tables: Tables) -> Iterator[Plate]:
    draw = partial(benchmark.accuracy_and_time, table=tables[name], times=tables.get("benchmark_times"))
    description = "Every method is given the true number of clusters."
    yield Plate(name, "Accuracy and time", description, name, draw, partial(captions.best_and_worst, tables[name]))


def _times(name: str, tables: Tables) -> Iterator[Plate]:
    rows = tables[name].assign(milliseconds=1000 * tables[name]["seconds"])
    x, *panels = ["subjects"] if "subjects" in rows else ["epsilon", "affinity"]
    yield _curves(name, "Time from points to labels", "One thread.", name, rows, x, ["milliseconds"], *panels)


def _lemma_bounds(name: str, tables: Tables) -> Iterator[Plate]:
    if "lemma_samples" in tables:
        draw = partial(lemma.bounds_and_samples, bounds=tables[name], samples=tables["lemma_samples"])
        caption = "Lemma 3.1's bounds, inner products under random noise, and those under the worst noise."
        yield Plate(
            4,
            "Bounds on the noisy inner product",
            caption,
            name,
            draw,
            partial(captions.samples_outside, tables["lemma_samples"]),
        )


def _lemma_pair(name: str, tables: Tables) -> Iterator[Plate]:
    caption = "Both noise vectors have length ε and mirror each other (Lemma 4.1). Dashes are the noisy points."
    yield Plate(
        5,
        "The noise that moves an inner product most",
        caption,
        name,
        partial(lemma.optimal_noise, pairs=tables[name]),
    )


def _illustrations(name: str, tables: Tables) -> Iterator[Plate]:
    for number, (subject, caption) in _ILLUSTRATIONS.items():
        yield Plate(
            number,
            subject,
            caption + _PICKED,
            name,
            partial(geometry.illustration, table=tables[name], number=number),
        )


def _theorem(name: str, tables: Tables) -> Iterator[Plate]:
    yield Plate(
        "theorem",
        "Picks that are right, certified, and guaranteed by Theorem 3.2",
        "Random noise, and the corrected (9). A pick is undecided if (9) turns on an in-radius that is only enclosed.",
        name,
        partial(theorem.guaranteed_and_correct, table=tables[name]),
        partial(captions.covered_picks, tables[name]),
    )
    if "guaranteed_margin" in tables[name]:
        size = theorem.size_to_show(tables[name])
        is_predicted = "expected_at_most" in tables[name]
        subject = "Right picks, predicted and found" if is_predicted else "Right picks and an older lower bound"
        yield Plate(
            "guarantees",
            f"{subject}, at {theorem.size_name(size)}",
            "A pick counts only together with all the earlier picks of its point. The theorem is the corrected one. It "
            "is undecided where it turns on an in-radius that we could only enclose.",
            name,
            partial(theorem.guarantees_by_noise, table=tables[name][tables[name]["size"] == size]),
        )


def _cost(name: str, tables: Tables) -> Iterator[Plate]:
    table = tables[name].assign(milliseconds=1000 * tables[name]["seconds"])
    table["scores"] = table["scores"].replace(SCORES)
    description = "One thread, coding only. Where both are scored by products, the methods differ only in their update."
    yield _curves("cost", "The cost of MP and OMP", description, name, table, "m_max", ["milliseconds"], "scores")


_FAMILIES: dict[str, Callable[[str, Tables], Iterator[Plate]]] = {
    "illustrations": _illustrations,
    "lemma_bounds": _lemma_bounds,
    "lemma_pair": _lemma_pair,
    "synth_iterations": _synth_iterations,
    "synth_ccr": _synth_ccr,
    "synth_aod": _synth_aod,
    "synth_m_max": _m_max,
    "synth_tau": _synth_tau,
    "yaleb_iterations": _yaleb_iterations,
    "yaleb_ccr": _yaleb_ccr,
    "yaleb_m_max": _m_max,
    "synth_times": _times,
    "yaleb_times": _times,
    "benchmark": _benchmark,
    "digits_ccr": _digits,
    "theorem": _theorem,
    "cost": _cost,
}
