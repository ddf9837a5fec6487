"""How cheaply a partition describes the points. Flat clusters are cheap, so no true label is needed."""

import numpy as np
from scipy.special import entr

from ssc_cli.core.arrays import Floats, Ints, row_norms
from ssc_cli.core.clustering.auto.views import PrincipalAxes
from ssc_cli.core.clustering.description import View
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.subspaces import coding_rate

_NOISE_PICKS = 10  # What OMP leaves after so many is taken for noise.
_NOISE_FACTOR = 15  # δ² over the square of that residual
_COPY = 1e-20  # A point whose first pick leaves no larger a square is a copy, and says nothing about noise.
_DISTORTIONS = (1e-10, 1)  # the least and greatest δ²
NEARLY_CLEAN = 1e-3  # δ²
_FLOAT32_CONDITION = 2e4  # n/δ² bounds the condition of what a cost inverts. Up to this, float32 is precise enough.


class CostModel:
    """The cost of the points in one view under a partition, to a precision δ that follows their own noise."""

    def __init__(self, axes: PrincipalAxes, view: View) -> None:
        self.points = view.of(axes.points)
        picks = min(_NOISE_PICKS, max(axes.rank // 2, 1))
        self.distortion = float(np.clip(_NOISE_FACTOR * _squared_noise(self.points, picks), *_DISTORTIONS))
        self.is_clean = self.distortion < NEARLY_CLEAN
        if self.points.shape[1] / self.distortion < _FLOAT32_CONDITION:
            self.points = self.points.astype(np.float32)

    def cost(self, labels: Ints, overhead: float = 0) -> float:
        """Nats a point: the coding rate, and the cost of saying which cluster each point is in."""
        return coding_rate(self.points, labels, self.distortion, overhead) + entropy(np.bincount(labels))


def _squared_noise(points: Floats, picks: int) -> float:
    codings = Method("omp").code_each(points, [1, picks])
    after_one, after_all = (row_norms(points - coding.matrix() @ points) ** 2 for coding in codings)
    noisy = after_all[after_one > _COPY]
    return float(np.median(noisy)) if len(noisy) else 0.0


def entropy(counts: Ints) -> float:
    shares = counts[counts > 0] / counts.sum()
    return float(entr(shares).sum())
