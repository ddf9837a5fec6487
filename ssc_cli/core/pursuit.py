"""The loop of Table I, run on blocks of points at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import DENSE_BUDGET, Floats, Ints, row_norms
from ssc_cli.core.selection import Dictionary, GramScores, ProductScores, Scores, select
from ssc_cli.core.threads import map_blocks
from ssc_cli.core.updates import Orthogonal, Update

# A correlation below this share of ‖y_i‖‖y_j‖ is rounding error, and its pick would be a false edge.
ROUNDING = 1e-12
BLOCK_ROWS = 512
_CACHED_SCORES = 2**21

# Freeing one large block makes glibc keep its heap from then on. Otherwise it pages in each step's
# temporaries afresh, which is a third of the time at the paper's size.
np.empty(30 * 2**20, np.uint8)


@dataclass(frozen=True)
class Coding:
    """Column m of each array describes pick m + 1."""

    picks: Ints  # (N, steps), -1 once a point has stopped
    weights: Floats  # (N, steps)
    residuals: Floats | None  # (N, steps, n), after each pick

    def matrix(self) -> sparse.csr_matrix:
        """(N, N); row i codes point i. The weights of a repeated pick add up."""
        made = self.picks >= 0
        starts = np.concatenate([[0], np.cumsum(made.sum(axis=1))])
        matrix = sparse.csr_matrix((self.weights[made], self.picks[made], starts), shape=(len(made),) * 2)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return matrix


def pursue(
    points: Floats,
    rule: type[Update],
    m_max: int,
    tau: float = 0.0,
    fraction: float = 1.0,
    *,
    keep_residuals: bool = False,
    budget: int = DENSE_BUDGET,
    advance: Callable[[int], None] = lambda count: None,
) -> Coding:
    """Code every point over the others. `advance` is told how many points each finished block held."""
    count, dimension = points.shape
    steps = m_max if rule.repeats else min(m_max, max(count - 1, 1))
    if rule is Orthogonal:
        steps = min(steps, dimension)
    depth = steps if rule is Orthogonal else 1  # How many coefficients one step can change.
    # A step reads `depth` rows of the Gram matrix, which beats a product only while they are few.
    with_gram = 4 * count**2 <= budget and depth <= np.clip(dimension // 4, 1, 32)
    block_rows = _block_rows(count, dimension, depth, with_gram)
    dictionary = Dictionary(points, with_gram)
    threshold = np.ldexp(tau, -dictionary.exponent)

    def code(rows: Ints) -> Coding:
        update = rule(dictionary.points[rows], steps, fraction)
        scores = GramScores(dictionary, rows, depth) if with_gram else ProductScores(dictionary, rows)
        return _code_block(dictionary, rows, update, scores, steps, threshold, keep_residuals)

    blocks = []
    for block in map_blocks(code, np.array_split(np.arange(count), -(-count // block_rows))):
        blocks.append(block)
        advance(len(block.picks))
    return _join(blocks, m_max if keep_residuals else 0)


def _block_rows(count: int, dimension: int, depth: int, with_gram: bool) -> int:
    """Enough rows to hide Python's overhead, few enough to stay in cache. Independent of the thread count."""
    in_cache = max(_CACHED_SCORES // ((depth + 2) * count), 128) if with_gram else BLOCK_ROWS
    basis_fits = max(2**22 // (depth * dimension), 1)
    return min(BLOCK_ROWS, in_cache, basis_fits)


def _code_block(
    dictionary: Dictionary,
    rows: Ints,
    update: Update,
    scores: Scores,
    steps: int,
    tau: float,
    keep_residuals: bool,
) -> Coding:
    floor = ROUNDING * dictionary.norms[rows]
    active = floor > 0
    barred = rows[:, None]
    picks, history = [], []
    for m in range(1, steps + 1):
        if tau > 0:
            active &= row_norms(update.residuals) > tau
        pick = select(dictionary, scores, update.residuals, barred, active)
        atoms, norms = dictionary.points.take(pick, axis=0), dictionary.norms[pick]
        correlations = np.vecdot(update.residuals, atoms)
        active &= (np.abs(correlations) > floor * norms) & (norms > 0) & (pick != rows)
        amounts = update.take(atoms, np.where(active, norms, 1), correlations * active)
        picks.append(np.where(active, pick, -1))
        if keep_residuals:
            history.append(update.residuals * np.ldexp(1.0, dictionary.exponent))
        if m == steps or not active.any():
            break
        if not update.repeats:
            barred = np.column_stack([barred, pick])
        if amounts.size:
            scores.subtract(pick, amounts)
    return Coding(np.column_stack(picks), update.coefficients(), np.stack(history, 1) if history else None)


def _join(blocks: list[Coding], least_steps: int) -> Coding:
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
    return Coding(picks, weights, residuals)
