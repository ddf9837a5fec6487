"""A heuristic for the CCR, from the purity and the degree of the graph. It has no fitted constant.

It takes the normalised graph for a block signal plus independent noise, and applies the usual result for a spiked
random matrix (Baik, Ben Arous and Péché). The edges are not really independent, so it is no theorem.
"""

from typing import Any

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from scipy.special import ndtr

from ssc_cli.core.arrays import Floats

_NODES = 60


def signal_to_noise(purity: Any, degree: Any, clusters: Any) -> Any:
    """s: the signal's eigenvalue over the noise's scale. Below 1, the clusters are lost."""
    signal = (clusters * purity - 1) / (clusters - 1)
    return np.sqrt(degree) * signal


def expected_rate(theta: Any, clusters: Any) -> Floats:
    """E[Φ(Z + √(L(s² − 1)₊))^(L − 1)]: the chance that a point's own cluster outscores all of the others."""
    theta, clusters = np.broadcast_arrays(np.maximum(theta, 1), clusters)
    head_start = np.sqrt(clusters * (theta**2 - 1))
    z, weights = hermegauss(_NODES)
    beats_one = ndtr(z + head_start[..., None])
    return beats_one ** (clusters[..., None] - 1) @ (weights / weights.sum())
