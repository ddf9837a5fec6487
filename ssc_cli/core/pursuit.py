"""MP and OMP for every point: the choice of path, and the blocks that threads work on."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ssc_cli.core.arrays import Floats
from ssc_cli.core.coding import Coding
from ssc_cli.core.lanes import aligned
from ssc_cli.core.memory import gram_fits
from ssc_cli.core.selection import Dictionary, gram_matrix, make_dictionary
from ssc_cli.core.steps import Record, Rule, Workspace, pursue_by_gram, search_tile, take_picks
from ssc_cli.core.threads import map_blocks, split_rows, stop_if_abandoned

BLOCK_ROWS = 512
TILE_COLUMNS = 1024
RIVAL_SHARE = 1 / 16  # Scoring this share of the points again, one by one, takes as long as a product with them all.
_SCORES_PER_CALL = 2**28  # A compiled call cannot be interrupted, so each is kept to a fraction of a second.
_FIRST_ROOM = 256  # picks

# Freeing one large block makes glibc keep its heap from then on. Otherwise every call pages in its Gram matrix afresh.
np.empty(30 * 2**20, np.uint8)


def pursue(
    points: Floats,
    rule: Rule,
    lengths: Sequence[int],
    *,
    pool: int | None = None,
    keep_residuals: bool = False,
    products_only: bool = False,
    advance: Callable[[int], None] = lambda count: None,
) -> list[Coding]:
    """Code every point over the others, once, and read off the coding for each m_max in `lengths`.

    With a `pool`, only the points after the first so many are coded, over those first ones.
    `advance` is told how many points each finished block held.
    """
    count, dimension = points.shape
    steps = min(max(lengths), pool or max(count - 1, 1), dimension) if rule.orthogonal else max(lengths)
    depth = steps if rule.orthogonal else 1  # How many coefficients one step can change.
    atoms = make_dictionary(points, pool)
    with np.errstate(over="ignore"):
        rule = rule._replace(tau=float(np.ldexp(rule.tau, -atoms.exponent)))
    # A step reads `depth` rows of the Gram matrix, which beats a product only while they are few.
    if not (products_only or pool) and steps > 1 and depth <= max(dimension // 2, 1) and gram_fits(count):
        run = partial(_by_gram, atoms, rule, gram_matrix(atoms.rough))
        most = _SCORES_PER_CALL // (count * steps * (1 + depth // 8 + dimension // 64))
    else:
        run = partial(_by_products, atoms, rule)
        most = _rows_by_products(atoms, depth)
    first, finished = pool or 0, set[range]()
    blocks = split_rows(count - first, min(most, BLOCK_ROWS))

    def code(record: Record, block: range) -> None:
        run(part := _part(record, block.start, block.stop))
        if block not in finished and (room == steps or (part.chosen[:, -1] < 0).all()):
            finished.add(block)
            advance(len(block))

    room = min(steps, _FIRST_ROOM)
    while True:  # An m_max may be huge and rely on tau, so room for it is made only when needed.
        record = _new_record(atoms, first, lengths, room, keep_residuals)
        map_blocks(partial(code, record), blocks)
        if len(finished) == len(blocks):
            return _codings(atoms, record, lengths)
        room = min(steps, 8 * room)


def _new_record(atoms: Dictionary, first: int, lengths: Sequence[int], room: int, keep_residuals: bool) -> Record:
    count, dimension = atoms.points[first:].shape
    chosen = np.full((count, 1 + room), -1)
    chosen[:, 0] = np.arange(first, first + count)
    return Record(
        chosen=chosen,
        lengths=np.array([min(length, room) for length in lengths]),
        weights=np.zeros((count, len(lengths), room)),
        history=np.empty((count, room * keep_residuals, dimension)),
    )


def _part(record: Record, start: int, stop: int) -> Record:
    return Record(record.chosen[start:stop], record.lengths, record.weights[start:stop], record.history[start:stop])


def _new_workspace(atoms: Dictionary, rule: Rule, record: Record, at_once: int) -> Workspace:
    dimension, depth = atoms.points.shape[1], record.weights.shape[2] if rule.orthogonal else 1
    return Workspace(
        residuals=aligned(at_once, dimension),
        basis=aligned(at_once, depth, dimension),
        inverse_squares=aligned(at_once, depth),
        recipes=aligned(at_once, depth, depth),
        amounts=aligned(depth),
        rough_amounts=aligned(depth, dtype=np.float32),
    )


def _by_gram(atoms: Dictionary, rule: Rule, gram: Floats, record: Record) -> None:
    """On very coherent data the Gram rows rule few points out, so products, whose bound is tighter, take over."""
    work, scores = _new_workspace(atoms, rule, record, 1), aligned(len(gram), dtype=np.float32)
    done = pursue_by_gram(atoms, rule, record, work, gram, scores, 16 + int(RIVAL_SHARE * len(gram)))
    for start in range(done, len(record.chosen), most := _rows_by_products(atoms, len(work.amounts))):
        _by_products(atoms, rule, _part(record, start, start + most))


def _rows_by_products(atoms: Dictionary, depth: int) -> int:
    """So many that OMP's bases stay small."""
    return max(2**22 // (depth * atoms.points.shape[1]), 1)


def _by_products(atoms: Dictionary, rule: Rule, record: Record) -> None:
    """All of the record's points take each step together. Memory does not grow with N."""
    rows = np.arange(len(record.chosen))
    work, room = _new_workspace(atoms, rule, record, len(rows)), aligned(len(rows) * TILE_COLUMNS, dtype=np.float32)
    work.residuals[:] = atoms.points[record.chosen[:, 0]]
    for m in range(record.chosen.shape[1] - 1):
        residuals, barred = work.residuals[rows], record.chosen[rows, : m + 1 if rule.orthogonal else 1]
        rough = residuals[:, : atoms.rough.shape[1]].astype(np.float32)
        picks, best = np.full(len(rows), -1), np.zeros(len(rows))
        for start in range(0, len(atoms.rough), TILE_COLUMNS):
            stop_if_abandoned()
            some = atoms.rough[start : start + TILE_COLUMNS]
            tile = np.matmul(rough, some.T, out=room[: len(rows) * len(some)].reshape(len(rows), -1))
            search_tile(atoms, residuals, barred, tile, start, picks, best)
        taken = np.empty(len(rows), bool)
        take_picks(atoms, rule, record, work, m, rows, picks, taken)
        if not len(rows := rows[taken]):
            break


def _codings(atoms: Dictionary, record: Record, lengths: Sequence[int]) -> list[Coding]:
    picks, history = record.chosen[:, 1:], record.history
    used = picks.shape[1]
    if picks[:, -1].min() < 0:
        made = (picks >= 0).sum(axis=1)
        used = min(used, int(made.max()) + 1)
        if history.size:  # A stopped point keeps its last residual.
            history[made == 0, 0] = atoms.points[record.chosen[made == 0, 0]]
            rows, steps = np.nonzero(picks[:, :used] < 0)
            history[rows, steps] = history[rows, np.maximum(made[rows] - 1, 0)]
    history = history[:, :used, : atoms.rough.shape[1]]
    if atoms.exponent:
        history = np.ldexp(history, atoms.exponent)
    codings = [
        Coding(picks[:, :length], record.weights[:, which, :length], history[:, :length] if history.size else None)
        for which, length in enumerate(min(length, used) for length in lengths)
    ]
    return list(map(Coding.lengthened, codings, lengths)) if history.size else codings
