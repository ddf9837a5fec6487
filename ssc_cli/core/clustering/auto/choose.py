"""`auto` from start to end: how many clusters, which partition, and whether the origin is where the clusters meet."""

from dataclasses import replace

from ssc_cli.core.arrays import Floats
from ssc_cli.core.clustering.auto import flats, signs
from ssc_cli.core.clustering.auto.contest import Task
from ssc_cli.core.clustering.auto.count import estimate_count
from ssc_cli.core.clustering.auto.search import Choice, search
from ssc_cli.core.clustering.auto.views import PrincipalAxes
from ssc_cli.core.clustering.eigengap import MAX_ESTIMATE, Estimate
from ssc_cli.core.clustering.presence import unless_one_cloud
from ssc_cli.core.clustering.progress import Progress
from ssc_cli.core.coding.lift import fit_lift
from ssc_cli.core.coding.methods import Method


def choose(
    given: Floats, k: int | None, settings: Method, seed: int, normalize: bool, kmeans_start: str, progress: Progress
) -> tuple[Choice, Estimate | None]:
    lift = settings.lift_for(given)
    axes = PrincipalAxes(lift.of(given) if lift else given, k or MAX_ESTIMATE)
    estimate = None
    if k is None:
        estimate = _estimate(axes, seed, progress, is_lifted=lift is not None)
        estimate = unless_one_cloud(estimate, given, seed)
        k = estimate.clusters
    task = Task(k, seed, settings, normalize, kmeans_start, progress)
    choice = search(axes, task)
    if lift:
        return replace(choice, lift=lift), estimate
    choice = signs.reconsider(given, choice, task)
    return flats.reconsider(given, choice, task), estimate


def _estimate(axes: PrincipalAxes, seed: int, progress: Progress, is_lifted: bool) -> Estimate:
    estimate = estimate_count(axes, seed, progress)
    if estimate.is_clear or is_lifted or not signs.may_be_centred(axes.given):
        return estimate
    lifted = fit_lift(axes.given, signs.SIGNED_HEIGHT).of(axes.given)
    signed = estimate_count(PrincipalAxes(lifted, MAX_ESTIMATE), seed, progress)
    return signed if signed.is_clear else estimate
