"""Extending the clustering of a sample to all of the points."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.clustering.graph import affinity_graph
from ssc_cli.core.clustering.outcome import Clustering
from ssc_cli.core.clustering.placing import Placement, Placer
from ssc_cli.core.clustering.progress import Progress
from ssc_cli.core.clustering.spectral import relabel_by_size
from ssc_cli.core.coding.result import unconverged_warning


def assign_the_rest(result: Clustering, points: Floats, sampled: Ints, progress: Progress) -> Clustering:
    """`result` is the clustering of the `sampled` rows."""
    assert result.placer is not None
    rest = np.setdiff1d(np.arange(len(points)), sampled)

    def advance(done: int) -> None:
        progress("assigning the rest", done, len(rest))

    advance(0)
    parts = [Placement(result.labels, result.confidence, result.graph.coefficients)]
    parts += result.placer.place(points, rest, advance)

    back_in_order = np.argsort(np.concatenate([sampled, rest]))
    labels = relabel_by_size(np.concatenate([part.labels for part in parts])[back_in_order])
    confidence = np.concatenate([part.confidence for part in parts])[back_in_order]
    rows = sparse.vstack([part.coefficients for part in parts], "csr")[back_in_order]
    coefficients = sparse.csr_matrix((rows.data, sampled[rows.indices], rows.indptr), shape=(len(points), len(points)))

    unconverged = sum(part.unconverged for part in parts)
    problems = list(result.problems)
    if unconverged:
        problems.append(f"In assigning the rest, {unconverged_warning(unconverged)}")
    graph = replace(
        result.graph,
        coefficients=coefficients,
        affinity=affinity_graph(coefficients),
        unconverged=result.graph.unconverged + unconverged,
    )
    placer = _renumbered(result.placer, labels[sampled])
    return replace(
        result,
        labels=labels,
        confidence=confidence,
        graph=graph,
        sampled=len(sampled),
        problems=problems,
        placer=placer,
    )


def _renumbered(placer: Placer, labels: Ints) -> Placer:
    """With the same clusters under these new `labels`, since the other points may change their order of size."""
    _, first_members = np.unique(labels, return_index=True)
    old_numbers = placer.labels[first_members]
    refinement = placer.refinement
    if refinement:
        refinement = replace(refinement, subspaces=[refinement.subspaces[old] for old in old_numbers])
    return replace(placer, labels=labels, shapes=[placer.shapes[old] for old in old_numbers], refinement=refinement)
