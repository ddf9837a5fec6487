"""What a user might do to their points first, where no rule can know whether they should."""

from collections.abc import Sequence

import numpy as np

from ssc_cli.core.arrays import Floats, unit_rows
from ssc_cli.errors import first_few

PHOTOGRAPHS = (
    "Pixels and edges cannot sort photographs of scenes or objects. For those, examples/cluster_photos.py in the "
    "project's source describes each one with a pretrained network first."
)
_NEARLY_ALL = 0.9  # of the variance
_MOST_LOUD_COLUMNS = 3
_DROWNED = 10  # A column is drowned by one that varies this many times as much.
_SAMPLED_ROWS = 2000


def about_scales(points: Floats, names: Sequence[str] | None, is_by_direction: bool) -> list[str]:
    """`is_by_direction` says that a point and its multiples were taken to belong together."""
    sample = points[:: len(points) // _SAMPLED_ROWS + 1]
    sample = sample / (np.abs(sample).max() or 1)  # Keeps the squares in range.
    loud = _loud_columns(sample)
    if len(loud):
        named = first_few([repr(names[column]) if names else f"feature {column + 1}" for column in loud])
        return [
            f"Nearly all of the variation is in {named}, so the other columns count for little. If they are in "
            "different units, scale each to a standard deviation of 1, or leave out any that says nothing."
        ]
    if is_by_direction and _differ_mostly_in_level(sample):
        return [
            "The points differ mostly in their overall level, which counts for little unless the subspaces may miss "
            "the origin. If the level is what separates your groups, give --affine, or in Python affine=True."
        ]
    return []


def _loud_columns(points: Floats) -> list[int]:
    """The few columns that hold nearly all of the variance, if the typical other one is drowned by them."""
    variances = points.var(axis=0)
    order = np.argsort(-variances)[: np.count_nonzero(variances)]
    for count in range(1, min(_MOST_LOUD_COLUMNS + 1, len(order))):
        loud = variances[order[:count]]
        typical_other = np.median(variances[order[count:]])
        if loud.sum() > _NEARLY_ALL * variances.sum() and loud.min() > _DROWNED**2 * typical_other:
            return order[:count].tolist()
    return []


def _differ_mostly_in_level(points: Floats) -> bool:
    (direction,) = unit_rows(points.mean(axis=0, keepdims=True))
    levels = points @ direction
    return bool(levels.min() >= 0 and levels.var() > _NEARLY_ALL * points.var(axis=0).sum())
