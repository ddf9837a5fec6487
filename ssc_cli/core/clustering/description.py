"""How a point as given becomes the point that a coder sees. New points are then described in the same way.

Pickled estimators name these classes and this module.
"""

from dataclasses import dataclass

import numpy as np

from ssc_cli.core.arrays import Floats, row_norms, unit_rows
from ssc_cli.core.coding.lift import Lift


@dataclass(frozen=True)
class Coordinates:
    """Points as directions along some axes, and lengths."""

    directions: Floats  # (N, rank)
    lengths: Floats  # (N, 1)


@dataclass(frozen=True)
class Frame:
    axes: Floats  # (n, rank)
    peak: float  # the unit of the lengths
    rooted: bool  # Take the square root of every value first.

    def coordinates(self, points: Floats) -> Coordinates:
        if self.rooted:
            points = signed_roots(points)
        directions = unit_rows(points) @ self.axes
        lengths = row_norms(points / self.peak)
        return Coordinates(directions, lengths[:, None])


def signed_roots(points: Floats) -> Floats:
    return np.copysign(np.sqrt(np.abs(points)), points)


@dataclass(frozen=True)
class View:
    """One of auto's ways to look at the points. Most are linear maps, which keep a union of subspaces one."""

    name: str
    frame: Frame
    scales: Floats  # one for each axis that it keeps, the strongest first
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


@dataclass(frozen=True)
class Description:
    lift: Lift | None = None
    view: View | None = None
    normalize: bool = True

    def of(self, points: Floats) -> Floats:
        if self.lift:
            points = self.lift.of(points)
        if self.view:
            return self.view.of(self.view.frame.coordinates(points))
        return unit_rows(points) if self.normalize else points
