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
        made = self.picks >= 0
        starts = np.arange(count + 1) * steps
        columns, values = (self.picks * made).astype(np.int32).ravel(), (self.weights * made).ravel()
        matrix = sparse.csr_matrix((values, columns, starts), shape=(count, pool or count))
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return matrix


def join(blocks: Sequence[Coding], least_steps: int = 0) -> Coding:
    """Stack blocks that may have stopped at different steps. A stopped point keeps its last residual."""
    steps = max(least_steps, *(block.picks.shape[1] for block in blocks))
    count = sum(len(block.picks) for block in blocks)
    picks, weights = np.full((count, steps), -1), np.zeros((count, steps))
    first = blocks[0].residuals
    residuals = None if first is None else np.empty((count, steps, first.shape[2]))
    start = 0
    for block in blocks:
        size, done = block.picks.shape
        rows = slice(start, start + size)
        picks[rows, :done], weights[rows, :done] = block.picks, block.weights
        if residuals is not None and block.residuals is not None:
            residuals[rows, :done], residuals[rows, done:] = block.residuals, block.residuals[:, -1:]
        start += size
    return Coding(picks, weights, residuals, sum(block.unconverged for block in blocks))
