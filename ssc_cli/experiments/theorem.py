"""Theorem 3.2 against what the pursuit really selects, over noise and affinity."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import fields
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ssc_cli.config.methods import ClusteringSettings
from ssc_cli.config.settings import (
    RANDOM_HAS_NO_AFFINITY,
    Affinities,
    Construction,
    Count,
    KeyProblem,
    Levels,
    Listed,
    Model,
    NotEmpty,
    Steps,
)
from ssc_cli.core.arrays import Flags, Floats, Ints
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.synthetic import Sample, affinity_reached, draw_noise
from ssc_cli.experiments.illustrations import illustration_rows
from ssc_cli.running.plan import GridPoint, Job, Outcome, Plan, Row, Task, grid, trial_rng
from ssc_cli.theory.adversary import COUNTEREXAMPLE_M_MAX, attacks, counterexample, most_exposed
from ssc_cli.theory.beyond import chances_of_no_mistake, covered_by_margin, expected_fraction, pursue_own_cluster
from ssc_cli.theory.geometry import ClusterGeometry, cluster_geometry
from ssc_cli.theory.theorem import (
    Audit,
    audit_selections,
    coherence_limit,
    condition_4,
    condition_5,
    condition_9,
    condition_9_tight,
    with_all_before,
)

_TARGETS = 2  # Points attacked in each trial. Each needs noise, and so a pursuit, of its own.


class TheoremSize(Model):
    name: Annotated[str, Field(pattern=r"^\w[\w -]*$", coerce_numbers_to_str=True)]
    ambient_dim: Count
    subspace_dim: Count
    subspaces: Annotated[Count, Field(ge=2)]
    points_per_subspace: Annotated[Count, Field(ge=2, le=5000)]
    m_max: Steps | None = None


class TheoremSettings(ClusteringSettings):
    command = "theorem-check"
    axes = (*ClusteringSettings.axes, "sizes", "affinity", "epsilon")
    sizes: Annotated[list[TheoremSize], Listed, NotEmpty]
    construction: Construction
    affinity: Affinities
    epsilon: Annotated[Levels, NotEmpty]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not set(self.methods) <= {"mp", "omp"}:
            raise KeyProblem("methods", "Theorem 3.2 is about mp and omp only")
        if any(method.affine for method in self.resolved_methods()):
            raise KeyProblem("affine", "Theorem 3.2 is about subspaces through the origin only")
        if len({size.name for size in self.sizes}) < len(self.sizes):
            raise KeyProblem("sizes", "each size needs its own name")
        for size in self.sizes:
            size.check_fit(self.construction, self.affinity)
        return self

    def unused_keys(self, by_flag: Collection[str]) -> Iterator[tuple[str, str]]:
        yield from super().unused_keys(by_flag)
        if self.construction == "random" and self.affinity:
            yield "affinity", RANDOM_HAS_NO_AFFINITY
        wanted = {own.m_max or self.m_max for own in self.method_settings.values()} | {self.m_max}
        key = "m_max" if self.m_max else "method_settings"
        for size in self.sizes:
            if size.m_max and wanted - {None, size.m_max} and key in by_flag:
                yield key, f"m_max has no effect on the size '{size.name}', which has its own."


def plan(settings: TheoremSettings) -> Plan:
    sizes = settings.sizes
    grid_points = []
    for size in sizes:
        affinities = size.affinities(settings.construction, settings.affinity)
        grid_points += grid(size=[size.model_dump()], affinity=affinities, trial=range(settings.trials))
    rows = len(settings.epsilon) * (4 + max(size.subspaces for size in sizes))
    steps = max(method.steps for method in settings.resolved_methods())
    floats = max(
        size.points * (max(size.m_max or steps, size.subspace_dim) * (size.ambient_dim + size.points)) for size in sizes
    )
    # The part that has no method checks the conditions.
    jobs = [Job(label, at={"epsilon": level}) for level in settings.epsilon for label in (*settings.methods, "")]
    tasks = [*(Task(grid_point, jobs) for grid_point in grid_points), Task({"examples": "fixed"})]
    alike = [text for size in sizes for text in size.coinciding(settings.construction, settings.affinity)]
    return Plan(settings, trial, settings, tasks, rows, 24 * floats, warnings=list(dict.fromkeys(alike)))


def trial(settings: TheoremSettings, grid_point: GridPoint, jobs: Sequence[Job]) -> Iterator[Outcome]:
    """One set of clean points, whose geometry is costly, under each level of noise."""
    if "examples" in grid_point:
        yield {"theorem_counterexample": _counterexample_rows(), "illustrations": illustration_rows()}
        return
    size = TheoremSize(**grid_point["size"])
    identity = (size.name, grid_point["affinity"], grid_point["trial"])
    rng = trial_rng(settings.seed, *identity)
    sample = size.draw_sample(rng, settings.construction, grid_point["affinity"])
    clean = sample.clean
    labels = sample.labels
    geometry = cluster_geometry(clean, labels, rng)
    noise_free = [_noise_free_row(sample, label, cluster) for label, cluster in enumerate(geometry)]
    reached = affinity_reached(settings.construction, grid_point["affinity"], size.subspace_dim)
    targets = most_exposed(clean, labels, _TARGETS)

    for job in jobs:
        epsilon = job.at["epsilon"]
        keys = {"size": size.name, "affinity": reached, "epsilon": epsilon}
        outcome: Outcome = {}
        if job.method:
            noisy = clean + draw_noise(trial_rng(settings.seed, *identity, epsilon), "ball", epsilon, clean.shape)
            method = settings.method_at(job.method, {"m_max": size.m_max} if size.m_max else {})
            row = keys | {"method": method.name, "trial": grid_point["trial"]}
            outcome["theorem"] = [row | _under_random_noise(sample, geometry, noisy, epsilon, method)]
            if epsilon > 0:
                outcome["theorem_adversarial"] = [row | _under_attack(sample, geometry, targets, epsilon, method)]
        else:
            outcome["theorem_conditions"] = [
                keys | {"trial": grid_point["trial"]} | facts | _first_iteration_conditions(cluster, epsilon)
                for cluster, facts in zip(geometry, noise_free, strict=True)
            ]
        yield {
            name: [row | {"affinity_requested": grid_point["affinity"]} for row in rows]
            for name, rows in outcome.items()
        }


def _first_iteration_conditions(cluster: ClusterGeometry, epsilon: float) -> Row:
    return {
        "condition_9": condition_9(cluster, epsilon).value,
        "condition_9_printed": condition_9(cluster, epsilon, printed=True).value,
        "condition_9_tight": condition_9_tight(cluster, epsilon).value,
    }


def _noise_free_row(sample: Sample, label: int, cluster: ClusterGeometry) -> Row:
    is_own = sample.labels == label
    return {
        "cluster": label,
        "coherence": cluster.coherence,
        "theta_deg": float(np.degrees(cluster.angle)),
        "inradius_low": cluster.inradius.low,
        "inradius_high": cluster.inradius.high,
        "inradius_exact": cluster.inradius.low == cluster.inradius.high,
        "condition_4": condition_4(cluster).value,
        "condition_5": condition_5(cluster, sample.clean[is_own], sample.clean[~is_own]).value,
    }


def _under_random_noise(
    sample: Sample, geometry: list[ClusterGeometry], noisy: Floats, epsilon: float, method: Method
) -> Row:
    audit = audit_selections(sample.clean, sample.labels, geometry, method.code(noisy, keep_residuals=True), epsilon)
    clusters = range(len(sample.bases))
    owns = [pursue_own_cluster(noisy, sample.labels, label, sample.bases, method) for label in clusters]
    # The points are in the order of their clusters, which are all of one size.
    within_margin = np.vstack([covered_by_margin(own, epsilon) for own in owns])
    at_least, at_most = np.hstack([chances_of_no_mistake(own, epsilon, len(own.length)) for own in owns])
    own_picks = np.vstack([own.winning_score > 0 for own in owns])
    expected_at_least, expected_at_most = expected_fraction(at_least, at_most, own_picks, method.tau)
    return _shares([audit], within_margin) | {
        "expected_at_least": expected_at_least,
        "expected_at_most": expected_at_most,
        "sdp": float((audit.correct | ~audit.made).all(axis=1).mean()),
        "sdp_at_least": float(at_least[:, -1].mean()),
        "sdp_at_most": float(at_most[:, -1].mean()),
        "sdp_margin": float((within_margin | ~audit.made).all(axis=1).mean()),
    }


def _under_attack(
    sample: Sample, geometry: list[ClusterGeometry], targets: Ints, epsilon: float, method: Method
) -> Row:
    """The prediction is left out, because it assumes that the outsiders are random."""
    audits = []
    within_margin = []
    for target in targets:
        label = sample.labels[target]
        place_in_cluster = np.count_nonzero(sample.labels[:target] == label)
        for noisy, coding in attacks(sample.clean, sample.labels, target, epsilon, method):
            audits.append(audit_selections(sample.clean, sample.labels, geometry, coding, epsilon, np.array([target])))
            own = pursue_own_cluster(noisy, sample.labels, label, sample.bases, method)
            within_margin.append(covered_by_margin(own, epsilon)[place_in_cluster])
    return _shares(audits, np.array(within_margin))


def _shares(audits: list[Audit], within_margin: Flags) -> Row:
    stacked = {field.name: np.vstack([getattr(each, field.name) for each in audits]) for field in fields(Audit)}
    audit = Audit(**stacked)
    made = int(audit.made.sum())
    counted = {
        "correct": audit.correct,
        "guaranteed": audit.guaranteed,
        "undecided": audit.undecided,
        "guaranteed_stepwise": audit.stepwise,
        "guaranteed_printed": audit.printed,
        "guaranteed_tight": audit.tight,
        "certified": audit.certified,
        "guaranteed_margin": within_margin,
        "right_so_far": with_all_before(audit.correct),
    }
    return {
        "picks": made,
        **{name: int(flags.sum()) / max(made, 1) for name, flags in counted.items()},
        "violations": audit.violations,
        "violations_printed": int(np.sum(audit.printed & ~audit.correct)),
        "violations_tight": int(np.sum(audit.tight & ~audit.correct)),
        "violations_certified": int(np.sum(audit.certified & ~audit.correct)),
        "refutations_printed": audit.refutations,
        "violations_margin": int(np.sum(within_margin & ~audit.correct)),
    }


def _counterexample_rows() -> list[Row]:
    clean, noisy, labels, epsilon = counterexample()
    geometry = cluster_geometry(clean, labels, np.random.default_rng(0))
    mu = geometry[0].coherence
    radius = geometry[0].inradius.low
    scores = np.abs(noisy[1:] @ noisy[0])
    facts = {
        "epsilon": epsilon,
        "coherence": mu,
        "inradius": radius,
        "printed_limit": coherence_limit(mu, radius, epsilon, printed=True),
        "corrected_limit": coherence_limit(mu, radius, epsilon),
        "own_score": float(scores[labels[1:] == 0].max()),
        "outsider_score": float(scores[labels[1:] != 0].max()),
    }
    rows = []
    for name in ("mp", "omp"):
        coding = Method(name, COUNTEREXAMPLE_M_MAX).code(noisy, keep_residuals=True)
        audit = audit_selections(clean, labels, geometry, coding, epsilon)
        outcome = {"first_pick_correct": bool(audit.correct[0, 0]), "condition_10": bool(audit.condition_10[0].all())}
        rows.append({"method": name, **facts, **outcome})
    return rows
