"""What a coder returns: each point's picks and their weights."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Floats, Ints


@dataclass(frozen=True)
class Coding:
    """Column m of each array describes pick m + 1."""

    picks: Ints  # (N, steps), -1 once a point has stopped
    weights: Floats  # (N, steps)
    residuals: Floats | None = None  # (N, steps, n), after each pick
    unconverged: int = 0  # points, of a convex method

    def matrix(self, pool: int | None = None) -> sparse.csr_matrix:
        """(N, N), or (N, pool); row i codes point i. The weights of a repeated pick add up."""
        count, steps = self.picks.shape
        index = np.int32 if self.picks.size < 2**31 else np.int64  # SciPy would check and convert any other.
        columns, values = self.picks.astype(index).ravel(), self.weights.flatten()
        stopped = np.flatnonzero(self.picks < 0)
        columns[stopped], values[stopped] = 0, 0
        starts = np.arange(count + 1, dtype=index) * steps
        matrix = sparse.csr_matrix((values, columns, starts), shape=(count, pool or count))
        matrix.sum_duplicates()
        if not matrix.data.all():
            matrix.eliminate_zeros()
        return matrix

    def lengthened(self, steps: int) -> "Coding":
        """With steps added in which every point has stopped, and so keeps its last residual."""
        if steps == self.picks.shape[1]:
            return self
        added = ((0, 0), (0, steps - self.picks.shape[1]))
        residuals = None if self.residuals is None else np.pad(self.residuals, (*added, (0, 0)), "edge")
        picks, weights = np.pad(self.picks, added, constant_values=-1), np.pad(self.weights, added)
        return Coding(picks, weights, residuals, self.unconverged)


def join(blocks: Sequence[Coding]) -> Coding:
    """Stack the picks and weights of blocks that may have stopped at different steps."""
    shape = sum(len(block.picks) for block in blocks), max(block.picks.shape[1] for block in blocks)
    picks, weights, start = np.full(shape, -1), np.zeros(shape), 0
    for block in blocks:
        size, steps = block.picks.shape
        picks[start : start + size, :steps], weights[start : start + size, :steps] = block.picks, block.weights
        start += size
    return Coding(picks, weights, unconverged=sum(block.unconverged for block in blocks))
