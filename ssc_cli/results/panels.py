"""What the figure of a clustering shows of the user's data. It is saved, so that `plot` does not need the data."""

import io
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.images.layout import as_grey, sides
from ssc_cli.core.metrics import contingency_table
from ssc_cli.datasets.dataset import Dataset

PANELS = "panels.npz"
Panels = dict[str, NDArray[Any]]

_MOST_CLUSTERS = 10
_MEMBERS = 8  # of each cluster
_LONGEST_SIDE = 64  # pixels


def panels_of(data: Dataset, labels: Ints) -> Panels:
    panels: Panels = {}
    if data.map_shape:
        panels["map"] = data.in_file_order(labels).reshape(data.map_shape)
    if data.image_shape:
        panels["members"] = _members(data, labels)
    if data.truth is not None:
        panels |= _confusion(data.truth, labels)
    return panels


def panels_file(panels: Panels) -> bytes:
    file = io.BytesIO()
    arrays: dict[str, Any] = panels
    np.savez_compressed(file, **arrays)
    return file.getvalue()


def _members(data: Dataset, labels: Ints) -> Floats:
    """(clusters, members, height, width): evenly spaced members, each stretched to its own contrast. NaN for none."""
    shape = data.image_shape
    assert shape
    stride = math.ceil(max(sides(shape)) / _LONGEST_SIDE)

    def thumbnail(point: int) -> Floats:
        image = as_grey(data.points[[point]], shape)[0, ::stride, ::stride]
        if data.images_by_column:
            image = image.T
        return (image - image.min()) / (np.ptp(image) or 1)

    shown = min(int(labels.max()) + 1, _MOST_CLUSTERS)
    sheet = np.full((shown, _MEMBERS, *thumbnail(0).shape), np.nan, np.float16)
    for cluster in range(shown):
        own = np.flatnonzero(labels == cluster)
        for place, index in enumerate(np.linspace(0, len(own) - 1, min(len(own), _MEMBERS))):
            sheet[cluster, place] = thumbnail(own[int(index)])
    return sheet


def _confusion(truth: NDArray[Any], labels: Ints) -> Panels:
    """The true labels are ordered so that correct answers lie on the diagonal."""
    known = truth != ""
    names, rows = np.unique(truth[known], return_inverse=True)
    counts = contingency_table(rows, labels[known])
    matched, partners = linear_sum_assignment(counts, maximize=True)
    unmatched = np.setdiff1d(np.arange(len(names)), matched)
    order = np.concatenate([matched[np.argsort(partners)], unmatched])
    return {"confusion": counts[order], "true_labels": names[order].astype(str)}
