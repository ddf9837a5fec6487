"""The views that `auto` takes of the points."""

from collections.abc import Iterable
from copy import copy

import numpy as np
from scipy.optimize import brentq

from ssc_cli.core.arrays import Floats, Ints, leading_axes, unit_rows
from ssc_cli.core.clustering.description import Coordinates, Frame, View, signed_roots

_MAX_RANK = 500
_AXES_PER_CLUSTER = 6  # Many clusters raise the rank past that.
_FAINTEST = 1e-7  # of the strongest direction; anything less is rounding error
_MOST_WHITENED = 0.9  # of the rank. Reaching all of it would take a ridge of zero.
_LOG_RIDGES = (-700, 30)  # From near the least float64 to far above any squared strength.


class PrincipalAxes:
    """The principal axes of the unit points, from which every view is made."""

    def __init__(self, given: Floats, clusters: int, rooted: bool = False) -> None:
        """`rooted` takes the square root of every value first."""
        self.given = given
        points = signed_roots(given) if rooted else given
        wanted = max(_MAX_RANK, _AXES_PER_CLUSTER * clusters)
        strengths, axes = leading_axes(unit_rows(points), min(wanted, *points.shape))
        self.rank = max(int(np.sum(strengths > _FAINTEST * strengths[0])), 1)
        self._strengths = np.maximum(strengths[: self.rank], 1e-150)  # Even zero points must be safe to divide by.
        self.frame = Frame(axes[:, : self.rank], np.abs(points).max() or 1.0, rooted)
        self.points = self.frame.coordinates(given)

        self.plain = View("plain", self.frame, np.ones(self.rank))
        # Directions that all clusters share, such as lighting, shrink to the average and stop dominating.
        average = np.sqrt(len(points) / min(points.shape))
        self.levelled = View("levelled", self.frame, 1 / np.maximum(self._strengths, average))
        self.centred = View("centred", self.frame, self.plain.scales, self.points.directions.mean(axis=0))

    @property
    def count(self) -> int:
        return len(self.given)

    def sample(self, rows: Ints) -> "PrincipalAxes":
        """The same axes and views, with only these points."""
        sample = copy(self)
        sample.given = self.given[rows]
        sample.points = Coordinates(self.points.directions[rows], self.points.lengths[rows])
        return sample

    def fixed_views(self) -> list[View]:
        """Those that do not depend on the number of clusters."""
        placed = self.points.directions * self.points.lengths
        spread = float(np.sqrt(placed.var(axis=0).sum()))
        euclidean = View("Euclidean", self.frame, self.plain.scales, placed.mean(axis=0), height=2 * spread or 1.0)
        return [self.plain, self.levelled, self.centred, euclidean]

    def whitened(self, dimensions: Iterable[int]) -> list[View]:
        """U·diag(s/√(s² + λ)), with λ set so that Σ s²/(s² + λ) is each of these effective dimensions."""
        squares = self._strengths**2

        def surplus(log_ridge: float, dimension: float) -> float:
            return float(np.sum(squares / (squares + np.exp(log_ridge)))) - dimension

        views = []
        for dimension in dict.fromkeys(min(each, _MOST_WHITENED * self.rank) for each in dimensions):
            ridge = np.exp(brentq(surplus, *_LOG_RIDGES, args=(dimension,)))
            views.append(View(f"whitened to {dimension:.4g}", self.frame, (squares + ridge) ** -0.5))
        return views

    def truncated(self, ranks: Iterable[int]) -> list[View]:
        """For each rank, that many of the first columns of U."""
        kept = dict.fromkeys(min(rank, self.rank) for rank in ranks)
        return [View(f"rank {rank}", self.frame, 1 / self._strengths[:rank]) for rank in kept]
