"""What a coder returns: each point's selections and their weights."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Floats, Ints

Advance = Callable[[int], None]  # A coder calls it with the number of points in each block that it finishes.


def unwatched(count: int) -> None:
    """The `Advance` of a caller that shows no progress."""


@dataclass(frozen=True)
class Coding:
    """Column m of each array describes iteration m + 1."""

    selected: Ints  # (N, steps), -1 once a point has stopped
    weights: Floats  # (N, steps)
    residuals: Floats | None = None  # (N, steps, n), after each iteration
    unconverged: int = 0  # points, of a convex method
    whole: sparse.csr_matrix | None = None  # A user's code need not follow its selections, so it replaces `weights`.
    diagnostics: Mapping[str, int] = field(default_factory=dict)  # of a user's method; see plugins/diagnostics.py

    def matrix(self, dictionary_size: int | None = None) -> sparse.csr_matrix:
        """(N, N), or (N, dictionary_size); row i codes point i. The weights of a repeated selection add up."""
        if self.whole is not None:
            return self.whole
        count, steps = self.selected.shape
        index = np.int32 if self.selected.size < 2**31 else np.int64  # SciPy would check and convert any other.
        columns = self.selected.astype(index).ravel()
        values = self.weights.flatten()
        stopped = np.flatnonzero(self.selected < 0)
        columns[stopped] = 0
        values[stopped] = 0
        starts = np.arange(count + 1, dtype=index) * steps
        matrix = sparse.csr_matrix((values, columns, starts), shape=(count, dictionary_size or count))
        matrix.sum_duplicates()
        if not matrix.data.all():
            matrix.eliminate_zeros()
        return matrix

    def lengthened(self, steps: int) -> "Coding":
        """With steps added in which every point has stopped, and so keeps its last residual."""
        if steps == self.selected.shape[1]:
            return self
        added = ((0, 0), (0, steps - self.selected.shape[1]))
        selected = np.pad(self.selected, added, constant_values=-1)
        weights = np.pad(self.weights, added)
        residuals = None if self.residuals is None else np.pad(self.residuals, (*added, (0, 0)), "edge")
        return Coding(selected, weights, residuals, self.unconverged)


def join(blocks: Sequence[Coding]) -> Coding:
    """Stack the selections and weights of blocks that may have stopped at different steps."""
    steps = max(block.selected.shape[1] for block in blocks)
    blocks = [block.lengthened(steps) for block in blocks]
    selected = np.vstack([block.selected for block in blocks])
    weights = np.vstack([block.weights for block in blocks])
    return Coding(selected, weights, unconverged=sum(block.unconverged for block in blocks))


def unconverged_warning(count: int) -> str:
    return (
        f"{count:,} points did not converge, so their coefficients are approximate. A lower gamma is easier to solve."
    )
