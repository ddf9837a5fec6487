"""Making affine subspaces linear, by adding one constant feature to the points."""

from dataclasses import dataclass

import numpy as np

from ssc_cli.core.arrays import Floats, row_norms


@dataclass(frozen=True)
class Lift:
    """Pickled estimators name this class and this module."""

    centre: Floats
    spread: float | Floats  # The points are measured in this, so that their own unit of length does not matter.
    height: float

    def of(self, points: Floats) -> Floats:
        """An all-zero row is taken to be empty, and stays zero."""
        lifted = np.column_stack([(points - self.centre) / self.spread, np.full(len(points), self.height)])
        lifted[~points.any(axis=1)] = 0
        return lifted


def fit_lift(points: Floats, height: float = 1.0, units: Floats | float = 1.0) -> Lift:
    """The greater the `height`, the more nearly the lifted points' angles follow their distances, in these `units`."""
    peak = np.abs(points).max() or 1.0
    scaled = points / peak  # Keeps the squares in range.
    centre = scaled.mean(axis=0)
    spread = float(np.sqrt(np.mean(row_norms((scaled - centre) / units) ** 2))) or 1.0
    return Lift(peak * centre, peak * spread * units, height)


def distance_from_origin(points: Floats) -> float:
    """Of the points' mean, in spreads. It is zero for centred data."""
    lift = fit_lift(points)
    return float(np.linalg.norm(lift.centre / lift.spread))
