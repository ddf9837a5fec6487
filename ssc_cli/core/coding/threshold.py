"""TSC (Heckel and Bölcskei): each point's nearest neighbours by angle."""

from collections.abc import Sequence

import numpy as np

from ssc_cli.core.arrays import Floats, unit_rows
from ssc_cli.core.coding.coder import Coder, Setting
from ssc_cli.core.coding.neighbours import strongest
from ssc_cli.core.coding.result import Advance, Coding, unwatched


def threshold(points: Floats, count: int, advance: Advance = unwatched, dictionary_size: int | None = None) -> Coding:
    """The `count` points at the smallest angle to each, weighted exp(-2·angle)."""
    nearest = strongest(unit_rows(points), count, advance, dictionary_size)
    angles = np.arccos(np.minimum(np.abs(nearest.weights), 1))
    return Coding(nearest.selected, np.where(nearest.selected >= 0, np.exp(-2 * angles), 0))


def threshold_each(
    points: Floats,
    lengths: Sequence[int],
    *,
    dictionary_size: int | None = None,
    keep_residuals: bool = False,
    advance: Advance = unwatched,
) -> list[Coding]:
    """The coding for each number of neighbours in `lengths`, all read off the longest."""
    longest = threshold(points, max(lengths), advance, dictionary_size)
    codings = []
    for length in lengths:
        selected = longest.selected[:, :length]
        weights = longest.weights[:, :length]
        if keep_residuals:  # TSC takes nothing from a point, so it is its own residual.
            residuals = unit_rows(points)[:, None].repeat(selected.shape[1], axis=1)
            codings.append(Coding(selected, weights, residuals).lengthened(length))
        else:
            codings.append(Coding(selected, weights))
    return codings


TSC = Coder("tsc", threshold_each, {"m_max": Setting(5)}, is_greedy=True, never_repeats_a_neighbour=True)
