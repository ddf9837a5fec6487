"""Which figures a set of tables allows, each with its name, caption and inputs."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ssc_cli.core.coding.coder import Coder
from ssc_cli.core.coding.methods import METHODS
from ssc_cli.figures import benchmark, captions, curves, geometry, lemma, paper, sizes, sweeps, theorem
from ssc_cli.figures.spec import FigureSpec
from ssc_cli.results.axes import PAPERS_SIZE, SIZES, case_name, displayed_as, distinct_stems, plain, size_name
from ssc_cli.results.metrics import Metric, main_metrics, measured, metric_named
from ssc_cli.results.names import custom_methods, method_behind, method_label
from ssc_cli.results.schemas import SCHEMAS, UNTUNED
from ssc_cli.results.scores import Scores
from ssc_cli.results.table import Table, Tables, Tuning

_WAYS = {"fastest": "each at its fastest", "products": "both scored by matrix products"}  # of the cost
_RELEASED_STEMS = {("synth_ccr", "seconds"): "synth_times", ("yaleb_ccr", "seconds"): "yaleb_times"}
_MAX_PANELS = 5  # side by side
_MAX_SIZES = 3  # With more, only the figures across the sizes are drawn.
_MAX_LINES = 12  # More methods than this cannot be told apart.
_NO_ERROR_SHOWS = 0.9995  # CCR
_CCR = "The fraction of points in the correct cluster"
_UNTUNED = "The figures whose names have “tuned” in them show each method cross-validated."
_SDP = "The fraction of points whose neighbours so far are all correct (Definition 2.1)."
# The two figures about the selections: the stem of a file that is not the paper's, the subject, caption and metrics.
_ITERATIONS = (
    ("residuals", "Residuals", "The residual's mean length inside and outside its own subspace.", ("r_par", "r_perp")),
    (
        "deviation",
        "Angle of deviation and correct selections",
        "The residual's mean angle to its own subspace, and the fraction of selections from the correct cluster.",
        ("aod_deg", "p_correct"),
    ),
)
_ILLUSTRATIONS = {
    1: (
        "What condition (10) guards against",
        "One MP step on a slightly noisy point and on a very noisy one. The further the residual tilts out of its "
        "subspace, the likelier the next neighbour is incorrect.",
    ),
    2: (
        "Well-separated subspaces: MP keeps the smaller AoD",
        "Both methods select the same two correct neighbours. OMP removes all that lies in the subspace, so what is "
        "left points out of it.",
    ),
    3: (
        "Close subspaces: OMP keeps the smaller AoD",
        "Both methods start with an incorrect neighbour. They leave about as much inside the subspace, but OMP's joint "
        "projection undoes most of the part outside it.",
    ),
}
_BLIND_ANGLE = " The dotted line is the blind angle, which a random direction makes with a subspace."
_BEST_ONLY = (
    "Of each method's settings, only the best is drawn. It was chosen on these very trials, which flatters it beside "
    "a method that was not tuned."
)
_CHOSEN_EXAMPLE = " The example was chosen to show this; it is not evidence."


@dataclass(frozen=True)
class _Source:
    """One table to draw, and what else its figures may need."""

    name: str
    table: Table
    settings: Mapping[str, Any]  # its run's
    tables: Tables

    def curves(self, key: int | str, subject: str, description: str, x: str, ys: Any, *panels: str) -> FigureSpec:
        return sizes.curves(key, subject, description, self.name, self.table, x, ys, *panels)

    def of(self, table: Table) -> "_Source":
        return replace(self, table=table)

    def built_in(self, label: str) -> Coder | None:
        """The method's record, whatever name the run gave it."""
        return METHODS.get(method_behind(label, self.settings))

    def named(self, metric: Metric) -> tuple[str, str]:
        """The stem and the subject of a metric's figures."""
        if self.table.tuning is Tuning.NONE:
            return metric.stem, metric.subject
        return f"tuned_{metric.stem}" if metric.column != "ccr" else "tuned", f"{metric.subject}, cross-validated"


def figure_specs(tables: Tables, runs: Mapping[str, Mapping[str, Any]]) -> list[FigureSpec]:
    """The paper's figures in order, then the others. `runs` are the manifest's, which say if this is a study."""
    settings_of = {command: run.get("settings", {}) for command, run in runs.items()}
    tables = _with_each_form(tables, settings_of)
    found = []
    for name in (name for name in _FAMILIES if name in tables):
        command = SCHEMAS[name].command
        settings = settings_of.get(command, {})
        table, crowding = _uncrowded(tables[name], tables.get(UNTUNED.get(command, "")), settings)
        source = _Source(name, table, settings, tables)
        methods = tuple(dict.fromkeys([*settings.get("methods", ()), *table.rows.get("method", ())]))
        names = settings.get("display_names")
        with displayed_as(names):
            family = list(_of_each_size(source) if command == "synth" else _FAMILIES[name](source))
            untuned = ", ".join(map(method_label, table.untuned_methods))
            for spec in family:
                notice = _joined(spec.notice, crowding, untuned and f"Not tuned: {untuned}.")
                remark = _joined(spec.remark, *_remarks(source, spec, methods))
                is_spare = spec.points == 1 and any(each.metric == spec.metric and each.points > 1 for each in family)
                spec = replace(spec, notice=notice, remark=remark, is_spare=is_spare, study=_study(source))
                found.append(replace(spec, methods=methods, display_names=names))
    stems = distinct_stems(spec.stem for spec in found)
    found = [spec if stem == spec.stem else replace(spec, key=stem) for spec, stem in zip(found, stems, strict=True)]
    return sorted(found, key=lambda spec: spec.key if isinstance(spec.key, int) else np.inf)


def _with_each_form(tables: Tables, settings_of: Mapping[str, Mapping[str, Any]]) -> Tables:
    """The untuned scores get their times. The tuned ones are worked out again, since no file has their variances."""
    found = {name: table for name, table in tables.items() if name not in (f"{each}_tuned" for each in UNTUNED)}
    for command, name in UNTUNED.items():
        if scores := Scores.of(tables, command, settings_of.get(command, {})):
            found[name] = scores.untuned
            if scores.cross_validated or (scores.sweep and scores.has_sets):
                found[f"{command}_tuned"] = scores.tables(scores.tuning)[0]
    by_m_max = tables.get("synth_m_max")
    if by_m_max and by_m_max.swept and "synth_tuned" not in found and by_m_max.rows["trial"].nunique() > 1:
        found["synth_tuned"] = by_m_max.cross_validated()  # Earlier releases had no table of the whole sweep.
    return found


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def _remarks(source: _Source, spec: FigureSpec, methods: tuple[str, ...]) -> Iterator[str]:
    command = SCHEMAS[source.name].command
    if source.name == UNTUNED.get(command) and f"{command}_tuned" in source.tables:
        has_own_sweep = any(entry.get("sweep") for entry in source.settings.get("method_settings", {}).values())
        yield _UNTUNED * has_own_sweep
    if spec.metric == "seconds":
        yield captions.what_is_compiled(methods, source.settings)


def _of_each_size(source: _Source) -> Iterator[FigureSpec]:
    """The figures across the sizes, if there are several, and then each size's own if there are few."""
    table = source.table
    swept = table.swept
    for spec in _across_sizes(source) if swept else ():
        yield replace(spec, model=_model(table, source.settings))
    if swept and table.tuning is not Tuning.NONE:
        return
    if source.name == "synth_sweep":  # Its figures have a panel for each size.
        swept = []
    groups = list(table.groups(swept))
    for values, part in groups if len(groups) <= _MAX_SIZES else ():
        ending = "".join(sizes.file_ending(table.rows, *each) for each in zip(swept, values, strict=True))
        for spec in _FAMILIES[source.name](source.of(part)):
            model = _model(part, source.settings, table.rows if swept else None)
            yield replace(spec, key=spec.stem + ending if swept else spec.key, model=model)


def _across_sizes(source: _Source) -> Iterator[FigureSpec]:
    name, table = source.name, source.table
    own = custom_methods(table.methods, source.settings)
    if name == "synth_iterations" and measured(table.rows, "sdp"):
        yield from sizes.figure_specs(
            "sdp", "Points whose neighbours are all correct", name, sizes.last_iteration(table), "sdp", own
        )
    elif name in ("synth_ccr", "synth_tuned"):
        for metric in _drawn(table):
            yield from sizes.figure_specs(*source.named(metric), name, table, metric.column, own)


def _drawn(table: Table) -> list[Metric]:
    return main_metrics(measured(table.rows, *table.metrics))


def _model(table: Table, settings: Mapping[str, Any], among: pd.DataFrame | None = None) -> str | None:
    """The sizes that all these rows share, and whatever else is not the paper's. None for the paper's own model.

    `among` are the rows of all the sizes, if this is one of several.
    """
    fixed = {key: table.rows[key].iloc[0] for key in measured(table.rows, *table.sizes) if key not in table.swept}
    size = {key: value for key, value in fixed.items() if key in SIZES}
    words = [
        f"{settings[key]} {noun}"
        for key, noun, default in (("construction", "subspaces", "equiangular"), ("noise", "noise", "ball"))
        if settings.get(key, default) != default
    ]
    if settings.get("model"):
        given = [
            f"{key} {curves.shortened(str(value))}" for key, value in (settings.get("model_arguments") or {}).items()
        ]
        custom = [case_name([key], [curves.shortened(fixed[key])], among) for key in fixed if key not in SIZES]
        words += [f"the model “{settings['model']}”", *given, *custom]
    if size.items() <= PAPERS_SIZE.items() and not (words or among is not None or table.swept):
        return None
    return ", ".join(filter(None, [size_name(size), *words]))


def _uncrowded(table: Table, untuned: Table | None, settings: Mapping[str, Any]) -> tuple[Table, str]:
    """The rows to draw, and a notice if that is not all of them. A benchmark's figure has room for any number."""
    if untuned is None or len(untuned.methods) <= _MAX_LINES or "dataset" in untuned.rows:
        return table, ""
    means = untuned.rows.groupby("method")["ccr"].mean().fillna(0)
    best = means.groupby(lambda label: method_behind(label, settings)).idxmax()
    return (table, "") if len(best) == len(means) else (table.having("method", *best), _BEST_ONLY)


def _study(source: _Source) -> str | None:
    settings, table = source.settings, source.table
    if not settings.get("study"):
        return None
    # A sweep's other figures are at the one m_max of the run, which nothing else in them gives.
    has_one_m_max = "m_max" not in table.hyperparameters and table.tuning is Tuning.NONE
    is_named = settings.get("m_max_sweep") and settings.get("m_max") and has_one_m_max
    return f"“{settings['study']}”" + (f", at m_max {settings['m_max']}" if is_named else "")


def _synth_iterations(source: _Source) -> Iterator[FigureSpec]:
    table = source.table
    for (affinity,), part in table.groups(["affinity_requested"]):
        reached = plain(part.rows["affinity"].iloc[0], table.values("affinity"))
        for stem, subject, description, ys in _ITERATIONS:
            key = paper.number(source.name, affinity, *ys) or f"{stem}_affinity_{affinity}"
            if "aod_deg" in ys and "blind_angle" in part.rows:
                description += _BLIND_ANGLE
            yield source.of(part).curves(key, f"{subject} at affinity ρ = {reached}", description, "m", ys, "epsilon")
    if measured(table.rows, "sdp") and table.rows["affinity"].nunique() <= _MAX_PANELS:
        yield source.curves("sdp", "The subspace detection property", _SDP, "m", ["sdp"], "affinity", "epsilon")
    records = [source.built_in(method) for method in table.methods]
    if any(record and "step" in record.settings for record in records):
        draw = partial(curves.deviation_by_residual, table=_with_a_residual(source))
        description = "The pursuit runs from left to right. Lower is better."
        yield FigureSpec("damping", "Angle of deviation at equal residual length", description, source.name, draw)


def _with_a_residual(source: _Source) -> Table:
    """A user's pursuit always has one."""
    records = {method: source.built_in(method) for method in source.table.methods}
    return source.table.having("method", *(name for name, each in records.items() if not each or each.has_residual))


def _synth_aod(source: _Source) -> Iterator[FigureSpec]:
    table = _with_a_residual(source).rows
    last_picks = table.groupby("method", sort=False)["m"].max()
    alike = last_picks.index[last_picks == last_picks.iloc[0]][:_MAX_PANELS] if len(last_picks) else []
    rows = table[table["method"].isin(alike)]
    if len(rows):
        yield FigureSpec(
            "aod",
            f"Correct selections against the angle of deviation, at iteration {rows['m'].max():g}",
            "Points are binned by their AoD just before the last iteration.",
            source.name,
            partial(curves.correct_by_angle, table=rows),
            partial(captions.correct_by_angle, rows),
        )


def _synth_ccr(source: _Source) -> Iterator[FigureSpec]:
    name, table = source.name, source.table
    rows = table.rows
    if "affinity" not in rows or "epsilon" not in rows:
        yield from _by_case(source)
        return
    if rows["affinity"].nunique() > _MAX_PANELS and rows["epsilon"].nunique() > 1:
        yield FigureSpec(
            "heat_map",
            "Clustering error by affinity and noise",
            "Dark cells are clustered correctly.",
            name,
            partial(curves.error_heat_map, table=table),
            partial(captions.widest_gaps, table, ["ccr"], ["affinity", "epsilon"]),
        )
        if rows["affinity"].nunique() > 2 * _MAX_PANELS:
            return
    x = table.conditions[-1]
    noise = "SNR" if x == "snr_db" else "noise"
    for metric in _drawn(table):
        is_ccr = metric.column == "ccr"
        key = paper.number(name, None, metric.column) or _RELEASED_STEMS.get((name, metric.column))
        description = f"{_CCR if is_ccr else metric.subject}, with SNR = 10·log₁₀(1/ε²)."
        subject = f"{metric.subject} against {noise}"
        spec = source.curves(key or f"{metric.stem}_by_noise", subject, description, x, [metric.column], "affinity")
        yield replace(spec, draw=partial(spec.draw, is_whole_range=is_ccr))  # type: ignore[call-arg]
    apart = table.where(rows["affinity_requested"].between(*paper.SEPARATED))
    if measured(apart.rows, "ccr"):
        # The zoom leaves out the levels at which nothing is left to see.
        lowest = apart.rows.groupby(["epsilon", "affinity", "method"])["ccr"].mean().groupby("epsilon").min()
        visible = lowest.index[lowest < _NO_ERROR_SHOWS]
        zoom = apart.where(apart.rows["epsilon"] >= visible.min()) if len(visible) > 2 else apart
        subject = f"{metric_named('ccr').subject} against {noise}, for ρ ≤ 0.5"
        key = paper.number(name, paper.SEPARATED, "ccr")
        yield source.of(zoom).curves(key, subject, "Zoomed to where errors remain.", x, ["ccr"], "affinity")


def _by_case(source: _Source) -> Iterator[FigureSpec]:
    """Each metric against the noise, or else against whatever the table has."""
    table = source.table
    for metric in _drawn(table):
        stem, subject = source.named(metric)
        if not table.conditions:
            draw = partial(curves.method_dots, table=table, metric=metric.column)
            yield FigureSpec(f"{stem}_by_method", subject, "", source.name, draw, metric=metric.column, points=1)
            continue
        *panels, x = table.conditions
        key = f"{stem}_by_{x if x in ('affinity', 'subjects') else 'noise'}"
        yield source.curves(
            _RELEASED_STEMS.get((source.name, metric.column), key), subject, "", x, [metric.column], *panels
        )


def _synth_tau(source: _Source) -> Iterator[FigureSpec]:
    subject = f"{metric_named('ccr').subject} when every method stops at the residual length τ"
    panels = source.table.rows.filter(["affinity", "epsilon"])
    yield source.curves(source.name, subject, "Every τ sees the same data in a trial.", "tau", ["ccr"], *panels)


def _yaleb_iterations(source: _Source) -> Iterator[FigureSpec]:
    if set(paper.PAPER_SUBJECTS) <= set(source.table.values("subjects")):
        source = source.of(source.table.having("subjects", *paper.PAPER_SUBJECTS))
    for _, subject, description, ys in _ITERATIONS:
        description += captions.repeated_selections(source.table.rows) if "p_correct" in ys else ""
        number = paper.number(source.name, None, *ys)
        yield source.curves(number, f"{subject} on the faces", description, "m", ys, "subjects")


def _yaleb_ccr(source: _Source) -> Iterator[FigureSpec]:
    for metric in _drawn(source.table):
        key = paper.number(source.name, None, metric.column) or f"{metric.stem}_by_subjects"
        description = "The fraction of images given to the correct person. " if metric.column == "ccr" else ""
        description += "Trials that draw the same people count once."
        spec = source.curves(key, f"{metric.subject} on the faces", description, "subjects", [metric.column])
        yield spec
        if released := _RELEASED_STEMS.get((source.name, metric.column)):
            yield replace(spec, key=released)


def _m_max(source: _Source) -> Iterator[FigureSpec]:
    table = source.table
    if "snr_db" in table.rows and table.rows["snr_db"].nunique() > _MAX_PANELS:  # The report's map has every level.
        table = sizes.some_values(table, ["snr_db"])
    subject = f"{metric_named('ccr').subject} against the number of iterations"
    description = "Every m_max sees the same data in a trial."
    yield source.of(table).curves(source.name, subject, description, "m_max", ["ccr"], *table.conditions)


def _sweep(source: _Source) -> Iterator[FigureSpec]:
    return sweeps.figure_specs(source.name, source.table)


def _digits(source: _Source) -> Iterator[FigureSpec]:
    subject = "Correct clustering rate on the digits"
    description = "All ten classes; trials differ only in the order of the rows and the seed of k-means."
    draw = partial(curves.method_dots, table=source.table)
    yield FigureSpec("digits", subject, description, source.name, draw, partial(captions.best_and_worst, source.table))


def _benchmark(source: _Source) -> Iterator[FigureSpec]:
    table = source.table
    is_oracle = table.tuning is Tuning.ORACLE
    stem, name = ("benchmark_oracle", "benchmark_sweep") if is_oracle else (source.name, source.name)
    description = "Every method is given the true number of clusters."
    is_timed = "seconds" in table.metrics
    draw = partial(benchmark.accuracy_and_time, table=table)
    result = partial(captions.best_and_worst, table)
    yield FigureSpec(
        stem, "Accuracy" + " and time" * is_timed, description, name, draw, result, metric="seconds" * is_timed
    )
    for metric in _drawn(table):
        if metric.column not in ("ccr", "seconds"):
            draw = partial(benchmark.score_by_set, table=table, metric=metric.column)
            yield FigureSpec(f"{stem}_{metric.stem}", metric.subject, description, name, draw)


def _lemma_bounds(source: _Source) -> Iterator[FigureSpec]:
    if "lemma_samples" in source.tables:
        samples = source.tables["lemma_samples"].rows
        draw = partial(lemma.bounds_and_samples, bounds=source.table.rows, samples=samples)
        caption = "Lemma 3.1's bounds, inner products under random noise, and those under the worst noise."
        number = paper.number(source.name, None, "low", "high")
        result = partial(captions.samples_outside, samples)
        yield FigureSpec(number, "Bounds on the noisy inner product", caption, source.name, draw, result)


def _lemma_pair(source: _Source) -> Iterator[FigureSpec]:
    caption = "Both noise vectors have length ε and mirror each other (Lemma 4.1). Dashes are the noisy points."
    draw = partial(lemma.optimal_noise, pairs=source.table.rows)
    number = paper.number(source.name, None, "inner_product")
    yield FigureSpec(number, "The noise that moves an inner product most", caption, source.name, draw)


def _illustrations(source: _Source) -> Iterator[FigureSpec]:
    for example, (subject, caption) in _ILLUSTRATIONS.items():
        draw = partial(geometry.illustration, table=source.table.rows, number=example)
        yield FigureSpec(paper.number(source.name, example), subject, caption + _CHOSEN_EXAMPLE, source.name, draw)


def _theorem(source: _Source) -> Iterator[FigureSpec]:
    rows = source.table.rows
    yield FigureSpec(
        "theorem",
        "Selections that are correct, certified, and guaranteed by Theorem 3.2",
        "Random noise, and the corrected (9). A selection is undecided if (9) turns on an in-radius that is only "
        "enclosed.",
        source.name,
        partial(theorem.guaranteed_and_correct, table=rows),
        partial(captions.covered_selections, rows),
    )
    if measured(rows, "guaranteed_margin"):
        size = theorem.size_to_show(rows)
        yield FigureSpec(
            "guarantees",
            f"{theorem.bound_in(rows).subject}, at {theorem.size_name(size)}",
            "The theorem is the corrected one. It is undecided where it turns on an in-radius that is only enclosed.",
            source.name,
            partial(theorem.guarantees_by_noise, table=rows[rows["size"] == size]),
        )


def _cost(source: _Source) -> Iterator[FigureSpec]:
    source = source.of(source.table.with_rows(source.table.rows.replace({"scores": _WAYS})))
    description = "One thread, coding only. Where both are scored by products, the methods differ only in their update."
    yield source.curves("cost", "The cost of MP and OMP", description, "m_max", ["milliseconds"], "scores")


_FAMILIES: dict[str, Callable[[_Source], Iterator[FigureSpec]]] = {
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
    "synth_tuned": _by_case,
    "yaleb_tuned": _by_case,
    **dict.fromkeys(("synth_sweep", "yaleb_sweep", "benchmark_sweep"), _sweep),
    "benchmark": _benchmark,
    "benchmark_tuned": _benchmark,
    "digits_ccr": _digits,
    "theorem": _theorem,
    "cost": _cost,
}
