"""Partition every candidate graph, keep the best, and refine it."""

from dataclasses import dataclass

import numpy as np

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.clustering.auto import candidates
from ssc_cli.core.clustering.auto.candidates import ROUGH_TOLERANCE, Candidate
from ssc_cli.core.clustering.auto.cost import CostModel
from ssc_cli.core.clustering.auto.ranking import rank_partitions
from ssc_cli.core.clustering.auto.views import PrincipalAxes
from ssc_cli.core.clustering.description import View
from ssc_cli.core.clustering.graph import affinity_graph
from ssc_cli.core.clustering.progress import Progress
from ssc_cli.core.clustering.spectral import graph_spectrum, relabel_by_size, spectral_labels
from ssc_cli.core.coding.lift import Lift
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.native.threads import map_blocks
from ssc_cli.core.subspaces import FittedSubspace, best_subspace, fit_subspaces
from ssc_cli.errors import RunError

_KMEANS_BUDGET = 2**18  # restarts x points x clusters, for each candidate
_FEWEST_RESTARTS = 6
_MOST_RESTARTS = 30
_MAX_ROUNDS = 10  # of reassignment
_SETTLED = 0.005  # of the points moved in a round


@dataclass(frozen=True)
class Choice:
    winner: Candidate
    labels: Ints
    confidence: Floats
    scores: dict[str, float | None]  # None where a graph had no spectrum
    plain: View
    distortion: float
    reassigned: int
    subspaces: list[FittedSubspace] | None  # in the plain view, if the clusters were refined by them
    lift: Lift | None = None  # what was done to the points before any view was taken

    @property
    def agreement(self) -> float:
        return float(self.confidence.mean())


def search(
    axes: PrincipalAxes, settings: Method, k: int, seed: int, normalize: bool, kmeans_start: str, progress: Progress
) -> Choice:
    progress("sparse codes", 0, 2)
    tried = candidates.pursuits(axes, settings, normalize)
    progress("sparse codes", 1, 2)
    plain = CostModel(axes, axes.plain)
    levelled = CostModel(axes, axes.levelled)
    progress("sparse codes", 1, 2)
    tried += _similarity_graphs(axes, settings, k, plain.is_clean, progress)

    solved, partitions = _partition_each(tried, len(axes.given), k, seed, kmeans_start, progress)
    ranking = rank_partitions(partitions, [plain, levelled])
    scores: dict[str, float | None] = dict.fromkeys(candidate.name for candidate in tried)
    for candidate, score in zip(solved, ranking.scores, strict=True):
        scores[candidate.name] = float(score)
    best = ranking.scores.argmin()
    chosen = partitions[best]

    # A subspace can be fitted only to clean points, or to more than it might have dimensions.
    can_fit_subspaces = plain.is_clean or np.median(np.bincount(chosen)) >= axes.rank
    refined = _reassign(plain, chosen) if can_fit_subspaces else ranking.vote(chosen)
    labels = relabel_by_size(refined)
    return Choice(
        plain=axes.plain,
        winner=solved[best],
        labels=labels,
        confidence=ranking.confidence(labels),
        scores=scores,
        distortion=plain.distortion,
        reassigned=int(np.sum(refined != chosen)),
        subspaces=fit_subspaces(plain.points, labels) if can_fit_subspaces else None,
    )


def _similarity_graphs(
    axes: PrincipalAxes, settings: Method, k: int, is_clean: bool, progress: Progress
) -> list[Candidate]:
    views = candidates.views_for(axes, k)
    if not is_clean:
        views += candidates.root_views(axes, k)
    counts = candidates.neighbour_counts(settings, len(axes.given) / k)
    found = []
    for own_axes, view in views:
        found += candidates.neighbour_graphs(own_axes, view, counts)
        progress("graphs", 1, len(views))
    if not settings.m_max:
        found += candidates.dense_graphs(axes, range(k, 4 * k + 1))
    return found


def _partition_each(
    tried: list[Candidate], count: int, k: int, seed: int, kmeans_start: str, progress: Progress
) -> tuple[list[Candidate], list[Ints]]:
    """The candidates whose eigenvectors could be found, and their partitions."""
    restarts = int(np.clip(_KMEANS_BUDGET // (count * k), _FEWEST_RESTARTS, _MOST_RESTARTS))

    def partition(candidate: Candidate) -> Ints | RunError:
        try:
            spectrum = graph_spectrum(affinity_graph(candidate.coefficients()), k, ROUGH_TOLERANCE)
            return spectral_labels(spectrum, k, seed, kmeans_start, restarts)
        except RunError as error:
            return error
        finally:
            progress("partitions", 1, len(tried))

    outcomes = map_blocks(partition, tried)
    solved = []
    partitions = []
    for candidate, outcome in zip(tried, outcomes, strict=True):
        if not isinstance(outcome, RunError):
            solved.append(candidate)
            partitions.append(outcome)
    if not solved:
        raise RunError(str(outcomes[0]))
    return solved, partitions


def _reassign(model: CostModel, labels: Ints) -> Ints:
    """Move points to their best subspace, until few move, for as long as the cost falls and no cluster empties."""
    cost = model.cost(labels)
    for _ in range(_MAX_ROUNDS):
        subspaces = fit_subspaces(model.points, labels)
        moved = best_subspace(model.points, subspaces, model.distortion, fitted_to=labels)
        if len(np.unique(moved)) <= labels.max():
            break
        new_cost = model.cost(moved)
        if new_cost >= cost:
            break
        has_settled = np.mean(moved != labels) < _SETTLED
        labels = moved
        cost = new_cost
        if has_settled:
            break
    return labels
