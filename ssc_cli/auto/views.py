"""Ways to look at the same points. Most are linear maps, which keep a union of subspaces one."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from ssc_cli.core.arrays import Floats, leading_axes, row_norms, unit_rows

_MAX_RANK = 500
_FAINTEST = 1e-7  # of the strongest direction; anything less is rounding error


@dataclass(frozen=True)
class Coordinates:
    """Points as directions along the principal axes, and lengths."""

    directions: Floats  # (N, rank)
    lengths: Floats  # (N, 1)


@dataclass(frozen=True)
class View:
    name: str
    scales: Floats  # of the first so many axes
    centre: Floats | float = 0.0
    height: float = 0.0  # If given, points keep their lengths and are lifted by it, so that angles measure distance.

    def of(self, points: Coordinates) -> Floats:
        moved = points.directions[:, : len(self.scales)] * self.scales
        if self.height:
            moved = np.column_stack([moved * points.lengths - self.centre, np.full(len(moved), self.height)])
        else:
            moved -= self.centre
        return unit_rows(moved) * (points.lengths > 0)  # A zero point is nobody's neighbour in any view.


class Basis:
    """The principal axes of the unit points, from which every view is made."""

    def __init__(self, given: Floats, clusters: int, rooted: bool = False) -> None:
        """`rooted` takes the square root of every value first."""
        self.given, self.rooted = given, rooted
        points = self._values(given)
        strengths, axes = leading_axes(unit_rows(points), min(max(_MAX_RANK, 6 * clusters), *points.shape))
        self.rank = max(int(np.sum(strengths > _FAINTEST * strengths[0])), 1)
        self._strengths, self.axes = np.maximum(strengths[: self.rank], 1e-150), axes[:, : self.rank]
        self.peak = np.abs(points).max() or 1.0
        self.points = self.coordinates(given)
        self.plain = View("plain", np.ones(self.rank))
        # Directions that all clusters share, such as lighting, shrink to the average and stop dominating.
        average = np.sqrt(len(points) / min(points.shape))
        self.levelled = View("levelled", 1 / np.maximum(self._strengths, average))
        self.centred = View("centred", self.plain.scales, self.points.directions.mean(axis=0))

    def _values(self, given: Floats) -> Floats:
        return np.copysign(np.sqrt(np.abs(given)), given) if self.rooted else given

    def coordinates(self, given: Floats) -> Coordinates:
        points = self._values(given)
        return Coordinates(unit_rows(points) @ self.axes, row_norms(points / self.peak)[:, None])

    def fixed_views(self) -> list[View]:
        placed = self.points.directions * self.points.lengths
        spread = float(np.sqrt(placed.var(axis=0).sum()))
        return [
            self.plain,
            self.levelled,
            self.centred,
            View("Euclidean", self.plain.scales, placed.mean(axis=0), 2 * spread or 1.0),
        ]

    def whitened(self, dimensions: Iterable[int]) -> list[View]:
        """U·diag(s/√(s² + λ)), with λ set so that Σ s²/(s² + λ) is each of these effective dimensions."""
        squares, views = self._strengths**2, []

        def surplus(log_ridge: float, dimension: float) -> float:
            return float(np.sum(squares / (squares + np.exp(log_ridge)))) - dimension

        for dimension in dict.fromkeys(min(each, 0.9 * self.rank) for each in dimensions):
            ridge = np.exp(brentq(surplus, -700, 30, args=(dimension,)))
            views.append(View(f"whitened to {dimension:.4g}", (squares + ridge) ** -0.5))
        return views

    def cut(self, ranks: Iterable[int]) -> list[View]:
        """The first so many columns of U."""
        kept = dict.fromkeys(min(rank, self.rank) for rank in ranks)
        return [View(f"rank {rank}", 1 / self._strengths[:rank]) for rank in kept]
