"""Ways to look at the same points. Most are linear maps, which keep a union of subspaces one."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from ssc_cli.core.arrays import Floats, leading_axes, row_norms, unit_rows

_MAX_RANK = 500
_AXES_PER_CLUSTER = 6  # Many clusters raise the rank past that.
_FAINTEST = 1e-7  # of the strongest direction; anything less is rounding error
_MOST_WHITENED = 0.9  # of the rank. Reaching all of it would take a ridge of zero.
_LOG_RIDGES = (-700, 30)  # From near the least float64 to far above any squared strength.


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
        """The points in this view, at unit length."""
        moved = points.directions[:, : len(self.scales)] * self.scales
        if self.height:
            heights = np.full(len(moved), self.height)
            moved = np.column_stack([moved * points.lengths - self.centre, heights])
        else:
            moved -= self.centre
        return unit_rows(moved) * (points.lengths > 0)  # A zero point is nobody's neighbour in any view.


class PrincipalAxes:
    """The principal axes of the unit points, from which every view is made."""

    def __init__(self, given: Floats, clusters: int, rooted: bool = False) -> None:
        """`rooted` takes the square root of every value first."""
        self.given = given
        self.rooted = rooted
        points = self._values(given)
        wanted = max(_MAX_RANK, _AXES_PER_CLUSTER * clusters)
        strengths, axes = leading_axes(unit_rows(points), min(wanted, *points.shape))
        self.rank = max(int(np.sum(strengths > _FAINTEST * strengths[0])), 1)
        self._strengths = np.maximum(strengths[: self.rank], 1e-150)  # Even zero points must be safe to divide by.
        self._axes = axes[:, : self.rank]
        self.peak = np.abs(points).max() or 1.0
        self.points = self.coordinates(given)

        self.plain = View("plain", np.ones(self.rank))
        # Directions that all clusters share, such as lighting, shrink to the average and stop dominating.
        average = np.sqrt(len(points) / min(points.shape))
        self.levelled = View("levelled", 1 / np.maximum(self._strengths, average))
        self.centred = View("centred", self.plain.scales, self.points.directions.mean(axis=0))

    def _values(self, given: Floats) -> Floats:
        if self.rooted:
            return np.copysign(np.sqrt(np.abs(given)), given)
        return given

    def coordinates(self, given: Floats) -> Coordinates:
        points = self._values(given)
        directions = unit_rows(points) @ self._axes
        lengths = row_norms(points / self.peak)
        return Coordinates(directions, lengths[:, None])

    def fixed_views(self) -> list[View]:
        """Those that do not depend on the number of clusters."""
        placed = self.points.directions * self.points.lengths
        spread = float(np.sqrt(placed.var(axis=0).sum()))
        euclidean = View("Euclidean", self.plain.scales, placed.mean(axis=0), height=2 * spread or 1.0)
        return [self.plain, self.levelled, self.centred, euclidean]

    def whitened(self, dimensions: Iterable[int]) -> list[View]:
        """U·diag(s/√(s² + λ)), with λ set so that Σ s²/(s² + λ) is each of these effective dimensions."""
        squares = self._strengths**2

        def surplus(log_ridge: float, dimension: float) -> float:
            return float(np.sum(squares / (squares + np.exp(log_ridge)))) - dimension

        views = []
        for dimension in dict.fromkeys(min(each, _MOST_WHITENED * self.rank) for each in dimensions):
            ridge = np.exp(brentq(surplus, *_LOG_RIDGES, args=(dimension,)))
            views.append(View(f"whitened to {dimension:.4g}", (squares + ridge) ** -0.5))
        return views

    def truncated(self, ranks: Iterable[int]) -> list[View]:
        """The first so many columns of U."""
        kept = dict.fromkeys(min(rank, self.rank) for rank in ranks)
        return [View(f"rank {rank}", 1 / self._strengths[:rank]) for rank in kept]
