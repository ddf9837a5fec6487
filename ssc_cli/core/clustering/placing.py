"""Giving labels to points that were not clustered, by coding them over those that were."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.clustering.auto.search import Choice
from ssc_cli.core.clustering.graph import affinity_graph, own_share
from ssc_cli.core.clustering.outcome import Clustering
from ssc_cli.core.clustering.progress import Progress
from ssc_cli.core.clustering.spectral import relabel_by_size
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.coding.result import Advance, unconverged_warning

_PLACED_VALUES = 2**22  # at a time


@dataclass(frozen=True)
class Placement:
    labels: Ints
    confidence: Floats
    coefficients: sparse.csr_matrix  # (placed points, clustered points)
    unconverged: int = 0


@dataclass(frozen=True)
class Placer:
    """The clustered points, and how they were coded."""

    points: Floats
    labels: Ints
    confidence: Floats
    method: Method
    normalize: bool
    choice: Choice | None  # auto's

    def place(self, new: Floats, advance: Advance) -> Placement:
        """Each new point joins the cluster that holds most of its code's weight."""
        known = len(self.points)
        both = self.method.prepare(np.vstack([self.points, new]), self.normalize and not self.choice, known)
        coding = (self.choice or self.method).code(both, advance, known)
        coefficients = coding.matrix(known)
        weights = abs(coefficients)
        membership = sparse.csr_matrix((np.ones(known), self.labels, np.arange(known + 1)))
        labels = np.asarray((weights @ membership).argmax(axis=1)).ravel()
        if self.choice:
            labels = self.choice.refine(both[known:], labels)
        confidence = own_share(weights, labels, self.labels, self.confidence)
        return Placement(labels, confidence, coefficients, coding.unconverged)


def place_the_rest(result: Clustering, placer: Placer, points: Floats, sampled: Ints, progress: Progress) -> Clustering:
    """The clustering of the `sampled` rows, extended to all of the points."""
    rest = np.setdiff1d(np.arange(len(points)), sampled)

    def advance(done: int) -> None:
        progress("placing the rest", done, len(rest))

    advance(0)
    parts = [Placement(result.labels, result.confidence, result.graph.coefficients)]
    at_once = max(_PLACED_VALUES // points.shape[1], len(sampled))
    for start in range(0, len(rest), at_once):
        parts.append(placer.place(points[rest[start : start + at_once]], advance))

    back_in_order = np.argsort(np.concatenate([sampled, rest]))
    labels = np.concatenate([part.labels for part in parts])[back_in_order]
    confidence = np.concatenate([part.confidence for part in parts])[back_in_order]
    rows = sparse.vstack([part.coefficients for part in parts], "csr")[back_in_order]
    coefficients = sparse.csr_matrix((rows.data, sampled[rows.indices], rows.indptr), shape=(len(points), len(points)))

    unconverged = sum(part.unconverged for part in parts)
    problems = list(result.problems)
    if unconverged:
        problems.append(f"In placing the rest, {unconverged_warning(unconverged)}")
    graph = replace(
        result.graph,
        coefficients=coefficients,
        affinity=affinity_graph(coefficients),
        unconverged=result.graph.unconverged + unconverged,
    )
    labels = relabel_by_size(labels)
    return replace(result, labels=labels, confidence=confidence, graph=graph, sampled=len(sampled), problems=problems)
