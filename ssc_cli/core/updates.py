"""What each method does with a pick. An instance holds the state of one block of points."""

from abc import ABC, abstractmethod

import numpy as np

from ssc_cli.core.arrays import Floats, row_norms


class Update(ABC):
    repeats = False  # Whether a point may be picked again.

    def __init__(self, points: Floats, steps: int, fraction: float) -> None:
        self.residuals = points
        self._steps, self._fraction = steps, fraction
        self._coefficients: list[Floats] = []

    @abstractmethod
    def take(self, atoms: Floats, norms: Floats, correlations: Floats) -> Floats:
        """Use each row's picked point, given with its length and rᵀy (0 where the row has stopped).

        Returns (rows, k): how much of each of the last k picks was taken out of the residual.
        `atoms` is scratch space.
        """

    def coefficients(self) -> Floats:
        """(rows, picks so far), in the order of picking."""
        return np.column_stack(self._coefficients)


class Matching(Update):
    """Table I, left, with the signed correlation. A `fraction` below 1 damps each update."""

    repeats = True

    def take(self, atoms: Floats, norms: Floats, correlations: Floats) -> Floats:
        amounts = self._fraction * correlations / norms**2
        atoms *= amounts[:, None]
        self.residuals -= atoms
        self._coefficients.append(amounts)
        return amounts[:, None]


class Orthogonal(Update):
    """Table I, right. Gram-Schmidt stands in for the pseudo-inverse, so no system is ever solved."""

    def __init__(self, points: Floats, steps: int, fraction: float) -> None:
        super().__init__(points, steps, fraction)
        self._size = 0
        self._basis = np.empty((steps, *points.shape))  # Orthogonal, but not scaled to unit length.
        self._inverse_squares = np.zeros((len(points), steps))
        self._recipes = np.zeros((len(points), steps, steps))  # Each basis vector in terms of the picks.
        self._solution = np.zeros((len(points), steps))

    def take(self, atoms: Floats, norms: Floats, correlations: Floats) -> Floats:
        m = self._size
        basis, direction = self._basis[:m].transpose(1, 0, 2), self._basis[m]
        direction[:] = atoms
        recipe = self._recipes[:, m, : m + 1]
        recipe[:, m] = 1
        moving, squares = correlations != 0, norms**2
        for _ in range(2 if m else 0):
            overlaps = ((basis @ direction[:, :, None])[:, :, 0] * self._inverse_squares[:, :m])[:, None]
            direction -= np.matmul(overlaps, basis, out=atoms[:, None])[:, 0]
            recipe[:, :m] -= (overlaps @ self._recipes[:, :m, :m])[:, 0]
            squares = np.vecdot(direction, direction)
            # One pass leaves the basis orthogonal unless most of an atom cancelled; two always do.
            if not (moving & (squares < 0.1 * norms**2)).any():
                break
        inverse = np.divide(1, squares, out=self._inverse_squares[:, m], where=moving & (squares > 1e-300))
        along = np.vecdot(self.residuals, direction) * inverse
        self.residuals -= np.multiply(direction, along[:, None], out=atoms)
        amounts = along[:, None] * recipe
        self._solution[:, : m + 1] += amounts
        self._size += 1
        return amounts

    def coefficients(self) -> Floats:
        return self._solution[:, : self._size]


class Thresholding(Update):
    """Heckel and Bölcskei's TSC on unit points: the residual stays the point; a pick weighs exp(-2·angle)."""

    def take(self, atoms: Floats, norms: Floats, correlations: Floats) -> Floats:
        # The chord gives small angles accurately, where arccos does not.
        chords = row_norms(self.residuals - np.sign(correlations)[:, None] * atoms)
        self._coefficients.append(np.exp(-4 * np.arcsin(np.minimum(chords / 2, 1))) * (correlations != 0))
        return np.empty((len(atoms), 0))
