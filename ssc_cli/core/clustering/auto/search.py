"""Build the candidate graphs, keep the best partition, and refine it."""

from dataclasses import dataclass

import numpy as np

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.clustering.auto import candidates
from ssc_cli.core.clustering.auto.candidates import Candidate
from ssc_cli.core.clustering.auto.contest import Request, hold_contest
from ssc_cli.core.clustering.auto.cost import CostModel
from ssc_cli.core.clustering.auto.mending import Mender
from ssc_cli.core.clustering.auto.rivalry import Rival
from ssc_cli.core.clustering.auto.screening import shortlist
from ssc_cli.core.clustering.auto.views import PrincipalAxes
from ssc_cli.core.clustering.description import View
from ssc_cli.core.clustering.graph import affinity_graph
from ssc_cli.core.clustering.spectral import relabel_by_size
from ssc_cli.core.coding.lift import Lift
from ssc_cli.core.subspaces import FittedSubspace, best_subspace, fit_subspaces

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
    has_gaps: bool = False  # The clusters are islands, and not the search's.
    rival: Rival | None = None  # if the gaps and the search disagree

    @property
    def agreement(self) -> float:
        return float(self.confidence.mean())


def search(axes: PrincipalAxes, task: Request) -> Choice:
    task.progress("measuring the noise", 0, 1)
    plain = CostModel(axes, axes.plain)
    models = [plain, CostModel(axes, axes.levelled)]
    tried, dropped = _candidates(axes, task, plain.is_clean)

    solved, ranking = hold_contest(tried, models, task, dropped)
    scores: dict[str, float | None] = dict.fromkeys(candidate.name for candidate in tried)
    for candidate, score in zip(solved, ranking.scores, strict=True):
        scores[candidate.name] = float(score)
    best = int(ranking.scores.argmin())
    winner = solved[best]
    chosen = ranking.partitions[best]

    task.progress("refining the clusters", 0, 1)
    # A subspace can be fitted only to clean points, or to more than it might have dimensions.
    can_fit_subspaces = plain.is_clean or np.median(np.bincount(chosen)) >= axes.rank
    refined = chosen if can_fit_subspaces else ranking.vote(chosen)
    if not plain.is_swamped:
        graph = affinity_graph(winner.coefficients())
        refined = Mender(graph, models, ranking, task.seed).mend(refined)
    if can_fit_subspaces:
        refined = _reassign(plain, refined)
    labels = relabel_by_size(refined)
    return Choice(
        plain=axes.plain,
        winner=winner,
        labels=labels,
        confidence=ranking.confidence(labels),
        scores=scores,
        distortion=plain.distortion,
        reassigned=int(np.sum(refined != chosen)),
        subspaces=fit_subspaces(plain.points, labels) if can_fit_subspaces else None,
    )


def _candidates(axes: PrincipalAxes, task: Request, is_clean: bool) -> tuple[list[Candidate], int]:
    """Those that are given all the points, and how many graphs of neighbours are not."""
    views = candidates.views_for(axes, task.k)
    if not is_clean:
        views += candidates.root_views(axes, task.k)
    kept = shortlist(axes, views, task)
    found = []
    if kept.has_pursuits:
        task.progress("finding sparse codes", 0, 1)
        found += candidates.pursuits(axes, task.settings, task.normalize)
    counts = candidates.neighbour_counts(task.settings, axes.count / task.k)
    for custom_axes, view in kept.views:
        found += candidates.neighbour_graphs(custom_axes, view, counts)
        task.progress("finding neighbours", 1, len(kept.views))
    if not task.settings.m_max:
        found += candidates.dense_graphs(axes, range(task.k, 4 * task.k + 1))
    dropped_views = len(views) - len(kept.views)
    return found, dropped_views * len(counts)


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
