"""HOG-like features: how much edge an image has in each of eight directions, in each of 6 x 6 places.

Two writings of one digit share few pixels, but have similar edges in similar places. The idea is that of SIFT
(Lowe, IJCV 2004).
"""

from typing import Any

import numpy as np

from ssc_cli.core.arrays import Floats
from ssc_cli.core.images.layout import Shape, as_grey, sides
from ssc_cli.core.native.threads import map_blocks, split_rows

SIDE = 32  # Every image is first resized to this.
DIRECTIONS = 8
PLACES = 6  # along each side. Eight were no more accurate, and took twice as long to cluster.
FEATURES = DIRECTIONS * PLACES**2
_BLUR = SIDE / PLACES / 2  # pixels, the standard deviation of each place's window
_BLOCK_VALUES = 2**16  # Few enough to stay in the processor's cache.


def gradient_maps(points: Any, shape: Shape) -> Floats:
    """(N, 288), from rows that are images of this shape. They may be sparse."""
    count, features = points.shape
    height, width = sides(shape)
    down = _resizing(height)
    across = _resizing(width)
    pooling = _pooling()
    maps = np.empty((count, FEATURES))

    def describe(block: range) -> None:
        rows = slice(block.start, block.stop)
        resized = down @ as_grey(points[rows], shape) @ across.T
        peaks = np.abs(resized).max(axis=(1, 2), keepdims=True)
        scaled = resized / np.where(peaks > 0, peaks, 1)
        edges = _edges_by_direction(scaled.astype(np.float32))
        pooled = pooling @ edges @ pooling.T
        maps[rows] = np.sqrt(pooled).reshape(len(block), FEATURES)

    map_blocks(describe, split_rows(range(count), _BLOCK_VALUES // max(features, SIDE**2)))
    return maps


def _edges_by_direction(images: Floats) -> Floats:
    """(N, directions, side, side). Each gradient's length is shared between the two directions nearest to it."""
    vertical, horizontal = np.gradient(images, axis=(1, 2))
    lengths = np.sqrt(vertical**2 + horizontal**2)[:, None]
    angles = np.arctan2(vertical, horizontal)[:, None] * (DIRECTIONS / (2 * np.pi))  # in steps between directions
    directions = np.arange(-DIRECTIONS // 2, DIRECTIONS // 2, dtype=np.float32)[:, None, None]
    apart = np.abs(angles - directions)
    apart = np.minimum(apart, DIRECTIONS - apart)  # The shorter way round the circle.
    return lengths * np.maximum(1 - apart, 0)


def _resizing(size: int) -> Floats:
    """(side, size). It interpolates a short line of pixels, and averages a long one."""
    step = size / SIDE
    centres = (np.arange(SIDE) + 0.5) * step - 0.5
    distances = np.abs(np.arange(size) - centres[:, None])
    weights = np.maximum(1 - distances / max(step, 1), 0)
    return weights / weights.sum(axis=1, keepdims=True)


def _pooling() -> Floats:
    """(places, side). A Gaussian window round each place."""
    centres = (np.arange(PLACES) + 0.5) * SIDE / PLACES - 0.5
    weights = np.exp(-0.5 * ((np.arange(SIDE) - centres[:, None]) / _BLUR) ** 2)
    weights[weights < 1e-12] = 0  # Products of such small numbers would be slow in float32.
    return (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)
