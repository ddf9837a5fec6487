"""The selection step of Table I, argmax_j |rᵀy_j|, which every method shares.

Scores are computed in float32, with a bound on their error. A winner whose lead exceeds twice the bound is
the float64 winner too; any other row is settled in float64. docs/performance.md derives the bounds.
"""

from collections.abc import Iterator

import numpy as np

from ssc_cli.core.arrays import Flags, Floats, Ints, row_norms
from ssc_cli.core.threads import map_blocks

TILE_COLUMNS = 2048  # A block's scores for this many points stay in cache between passes.
_TIE = 1 - 8 * np.finfo(np.float64).eps  # Scores this close differ only by the order of summation.
_UNDERFLOW = 1e-30  # Covers whatever float32 flushes to zero, given entries of at most 1.


class Dictionary:
    """The points to pick from, scaled by a power of two (which is exact) so that float32 can hold them."""

    def __init__(self, points: Floats, with_gram: bool) -> None:
        self.exponent = int(np.frexp(max(points.max(), -points.min()))[1])
        if -8 <= self.exponent <= 0:  # Already in range, as unit points are: spare the copy.
            self.exponent, self.points = 0, points
        else:
            self.points = np.ldexp(points, -self.exponent)
        self.norms = row_norms(self.points)
        self.rough = self.points.astype(np.float32)
        self.gram = _gram(self.rough) if with_gram else None
        self._longest = self.norms.max()

    def error_bound(self, roundings: int, length: Floats) -> Floats:
        """How far a float32 score can be off after so many roundings, for a vector of this length."""
        relative = np.expm1(1.01 * roundings * 2.0**-24)  # The 1% covers float64's own error.
        return relative * self._longest * length + _UNDERFLOW


def _gram(rough: Floats) -> Floats:
    gram = np.empty((len(rough), len(rough)), np.float32)
    bands = [slice(start, start + 512) for start in range(0, len(rough), 512)]
    list(map_blocks(lambda band: np.matmul(rough[band], rough.T, out=gram[band]), bands))
    return gram


class ProductScores:
    """Scores from a fresh matrix product at each step. Memory does not grow with N."""

    def __init__(self, dictionary: Dictionary, rows: Ints) -> None:
        self._dictionary = dictionary
        self._buffer = np.empty(len(rows) * min(TILE_COLUMNS, len(dictionary.points)), np.float32)

    def error_bound(self, residuals: Floats) -> Floats:
        return self._dictionary.error_bound(residuals.shape[1] + 2, row_norms(residuals))

    def tiles(self, residuals: Floats) -> Iterator[tuple[int, Floats]]:
        rough = residuals.astype(np.float32)
        for start in range(0, len(self._dictionary.rough), TILE_COLUMNS):
            atoms = self._dictionary.rough[start : start + TILE_COLUMNS]
            tile = self._buffer[: len(rough) * len(atoms)].reshape(len(rough), -1)
            yield start, np.abs(np.matmul(rough, atoms.T, out=tile), out=tile)

    def subtract(self, picks: Ints, amounts: Floats) -> None:
        """Nothing is carried from one step to the next."""


class GramScores:
    """Scores kept up to date from rows of the Gram matrix: taking a·y_j from r takes a·G[j] from them."""

    def __init__(self, dictionary: Dictionary, rows: Ints, depth: int) -> None:
        """`depth` is the most picks whose coefficients one step can change."""
        assert dictionary.gram is not None
        self._dictionary, self._gram = dictionary, dictionary.gram
        self._signed = self._gram[rows]
        self._buffer = np.empty_like(self._signed)
        self._picked = np.empty((depth, *self._signed.shape), np.float32)
        self._picked_norms = np.empty((depth, len(rows)))
        # The error follows the summed length of everything combined, not the length of what is left.
        self._length = dictionary.norms[rows]
        self._roundings = dictionary.points.shape[1] + 4

    def error_bound(self, residuals: Floats) -> Floats:
        return self._dictionary.error_bound(self._roundings, self._length)

    def tiles(self, residuals: Floats) -> Iterator[tuple[int, Floats]]:
        yield 0, np.abs(self._signed, out=self._buffer)

    def subtract(self, picks: Ints, amounts: Floats) -> None:
        """Each residual has lost these `amounts` of its latest picks, the newest of which is `picks`."""
        terms = amounts.shape[1]
        np.take(self._gram, picks, axis=0, out=self._picked[terms - 1], mode="clip")
        # A point too short for float32 can take a huge coefficient; the floor keeps the bound above it.
        self._picked_norms[terms - 1] = np.maximum(self._dictionary.norms[picks], 1e-15)
        self._length += np.vecdot(np.abs(amounts), self._picked_norms[:terms].T)
        self._roundings += 2
        rough = np.minimum(np.maximum(amounts, -1e20), 1e20).astype(np.float32)
        if terms == 1:
            np.einsum("ij,i->ij", self._picked[0], rough[:, 0], out=self._buffer)
        else:
            np.matmul(rough[:, None], self._picked[:terms].transpose(1, 0, 2), out=self._buffer[:, None])
        self._signed -= self._buffer


Scores = ProductScores | GramScores


def select(dictionary: Dictionary, scores: Scores, residuals: Floats, barred: Ints, active: Flags) -> Ints:
    """For each active row, the index j outside `barred[row]` with the largest |rᵀy_j|."""
    rows = np.arange(len(residuals))
    for start, tile in scores.tiles(residuals):
        cells, offsets = tile.ravel(), rows * tile.shape[1]
        inside = (barred >= start) & (barred < start + tile.shape[1])
        cells[(barred + (offsets - start)[:, None])[inside]] = 0
        # Non-negative floats sort as their bit patterns do, and integer argmax is the faster pass.
        bits = tile.view(np.int32)
        winner = bits.argmax(axis=1)
        top = cells[offsets + winner]
        cells[offsets + winner] = 0
        runner_up = cells[offsets + bits.argmax(axis=1)]
        if start == 0:
            picks, best, second = winner, top, runner_up
        else:
            second = np.maximum(np.maximum(second, runner_up), np.minimum(best, top))
            picks = np.where(top > best, winner + start, picks)
            best = np.maximum(best, top)
    (close,) = np.nonzero(active & (best - second <= 2 * scores.error_bound(residuals)))
    for first in range(0, len(close), 32):  # In batches, since each row costs N float64 scores.
        batch = close[first : first + 32]
        picks[batch] = _settle(dictionary.points, residuals[batch], barred[batch])
    return picks


def _settle(points: Floats, residuals: Floats, barred: Ints) -> Ints:
    """The float64 argmax, with a tie going to the lowest index."""
    scores = np.abs(residuals @ points.T)
    scores[np.arange(len(scores))[:, None], barred] = -1
    return (scores >= _TIE * scores.max(axis=1, keepdims=True)).argmax(axis=1)
