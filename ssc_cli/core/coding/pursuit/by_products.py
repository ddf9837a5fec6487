"""Table I for a block of points that take each step together, with scores from matrix products.

It needs no Gram matrix, so its memory does not grow with N. Only the selection differs from table_one.py's loop.
"""

import math

import numpy as np

from ssc_cli.core.arrays import Flags, Floats, Ints
from ssc_cli.core.coding.dictionary import Dictionary
from ssc_cli.core.coding.pursuit.selection import search_stretch
from ssc_cli.core.coding.pursuit.state import (
    NO_NEIGHBOUR,
    Log,
    Rule,
    Workspace,
    new_workspace,
    pursuit_of,
    update_depth,
)
from ssc_cli.core.coding.pursuit.table_one import excluded, explains_nothing, record, should_stop, update
from ssc_cli.core.coding.rounding import error_bound
from ssc_cli.core.native.compiled import kernel
from ssc_cli.core.native.lanes import aligned, keep_loops_rolled
from ssc_cli.core.native.threads import stop_if_abandoned
from ssc_cli.core.native.vectors import dot

TILE_COLUMNS = 1024
_BASIS_VALUES = 2**22  # in all of a block's OMP bases


def block_rows(dictionary: Dictionary, depth: int) -> int:
    return max(_BASIS_VALUES // (depth * dictionary.points.shape[1]), 1)


def pursue_block(dictionary: Dictionary, rule: Rule, log: Log) -> None:
    steps = log.weights.shape[2]
    running = np.arange(len(log.chosen))
    work = new_workspace(dictionary, update_depth(rule, steps), at_once=len(running))
    work.residuals[:] = dictionary.points[log.chosen[:, 0]]
    tile_space = aligned(len(running) * TILE_COLUMNS, dtype=np.float32)
    for m in range(steps):
        selected, correlations = _select(dictionary, rule, work.residuals[running], log.chosen[running], m, tile_space)
        goes_on = np.zeros(len(running), bool)
        _take_picks(dictionary, rule, log, work, m, running, selected, correlations, goes_on)
        running = running[goes_on]
        if len(running) == 0:
            break


def _select(
    dictionary: Dictionary, rule: Rule, residuals: Floats, chosen: Ints, m: int, tile_space: Floats
) -> tuple[Ints, Floats]:
    """Each residual's next selection, and its correlation. The product is made and searched one tile at a time."""
    count = len(residuals)
    rough = residuals[:, : dictionary.rough.shape[1]].astype(np.float32)
    selected = np.full(count, NO_NEIGHBOUR)
    best = np.zeros(count)
    for start in range(0, len(dictionary.rough), TILE_COLUMNS):
        stop_if_abandoned()
        atoms = dictionary.rough[start : start + TILE_COLUMNS]
        tile = tile_space[: count * len(atoms)].reshape(count, -1)
        np.matmul(rough, atoms.T, out=tile)
        _search_tile(dictionary, rule, residuals, chosen, m, tile, start, selected, best)
    return selected, best


@kernel
def _search_tile(
    dictionary: Dictionary,
    rule: Rule,
    residuals: Floats,
    chosen: Ints,
    m: int,
    tile: Floats,
    start: int,
    selected: Ints,
    best: Floats,
) -> None:
    keep_loops_rolled()
    points = dictionary.points[: dictionary.size]
    for k in range(len(residuals)):
        residual = residuals[k]
        length = math.sqrt(dot(residual, residual))
        error = error_bound(len(residual) + 2, length, dictionary.longest)
        barred = chosen[k, excluded(rule, m)]
        selected[k], best[k], _ = search_stretch(points, residual, barred, tile[k], start, error, selected[k], best[k])


@kernel
def _take_picks(
    dictionary: Dictionary,
    rule: Rule,
    log: Log,
    work: Workspace,
    m: int,
    rows: Ints,
    selected: Ints,
    correlations: Floats,
    goes_on: Flags,
) -> None:
    keep_loops_rolled()
    for k in range(len(rows)):
        pursuit = pursuit_of(log, rows[k], work, rows[k])
        if should_stop(rule, pursuit) or explains_nothing(dictionary, pursuit, selected[k], correlations[k]):
            continue
        update(dictionary, rule, pursuit, m, selected[k], correlations[k])
        record(rule, pursuit, m, selected[k])
        goes_on[k] = True
