"""`auto` from start to end: how many clusters, which partition, and whether the origin is where the clusters meet."""

from dataclasses import replace

import numpy as np

from ssc_cli.core.arrays import Floats
from ssc_cli.core.clustering.auto import flats, signs
from ssc_cli.core.clustering.auto.candidates import neighbour_graphs
from ssc_cli.core.clustering.auto.contest import Task
from ssc_cli.core.clustering.auto.count import estimate_count
from ssc_cli.core.clustering.auto.islands import FEWEST_MEMBERS, Islands, find_islands
from ssc_cli.core.clustering.auto.search import Choice, search
from ssc_cli.core.clustering.auto.views import PrincipalAxes
from ssc_cli.core.clustering.eigengap import MAX_ESTIMATE, Estimate
from ssc_cli.core.clustering.presence import unless_one_cloud
from ssc_cli.core.clustering.progress import Progress
from ssc_cli.core.coding.lift import fit_lift
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.subspaces import DISTORTION


def choose(
    given: Floats, k: int | None, settings: Method, seed: int, normalize: bool, kmeans_start: str, progress: Progress
) -> tuple[Choice, Estimate | None]:
    lift = settings.lift_for(given)
    axes = PrincipalAxes(lift.of(given) if lift else given, k or MAX_ESTIMATE)
    progress("looking for gaps", 0, 1)
    islands = find_islands(given, axes.points.directions * axes.points.lengths, k, seed)
    if islands and islands.are_single_clouds:
        return _as_choice(islands, given), None if k else Estimate([(islands.count, 0.0)], "gaps", is_clear=True)

    estimate = None
    if k is None:
        estimate = _estimate(axes, seed, progress, is_lifted=lift is not None)
        estimate = unless_one_cloud(estimate, given, seed)
        k = estimate.clusters
        if islands and k < islands.count:
            estimate = Estimate([(k, estimate.ranked[0][1]), (islands.count, 0.0)], estimate.measure, is_clear=False)
    task = Task(k, seed, settings, normalize, kmeans_start, progress)
    choice = search(axes, task)
    if lift:
        return replace(choice, lift=lift), estimate
    choice = signs.reconsider(given, choice, task)
    return flats.reconsider(given, choice, task), estimate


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
