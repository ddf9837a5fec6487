"""What a coder returns: each point's picks and their weights."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.compiled import kernel


@dataclass(frozen=True)
class Coding:
    """Column m of each array describes pick m + 1."""

    picks: Ints  # (N, steps), -1 once a point has stopped
    weights: Floats  # (N, steps)
    residuals: Floats | None = None  # (N, steps, n), after each pick
    unconverged: int = 0  # points, of a convex method

    def matrix(self, pool: int | None = None) -> sparse.csr_matrix:
        """(N, N), or (N, pool); row i codes point i. The weights of a repeated pick add up."""
        count, room = len(self.picks), self.picks.size
        values, columns, starts = np.empty(room), np.empty(room, np.int32), np.zeros(count + 1, np.int64)
        _compress(np.ascontiguousarray(self.picks), np.ascontiguousarray(self.weights), values, columns, starts)
        matrix = sparse.csr_matrix((values[: starts[-1]], columns[: starts[-1]], starts), shape=(count, pool or count))
        matrix.has_canonical_format = True
        return matrix


@kernel
def _compress(picks: Ints, weights: Floats, values: Floats, columns: Ints, starts: Ints) -> None:
    """Fill the arrays of a CSR matrix. Counting the smaller picks sorts a row with no branch to mispredict."""
    for row in range(len(picks)):
        start = starts[row]
        for m in range(picks.shape[1]):
            values[start + m] = 0
        for m in range(picks.shape[1]):
            if picks[row, m] >= 0:
                place = start
                for k in range(picks.shape[1]):
                    place += picks[row, k] < picks[row, m]
                columns[place] = picks[row, m]
                values[place] += weights[row, m]
        kept = start
        for k in range(start, start + picks.shape[1]):
            columns[kept], values[kept] = columns[k], values[k]
            kept += values[k] != 0
        starts[row + 1] = kept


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
