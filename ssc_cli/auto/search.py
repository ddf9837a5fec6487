"""Partition every candidate graph, keep the best, and refine it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ssc_cli.auto import candidates
from ssc_cli.auto.candidates import Candidate
from ssc_cli.auto.choice import Coder, rank_partitions
from ssc_cli.auto.views import Basis
from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.coding import Coding
from ssc_cli.core.methods import Method
from ssc_cli.core.neighbours import Advance, threshold
from ssc_cli.core.spectral import affinity_graph, graph_spectrum, relabel_by_size, spectral_labels
from ssc_cli.core.subspaces import FittedSubspace, best_subspace, fit_subspaces
from ssc_cli.core.threads import map_blocks
from ssc_cli.errors import RunError

# Called with a stage's name, how many more of its steps are done, and how many it has.
Progress = Callable[[str, int, int], None]
ROUGH = 1e-3  # A candidate's eigenvectors need be no finer.
_RESTARTS, _KMEANS_BUDGET = (6, 30), 2**18  # The fewest and most, and restarts x points x clusters in between.
_MAX_ROUNDS = 10
_SETTLED = 0.005  # of the points moved in a round
_PLACING_NEIGHBOURS = 10


@dataclass(frozen=True)
class Choice:
    basis: Basis
    winner: Candidate
    labels: Ints
    confidence: Floats
    scores: dict[str, float | None]  # None where a graph had no spectrum
    distortion: float
    reassigned: int
    subspaces: list[FittedSubspace] | None  # if the clusters were refined by them

    def code(self, points: Floats, advance: Advance, pool: int) -> Coding:
        """The points after the first `pool`, over those, in the winning view."""
        return threshold(self.winner.view.of(self.winner.basis.coordinates(points)), _PLACING_NEIGHBOURS, advance, pool)

    def place(self, points: Floats, voted: Ints) -> Ints:
        if self.subspaces is None:
            return voted
        return best_subspace(self.basis.plain.of(self.basis.coordinates(points)), self.subspaces, self.distortion)


def search(
    basis: Basis, settings: Method, k: int, seed: int, normalize: bool, kmeans_start: str, progress: Progress
) -> Choice:
    count, views = len(basis.given), candidates.views_for(basis, k)
    progress("sparse codes", 0, 2)
    pool = list(candidates.pursuits(basis, settings, normalize))
    progress("sparse codes", 1, 2)
    coders = [Coder(basis, view) for view in (basis.plain, basis.levelled)]
    progress("sparse codes", 1, 2)
    views += [] if coders[0].is_clean else candidates.root_views(basis, k)
    for own_basis, view in views:
        pool += candidates.neighbour_graphs(own_basis, view, candidates.neighbour_counts(settings, count / k))
        progress("graphs", 1, len(views))
    pool += [] if settings.m_max else candidates.dense_graphs(basis, range(k, 4 * k + 1))
    restarts = int(np.clip(_KMEANS_BUDGET // (count * k), *_RESTARTS))

    def partition(candidate: Candidate) -> Ints | RunError:
        try:
            spectrum = graph_spectrum(affinity_graph(candidate.coefficients()), k, ROUGH)
            return spectral_labels(spectrum, k, seed, kmeans_start, restarts)
        except RunError as error:
            return error
        finally:
            progress("partitions", 1, len(pool))

    outcomes = list(zip(pool, map_blocks(partition, pool), strict=True))
    solved = [(candidate, labels) for candidate, labels in outcomes if not isinstance(labels, RunError)]
    if not solved:
        raise RunError(str(outcomes[0][1]))
    ranking = rank_partitions([labels for _, labels in solved], coders)
    scores: dict[str, float | None] = dict.fromkeys(candidate.name for candidate in pool)
    scores.update({candidate.name: float(score) for (candidate, _), score in zip(solved, ranking.scores, strict=True)})
    winner, chosen = solved[ranking.scores.argmin()]
    # A subspace can be fitted only to clean points, or to more than it might have dimensions.
    refinable = coders[0].is_clean or np.median(np.bincount(chosen)) >= basis.rank
    refined = _reassign(coders[0], chosen) if refinable else ranking.vote(chosen)
    labels = relabel_by_size(refined)
    subspaces = fit_subspaces(coders[0].points, labels) if refinable else None
    moved = int(np.sum(refined != chosen))
    return Choice(basis, winner, labels, ranking.confidence(labels), scores, coders[0].distortion, moved, subspaces)


def _reassign(coder: Coder, labels: Ints) -> Ints:
    """Move points to their best subspace, until few move, for as long as the cost falls and no cluster empties."""
    cost = coder.cost(labels)
    for _ in range(_MAX_ROUNDS):
        moved = best_subspace(coder.points, fit_subspaces(coder.points, labels), coder.distortion, fitted_to=labels)
        if len(np.unique(moved)) <= labels.max() or (new_cost := coder.cost(moved)) >= cost:
            break
        labels, cost, share = moved, new_cost, np.mean(moved != labels)
        if share < _SETTLED:
            break
    return labels
