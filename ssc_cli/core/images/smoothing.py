"""Smoothing the labels of a scene's pixels. Neighbouring pixels usually show the same thing."""

import numpy as np
from scipy import ndimage

from ssc_cli.core.arrays import Floats, Ints


def commonest_nearby(label_map: Ints, window: int) -> tuple[Ints, Floats]:
    """Each pixel's commonest label in its window of odd side, and that label's frequency. A tie keeps its own.

    A label of -1 marks a pixel that has none, and has no vote.
    """
    window = min(window, 2 * max(label_map.shape) + 1)  # Any larger one holds no more pixels.
    winners = label_map.copy()
    most = np.zeros(label_map.shape)
    for label in range(label_map.max() + 1):
        is_own = label_map == label
        votes = _count_nearby(is_own, window) + is_own / 2  # Half a vote decides only a tie.
        winners[votes > most] = label
        most = np.maximum(most, votes)
    voters = _count_nearby(label_map >= 0, window)
    return np.where(label_map < 0, -1, winners), np.floor(most) / np.maximum(voters, 1)


def _count_nearby(flags: np.ndarray, window: int) -> Floats:
    means = ndimage.uniform_filter(flags.astype(float), window, mode="constant")
    return np.round(means * window**2)
