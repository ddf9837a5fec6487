"""The number of clusters, from the widest gap in one graph's spectrum."""

from dataclasses import dataclass

import numpy as np

from ssc_cli.core.clustering.spectral import Spectrum

MAX_ESTIMATE = 50
SHOWN_ESTIMATES = 4
CLEAR_LEAD = 2  # An estimate is clear if it scores this many times the next best.
_NO_GAP = 1e-9  # Rounding error.
_LEAST_CLEAR_GAP = 1e-6


@dataclass(frozen=True)
class Estimate:
    """The best few values of K, best first, with the score of each."""

    ranked: list[tuple[int, float]]
    measure: str  # These names are also keys of the manifest and of --json.
    is_clear: bool

    @property
    def clusters(self) -> int:
        return self.ranked[0][0]


NO_CLUSTERS = Estimate([(1, 0.0)], "comparison with one cloud", True)


def estimate_by_eigengap(spectrum: Spectrum) -> Estimate:
    """The K ≥ 2 with the widest gap λ_K - λ_(K+1)."""
    most = min(MAX_ESTIMATE, len(spectrum.values) - 1, len(spectrum.linked) // 2)
    gaps = -np.diff(spectrum.values[1 : most + 1])  # The first is that of K = 2.
    if most < 2 or gaps.max() < _NO_GAP:  # Too few points, or more components than the largest K looked at.
        return Estimate([(max(most, 1), 0.0)], "eigengap", False)
    widest = np.argsort(-gaps, kind="stable")[:SHOWN_ESTIMATES]
    ranked = [(int(index) + 2, float(gaps[index])) for index in widest]
    runner_up = gaps[widest[1]] if len(widest) > 1 else 0
    is_clear = gaps.max() > max(_LEAST_CLEAR_GAP, CLEAR_LEAD * runner_up)
    return Estimate(ranked, "eigengap", bool(is_clear))
