"""Which figures a set of tables allows, each with its name, caption and inputs."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, count
from typing import Any

import numpy as np
import pandas as pd

from ssc_cli.figures import benchmark, captions, curves, geometry, lemma, paper, sizes, sweeps, theorem
from ssc_cli.figures.plate import Plate
from ssc_cli.results.axes import OWN_AXIS, PAPERS_SIZE, SIZES, cell_keys, cell_name, size_name, swept_axes
from ssc_cli.results.measures import Measure, drawn_scores, measured
from ssc_cli.results.names import method_behind, own_methods
from ssc_cli.results.statistics import distinct_trials
from ssc_cli.results.tables import SCHEMAS, Tables

_WAYS = {"fastest": "each at its fastest", "products": "both scored by matrix products"}  # of the cost
_MAX_PANELS = 5  # side by side
_LONGEST_STEM = 100  # letters. A file's name may have 255 bytes.
_MAX_SIZES = 3  # With more, only the figures across the sizes are drawn.
_MAX_LINES = 12  # More methods than this cannot be told apart.
_NO_ERROR_SHOWS = 0.9995  # CCR
_CCR = "The share of points in the right cluster"
_UNTUNED = "No method is tuned here. The figures whose names begin with “tuned” have each at its best."
_SDP = "The share of points whose picks so far are all right (Definition 2.1)."
# The two figures about the picks: the stem of a file that is not the paper's, the subject, caption and measures.
_ITERATIONS = (
    ("residuals", "Residuals", "The residual's mean length inside and outside its own subspace.", ("r_par", "r_perp")),
    (
        "deviation",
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
    found = []
    for name, family in _FAMILIES.items():
        if name not in tables:
            continue
        command = SCHEMAS[name].command
        settings = runs.get(command, {}).get("settings", {})
        rows, remark = _uncrowded(tables[name], tables.get(f"{command}_ccr"), settings)
        rows = rows if name.endswith("_times") else distinct_trials(rows)
        methods = tuple(dict.fromkeys([*settings.get("methods", ()), *rows.get("method", ())]))
        drawn = _of_each_size(name, rows, settings) if command == "synth" else family(name, tables | {name: rows})
        for plate in drawn:
            notices = [plate.notice, remark, _about_tuning(name, rows, tables, settings)]
            if name.endswith("_times") or plate.stem == "benchmark":
                notices.append(captions.what_is_compiled(methods, settings))
            notice = " ".join(filter(None, notices))
            found.append(replace(plate, notice=notice, methods=methods, study=_study(name, settings)))
    return sorted(_with_distinct_names(found), key=lambda plate: plate.key if isinstance(plate.key, int) else np.inf)


def _with_distinct_names(found: list[Plate]) -> Iterator[Plate]:
    """Users' keys may give two figures one name, or names that differ only in case, which some systems ignore."""
    taken = set()
    for plate in found:
        stem = plate.stem[:_LONGEST_STEM]
        names = chain([stem], (f"{stem}_{number}" for number in count(2)))
        name = next(name for name in names if name.casefold() not in taken)
        taken.add(name.casefold())
        yield plate if name == plate.stem else replace(plate, key=name)


def _about_tuning(name: str, rows: pd.DataFrame, tables: Tables, settings: Mapping[str, Any]) -> str:
    if name.endswith("_tuned"):
        return captions.what_is_tuned(rows)
    has_a_sweep = any(own.get("sweep") for own in settings.get("method_settings", {}).values())
    return _UNTUNED if has_a_sweep and name.endswith("_ccr") and name.replace("_ccr", "_tuned") in tables else ""


def _of_each_size(name: str, rows: pd.DataFrame, settings: Mapping[str, Any]) -> Iterator[Plate]:
    """The figures across the sizes, if there are several, and then each size's own if there are few."""
    swept = swept_axes(rows)
    if swept:
        for plate in _across_sizes(name, rows, own_methods(rows["method"], settings)):
            yield replace(plate, model=_model(rows, settings))
    if swept and name == "synth_tuned":
        return
    if name == "synth_sweep":  # Its figures have a panel for each size.
        swept = []
    groups = list(rows.groupby(swept)) if swept else [((), rows)]
    for values, part in groups if len(groups) <= _MAX_SIZES else ():
        ending = "".join(map(sizes.file_ending, swept, values))
        for plate in _FAMILIES[name](name, {name: part}):
            yield replace(
                plate, key=plate.stem + ending if swept else plate.key, model=_model(part, settings, bool(swept))
            )


def _across_sizes(name: str, rows: pd.DataFrame, own: list[str]) -> Iterator[Plate]:
    if name == "synth_ccr":
        for score in drawn_scores(rows):
            yield from sizes.plates(score.stem, score.subject, name, rows, score.column, own)
    elif name == "synth_iterations":
        last = rows[rows["m"] == rows.groupby("method")["m"].transform("max")]
        yield from sizes.plates("sdp", "Points whose picks are all right", name, last, "sdp", own)
    elif name == "synth_tuned":
        for score in drawn_scores(rows):
            yield from sizes.plates(*_as_tuned(score), name, rows, score.column, own)


def _model(rows: pd.DataFrame, settings: Mapping[str, Any], even_the_papers: bool = False) -> str | None:
    """The sizes that all these rows share, and whatever else is not the paper's. None for the paper's own model."""
    swept = swept_axes(rows)
    size = {key: rows[key].iloc[0] for key in measured(rows, *SIZES) if key not in swept}
    words = [
        f"{settings[key]} {noun}"
        for key, noun, papers in (("construction", "subspaces", "equiangular"), ("noise", "noise", "ball"))
        if settings.get(key, papers) != papers
    ]
    if settings.get("model"):
        given = [f"{key} {value}" for key, value in (settings.get("model_arguments") or {}).items()]
        own = [cell_name([key], rows[key][:1]) for key in rows if key.startswith(OWN_AXIS) and key not in swept]
        words += [f"the model “{settings['model']}”", *given, *own]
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
    is_at_one = (
        settings.get("m_max_sweep") and settings.get("m_max") and not table.endswith(("_m_max", "_sweep", "_tuned"))
    )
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
        for stem, subject, description, ys in _ITERATIONS:
            key = paper.number(name, f"ρ = {affinity}", *ys) or f"{stem}_affinity_{affinity}"
            where = f"{subject} at affinity ρ = {rows['affinity'].iloc[0]:.3g}"
            if "aod_deg" in ys and "blind_angle" in rows:
                description += _BLIND_ANGLE
            yield _curves(key, where, description, name, rows, "m", ys, "epsilon")
    if measured(table, "sdp") and table["affinity"].nunique() <= _MAX_PANELS:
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
    if "affinity" not in table or "epsilon" not in table:
        for score in drawn_scores(table):
            yield _across_cells(score.stem, score.subject, name, table, score.column)
        return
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
    (x,) = sizes.noise_axis(table)
    noise = "SNR" if x == "snr_db" else "noise"
    for score in drawn_scores(table):
        key = paper.number(name, "", score.column) or f"{score.stem}_by_noise"
        description = f"{_CCR if score.column == 'ccr' else score.subject}, with SNR = 10·log₁₀(1/ε²)."
        plate = _curves(
            key, f"{score.subject} against {noise}", description, name, table, x, [score.column], "affinity"
        )
        yield replace(plate, draw=partial(plate.draw, is_whole_range=score.column == "ccr"))  # type: ignore[call-arg]
    apart = table[table["affinity_requested"] <= 0.5]
    if len(apart):
        # The zoom leaves out the levels at which nothing is left to see.
        lowest = apart.groupby(["epsilon", "affinity", "method"])["ccr"].mean().groupby("epsilon").min()
        visible = lowest.index[lowest < _NO_ERROR_SHOWS]
        zoom = apart[apart["epsilon"] >= visible.min()] if len(visible) > 2 else apart
        subject = f"Correct clustering rate against {noise}, for ρ ≤ 0.5"
        key = paper.number(name, "ρ ≤ 0.5", "ccr")
        yield _curves(key, subject, "Zoomed to where errors remain.", name, zoom, x, ["ccr"], "affinity")


def _across_cells(stem: str, subject: str, name: str, rows: pd.DataFrame, value: str) -> Plate:
    """Against the noise, or else against whatever the table has."""
    axes = sizes.case_axes(rows)
    if not axes:
        return Plate(f"{stem}_by_method", subject, "", name, partial(curves.method_dots, table=rows, value=value))
    *panels, x = axes
    return _curves(
        f"{stem}_by_{x if x in ('affinity', 'subjects') else 'noise'}", subject, "", name, rows, x, [value], *panels
    )


def _tuned(name: str, tables: Tables) -> Iterator[Plate]:
    for score in drawn_scores(tables[name]):
        yield _across_cells(*_as_tuned(score), name, tables[name], score.column)


def _as_tuned(score: Measure) -> tuple[str, str]:
    """Its stem and its subject."""
    return f"tuned_{score.stem}".removesuffix("_ccr"), f"{score.subject}, each at its best"


def _synth_tau(name: str, tables: Tables) -> Iterator[Plate]:
    subject = "Correct clustering rate when every method stops at the residual length τ"
    description = "Every τ sees the same data in a trial."
    rows = tables[name]
    yield _curves(name, subject, description, name, rows, "tau", ["ccr"], *rows.filter(["affinity", "epsilon"]))


def _yaleb_iterations(name: str, tables: Tables) -> Iterator[Plate]:
    rows = tables[name]
    if set(paper.PAPER_SUBJECTS) <= set(rows["subjects"]):
        rows = rows[rows["subjects"].isin(paper.PAPER_SUBJECTS)]
    for _, subject, description, ys in _ITERATIONS:
        description += captions.repeated_picks(rows) if "p_correct" in ys else ""
        yield _curves(
            paper.number(name, "", *ys), f"{subject} on the faces", description, name, rows, "m", ys, "subjects"
        )


def _yaleb_ccr(name: str, tables: Tables) -> Iterator[Plate]:
    for score in drawn_scores(tables[name]):
        key = paper.number(name, "", score.column) or f"{score.stem}_by_subjects"
        description = "The share of images given to the right person. " if score.column == "ccr" else ""
        description += "Trials that draw the same people count once."
        yield _curves(key, f"{score.subject} on the faces", description, name, tables[name], "subjects", [score.column])


def _m_max(name: str, tables: Tables) -> Iterator[Plate]:
    rows = tables[name]
    if "snr_db" in rows and rows["snr_db"].nunique() > _MAX_PANELS:  # The report's map has every level.
        rows = rows[rows["snr_db"].isin(sizes.evenly_spaced(sorted(rows["snr_db"].unique()), 4))]
    subject = "Correct clustering rate against the number of picks"
    description = "Every m_max sees the same data in a trial."
    yield _curves(name, subject, description, name, rows, "m_max", ["ccr"], *cell_keys(rows))


def _sweep(name: str, tables: Tables) -> Iterator[Plate]:
    return sweeps.plates(name, tables[name])


def _digits(name: str, tables: Tables) -> Iterator[Plate]:
    subject = "Correct clustering rate on the digits"
    description = "All ten classes; trials differ only in the order of the rows and the seed of k-means."
    draw = partial(curves.method_dots, table=tables[name])
    yield Plate("digits", subject, description, name, draw, partial(captions.best_and_worst, tables[name]))


def _benchmark(name: str, tables: Tables) -> Iterator[Plate]:
    draw = partial(benchmark.accuracy_and_time, table=tables[name], times=tables.get("benchmark_times"))
    description = "Every method is given the true number of clusters."
    yield Plate(name, "Accuracy and time", description, name, draw, partial(captions.best_and_worst, tables[name]))
    for score in drawn_scores(tables[name].drop(columns="ccr")):
        draw = partial(benchmark.score_by_set, table=tables[name], value=score.column)
        yield Plate(f"{name}_{score.stem}", score.subject, description, name, draw)


def _times(name: str, tables: Tables) -> Iterator[Plate]:
    rows = tables[name]
    axes = list(rows.filter(["subjects", "epsilon", "affinity"]))
    if axes:
        yield _curves(
            name, "Time from points to labels", "One thread.", name, rows, axes[0], ["milliseconds"], *axes[1:]
        )


def _lemma_bounds(name: str, tables: Tables) -> Iterator[Plate]:
    if "lemma_samples" in tables:
        draw = partial(lemma.bounds_and_samples, bounds=tables[name], samples=tables["lemma_samples"])
        caption = "Lemma 3.1's bounds, inner products under random noise, and those under the worst noise."
        result = partial(captions.samples_outside, tables["lemma_samples"])
        yield Plate(
            paper.number(name, "", "low", "high"), "Bounds on the noisy inner product", caption, name, draw, result
        )


def _lemma_pair(name: str, tables: Tables) -> Iterator[Plate]:
    caption = "Both noise vectors have length ε and mirror each other (Lemma 4.1). Dashes are the noisy points."
    draw = partial(lemma.optimal_noise, pairs=tables[name])
    yield Plate(
        paper.number(name, "", "inner_product"), "The noise that moves an inner product most", caption, name, draw
    )


def _illustrations(name: str, tables: Tables) -> Iterator[Plate]:
    for example, (subject, caption) in _ILLUSTRATIONS.items():
        draw = partial(geometry.illustration, table=tables[name], number=example)
        yield Plate(paper.number(name, f"example {example}"), subject, caption + _PICKED, name, draw)


def _theorem(name: str, tables: Tables) -> Iterator[Plate]:
    yield Plate(
        "theorem",
        "Picks that are right, certified, and guaranteed by Theorem 3.2",
        "Random noise, and the corrected (9). A pick is undecided if (9) turns on an in-radius that is only enclosed.",
        name,
        partial(theorem.guaranteed_and_correct, table=tables[name]),
        partial(captions.covered_picks, tables[name]),
    )
    if measured(tables[name], "guaranteed_margin"):
        size = theorem.size_to_show(tables[name])
        yield Plate(
            "guarantees",
            f"{theorem.bound_in(tables[name]).subject}, at {theorem.size_name(size)}",
            "The theorem is the corrected one. It is undecided where it turns on an in-radius that is only enclosed.",
            name,
            partial(theorem.guarantees_by_noise, table=tables[name][tables[name]["size"] == size]),
        )


def _cost(name: str, tables: Tables) -> Iterator[Plate]:
    table = tables[name].replace({"scores": _WAYS})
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
    "synth_tuned": _tuned,
    "yaleb_tuned": _tuned,
    **dict.fromkeys(("synth_sweep", "yaleb_sweep", "benchmark_sweep"), _sweep),
    "synth_times": _times,
    "yaleb_times": _times,
    "benchmark": _benchmark,
    "digits_ccr": _digits,
    "theorem": _theorem,
    "cost": _cost,
}
