"""Giving labels to points that were not clustered: the rest of a sample, and whatever `predict` is given.

Pickled estimators name `Placer`, `Refinement` and this module.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.clustering.description import Description
from ssc_cli.core.clustering.graph import within_cluster_fraction
from ssc_cli.core.clustering.outliers import ClusterShape, fit_to_own_cluster
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.coding.result import Advance, unwatched
from ssc_cli.core.subspaces import FittedSubspace, best_subspace

_PLACED_VALUES = 2**22  # at a time


@dataclass(frozen=True)
class Placement:
    labels: Ints
    confidence: Floats
    coefficients: sparse.csr_matrix  # (placed points, clustered points)
    unconverged: int = 0


@dataclass(frozen=True)
class Refinement:
    """The subspaces by which auto refined its clusters."""

    subspaces: list[FittedSubspace]
    distortion: float


@dataclass(frozen=True)
class Placer:
    method: Method
    for_coding: Description
    dictionary: Floats  # the clustered points, so described
    labels: Ints
    confidence: Floats
    for_fitting: Description  # for the two that follow
    shapes: list[ClusterShape]
    refinement: Refinement | None = None

    def place(self, points: Floats, rows: Ints, advance: Advance = unwatched) -> Iterator[Placement]:
        """These rows of the points, a block at a time."""
        at_once = max(_PLACED_VALUES // points.shape[1], len(self.dictionary))
        for start in range(0, len(rows), at_once):
            yield self._place_block(points[rows[start : start + at_once]], advance)

    def _place_block(self, points: Floats, advance: Advance) -> Placement:
        """Each point is coded over the clustered ones, and joins the cluster that holds most of its code."""
        known = len(self.dictionary)
        coding = self.method.code(np.vstack([self.dictionary, self.for_coding.of(points)]), advance, known)
        coefficients = coding.matrix(known)
        weights = abs(coefficients)
        fitted = self.for_fitting.of(points)
        if self.refinement:
            labels = best_subspace(fitted, self.refinement.subspaces, self.refinement.distortion)
        else:
            # Squared, or a code's many small weights would add up in favour of the largest cluster.
            energies = weights.power(2)
            membership = sparse.csr_matrix((np.ones(known), self.labels, np.arange(known + 1)))
            labels = np.asarray((energies @ membership).argmax(axis=1)).ravel()
        support = within_cluster_fraction(weights, labels, self.labels, self.confidence)
        confidence = support * fit_to_own_cluster(self.shapes, fitted, labels)
        return Placement(labels, confidence, coefficients, coding.unconverged)
