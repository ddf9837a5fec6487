"""A plug-in gets the points in a random order, since the experiments hold them sorted by their true cluster."""

import zlib
from dataclasses import replace

import numpy as np

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.coding.pursuit.state import NO_NEIGHBOUR
from ssc_cli.core.coding.result import Coding


class Shuffle:
    """It follows from the seed and the points, so every setting of a method sees one trial in one order."""

    def __init__(self, points: Floats, seed: int) -> None:
        self.seed = (seed << 64) + (zlib.crc32(np.ascontiguousarray(points).data) << 32)
        self._order = np.random.default_rng(self.seed).permutation(len(points))
        self._places = np.argsort(self._order)
        self.points = points[self._order]  # A copy, so a method cannot spoil the points of the others.

    def labels_in_order(self, labels: Ints) -> Ints:
        return labels[self._places]

    def coding_in_order(self, coding: Coding) -> Coding:
        selected = coding.selected[self._places]
        matrix = coding.matrix()[self._places][:, self._places]
        return replace(
            coding,
            selected=np.where(selected == NO_NEIGHBOUR, NO_NEIGHBOUR, self._order[selected]),
            residuals=None if coding.residuals is None else coding.residuals[self._places],
            whole=matrix.sorted_indices(),
        )
