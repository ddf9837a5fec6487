"""`auto` from start to end: how many clusters, which partition, and whether the origin is where the clusters meet."""

from dataclasses import replace
from itertools import compress

import numpy as np

from ssc_cli.core.arrays import Floats
from ssc_cli.core.clustering.auto import flats, rivalry, signs
from ssc_cli.core.clustering.auto.candidates import neighbour_graphs
from ssc_cli.core.clustering.auto.contest import Request
from ssc_cli.core.clustering.auto.count import estimate_count
from ssc_cli.core.clustering.auto.islands import FEWEST_MEMBERS, Islands, as_seen, find_islands
from ssc_cli.core.clustering.auto.rivalry import Rival, Standing
from ssc_cli.core.clustering.auto.search import Choice, search
from ssc_cli.core.clustering.auto.views import PrincipalAxes
from ssc_cli.core.clustering.eigengap import MAX_ESTIMATE, Estimate
from ssc_cli.core.clustering.presence import unless_one_cloud
from ssc_cli.core.clustering.progress import Progress
from ssc_cli.core.coding.lift import Lift, fit_lift
from ssc_cli.core.metrics import likeness
from ssc_cli.core.subspaces import DISTORTION

Answer = tuple[Choice, Estimate | None]  # The estimate is None if K was given.
_RIVAL_SAMPLE = 2000  # points. They are enough to show whether the search has a better answer than the gaps.


def choose(given: Floats, task: Request) -> Answer:
    axes, lift = _axes(given, task)
    on_axes = axes.points.directions * axes.points.lengths
    task.progress("looking for gaps", 0, 1)
    islands = None if task.gaps is False else find_islands(given, on_axes, task.k or None, task.seed)
    if islands is None:
        return _search(given, axes, lift, task)
    if not (islands.are_single_clouds or task.gaps):
        return _beside_the_gaps(_search(given, axes, lift, task), islands)
    by_gaps = _as_choice(islands, given)
    seen = as_seen(given, on_axes)
    count_by_gaps = None if task.k else _count_by_gaps(seen, islands, task)
    if task.gaps:
        return by_gaps, count_by_gaps

    rows = np.sort(np.random.default_rng(task.seed).permutation(len(given))[: max(_RIVAL_SAMPLE, 4 * task.k)])
    is_whole = len(rows) == len(given)
    rival_axes = (axes, lift) if is_whole else _axes(given[rows], task)
    searched, estimate = _search(given[rows], *rival_axes, task)
    if rivalry.are_the_same(islands.labels[rows], searched.labels):
        return by_gaps, count_by_gaps
    is_count_sure = estimate is None or estimate.is_clear or estimate.clusters == islands.count
    standing = rivalry.standing(seen[rows], islands.labels[rows], searched.labels, searched.agreement, is_count_sure)
    if standing is Standing.BETTER:
        of_all = (searched, estimate) if is_whole else _search(given, axes, lift, task)
        return _beside_the_gaps(of_all, islands)

    # The gaps win. A credible search has as much say in the confidence as they do.
    is_credible = standing is Standing.CREDIBLE
    confidence = by_gaps.confidence
    if is_credible:
        alike = likeness(islands.labels[rows], searched.labels)
        confidence = np.full(len(given), (1 + alike.mean()) / 2)
        confidence[rows] = (1 + alike) / 2
    rival = Rival(is_by_gaps=False, clusters=int(searched.labels.max()) + 1, is_credible=is_credible)
    return replace(by_gaps, confidence=confidence, rival=rival), count_by_gaps


def _count_by_gaps(points: Floats, islands: Islands, task: Request) -> Estimate:
    """The islands may be a few samples, each measured many times, that lie on still fewer subspaces."""
    counts = [islands.count]
    points = points / np.abs(points).max()  # Keeps the squares in range.
    clouds = [points[islands.labels == island] for island in range(islands.count)]
    spanned = rivalry.dimensions_spanned(clouds)
    if 2 < spanned < min(islands.count - 1, points.shape[1]):
        centres = np.array([cloud.mean(axis=0) for cloud in clouds])
        of_centres, _ = _search(centres, *_axes(centres, task), task)
        groups = [list(compress(clouds, of_centres.labels == label)) for label in np.unique(of_centres.labels)]
        if all(rivalry.dimensions_spanned(group) < min(spanned, len(group)) for group in groups):
            counts.append(len(groups))
    return Estimate([(count, 0.0) for count in counts], "gaps", is_clear=len(counts) == 1)


def _axes(given: Floats, task: Request) -> tuple[PrincipalAxes, Lift | None]:
    lift = task.settings.lift_for(given)
    return PrincipalAxes(lift.of(given) if lift else given, task.k or MAX_ESTIMATE), lift


def _search(given: Floats, axes: PrincipalAxes, lift: Lift | None, task: Request) -> Answer:
    estimate = None
    if not task.k:
        estimate = _estimate(axes, task.seed, task.progress, is_lifted=lift is not None)
        estimate = unless_one_cloud(estimate, given, task.seed)
        task = replace(task, k=estimate.clusters)
    choice = search(axes, task)
    if lift:
        return replace(choice, lift=lift), estimate
    choice = signs.reconsider(given, choice, task)
    return flats.reconsider(given, choice, task), estimate


def _beside_the_gaps(searched: Answer, islands: Islands) -> Answer:
    """The search's answer. The islands are its rival, unless it keeps them apart and finds clusters inside them."""
    choice, estimate = searched
    if rivalry.keeps_apart(islands.labels, choice.labels):
        return searched
    if estimate and estimate.clusters < islands.count:
        estimate = Estimate([estimate.ranked[0], (islands.count, 0.0)], estimate.measure, is_clear=False)
    return replace(choice, rival=Rival(is_by_gaps=True, clusters=islands.count, is_credible=True)), estimate


def _as_choice(islands: Islands, given: Floats) -> Choice:
    """With a graph of the nearest neighbours by distance, which the user is shown and which places new points."""
    lift = fit_lift(given, signs.SIGNED_HEIGHT, islands.units)
    axes = PrincipalAxes(lift.of(given), islands.count)
    (neighbours,) = neighbour_graphs(axes, axes.plain, [FEWEST_MEMBERS - 1])
    winner = replace(neighbours, name="groups with gaps between them")
    return Choice(
        winner=winner,
        labels=islands.labels,
        confidence=np.ones(len(given)),
        scores={winner.name: 0.0},
        plain=axes.plain,
        distortion=DISTORTION,
        reassigned=0,
        subspaces=None,
        lift=lift,
        has_gaps=True,
    )


def _estimate(axes: PrincipalAxes, seed: int, progress: Progress, is_lifted: bool) -> Estimate:
    estimate = estimate_count(axes, seed, progress)
    if estimate.is_clear or is_lifted or not signs.may_be_centred(axes.given):
        return estimate
    lifted = fit_lift(axes.given, signs.SIGNED_HEIGHT).of(axes.given)
    signed = estimate_count(PrincipalAxes(lifted, MAX_ESTIMATE), seed, progress)
    return signed if signed.is_clear else estimate
