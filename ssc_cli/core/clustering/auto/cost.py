"""How cheaply a partition describes the points. Flat clusters are cheap, so no true label is needed."""

import numpy as np
from scipy.special import entr

from ssc_cli.core.arrays import Floats, Ints, row_norms
from ssc_cli.core.clustering.auto.views import PrincipalAxes
from ssc_cli.core.clustering.description import View
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.subspaces import coding_rate

_NOISE_ITERATIONS = 10  # What OMP leaves after this many iterations is taken for noise.
_ALL_CODED_UP_TO = 4000  # points
_CODED_OF_MORE = 200  # Enough for a median.
_NOISE_FACTOR = 15  # δ² is this many times the square of that residual.
# If its first selection leaves a smaller squared residual, a point is a copy and says nothing about noise.
_COPY = 1e-20
_DISTORTIONS = (1e-10, 1)  # the least and greatest δ²
NEARLY_CLEAN = 1e-3  # δ²
_FLOAT32_CONDITION = 2e4  # n/δ² bounds the condition of what a cost inverts. Up to this, float32 is precise enough.


class CostModel:
    """The cost of the points in one view under a partition, to a precision δ that follows their own noise."""

    def __init__(self, axes: PrincipalAxes, view: View) -> None:
        self.points = view.of(axes.points)
        selected = min(_NOISE_ITERATIONS, max(axes.rank // 2, 1))
        self.distortion = float(np.clip(_NOISE_FACTOR * _squared_noise(self.points, selected), *_DISTORTIONS))
        self.is_clean = self.distortion < NEARLY_CLEAN
        self.is_swamped = self.distortion >= max(_DISTORTIONS)  # Then the cost mostly favours clusters of equal size.
        if self.points.shape[1] / self.distortion < _FLOAT32_CONDITION:
            self.points = self.points.astype(np.float32)

    def cost(self, labels: Ints, overhead: float = 0) -> float:
        """Nats a point: the coding rate, and the cost of saying which cluster each point is in."""
        return coding_rate(self.points, labels, self.distortion, overhead) + entropy(np.bincount(labels))

    def cost_of_cluster(self, members: Ints) -> float:
        """What one cluster with these members adds to `cost`."""
        share = len(members) / len(self.points)
        rate = coding_rate(self.points[members], np.zeros(len(members), int), self.distortion)
        return share * rate + float(entr(share))


def _squared_noise(points: Floats, selected: int) -> float:
    _, after_all = squared_residuals(points, selected)
    return float(np.median(after_all)) if len(after_all) else 0.0


def squared_residuals(points: Floats, selected: int) -> tuple[Floats, Floats]:
    """What OMP leaves of unit points after one iteration, and after all `selected`.

    Copies of other points are left out.
    """
    dictionary = coded = points
    dictionary_size = None
    if len(points) > _ALL_CODED_UP_TO:
        points = np.random.default_rng(0).permutation(points)
        dictionary_size = len(points) - _CODED_OF_MORE
        dictionary, coded = np.split(points, [dictionary_size])
    codings = Method("omp").code_each(points, [1, selected], dictionary_size=dictionary_size)
    after_one, after_all = (row_norms(coded - each.matrix(dictionary_size) @ dictionary) ** 2 for each in codings)
    is_no_copy = after_one > _COPY
    return after_one[is_no_copy], after_all[is_no_copy]


def entropy(counts: Ints) -> float:
    fractions = counts[counts > 0] / counts.sum()
    return float(entr(fractions).sum())
