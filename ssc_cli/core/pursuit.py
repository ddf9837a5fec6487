"""MP and OMP for every point: the choice of path, and the blocks that threads work on."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ssc_cli.core.arrays import Floats
from ssc_cli.core.coding import Coding, join
from ssc_cli.core.lanes import aligned
from ssc_cli.core.memory import gram_fits
from ssc_cli.core.selection import Dictionary, gram_matrix, make_dictionary
from ssc_cli.core.steps import Block, Rule, pursue_by_gram, search_tile, take_picks
from ssc_cli.core.threads import map_blocks, split_rows, stop_if_abandoned

BLOCK_ROWS = 512
TILE_COLUMNS = 1024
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
    if by_gram := not (products_only or pool) and steps > 1 and depth <= max(dimension // 2, 1) and gram_fits(count):
        run = partial(_by_gram, atoms, rule, gram_matrix(atoms.rough))
        most = _SCORES_PER_CALL // (count * steps * (1 + depth // 8 + dimension // 64))
    else:
        run = partial(_by_products, atoms, rule)
        most = 2**22 // (depth * dimension)

    def code(rows: range) -> list[Coding]:
        room = min(steps, _FIRST_ROOM)
        while True:  # An m_max may be huge and rely on tau, so room for it is made only when needed.
            block = _new_block(atoms, rule, rows, lengths, room, keep_residuals, 1 if by_gram else len(rows))
            run(block)
            if room == steps or (block.chosen[:, -1] < 0).all():
                advance(len(rows))
                return _codings(atoms, block)
            room = min(steps, 8 * room)

    blocks = map_blocks(code, split_rows(count, min(most, BLOCK_ROWS), pool))
    return [join(each, length * keep_residuals) for length, *each in zip(lengths, *blocks, strict=True)]


def _new_block(
    atoms: Dictionary, rule: Rule, rows: range, lengths: Sequence[int], room: int, keep_residuals: bool, at_once: int
) -> Block:
    dimension, depth = atoms.points.shape[1], room if rule.orthogonal else 1
    chosen = np.full((len(rows), 1 + room), -1)
    chosen[:, 0] = np.arange(rows.start, rows.stop)
    residuals = aligned(len(rows), dimension)
    residuals[:] = atoms.points[rows.start : rows.stop]
    return Block(
        residuals=residuals,
        chosen=chosen,
        lengths=np.array([min(length, room) for length in lengths]),
        weights=np.zeros((len(rows), len(lengths), room)),
        history=np.empty((len(rows), room * keep_residuals, dimension)),
        basis=aligned(at_once, depth, dimension),
        inverse_squares=aligned(at_once, depth),
        recipes=aligned(at_once, depth, depth),
        amounts=aligned(depth),
    )


def _by_gram(atoms: Dictionary, rule: Rule, gram: Floats, block: Block) -> None:
    scores = aligned(len(gram), dtype=np.float32)
    pursue_by_gram(atoms, rule, block, gram, scores, aligned(len(block.amounts), dtype=np.float32))


def _by_products(atoms: Dictionary, rule: Rule, block: Block) -> None:
    """All of the block's points take each step together. Memory does not grow with N."""
    rows = np.arange(len(block.chosen))
    room = aligned(len(rows) * TILE_COLUMNS, dtype=np.float32)
    for m in range(block.chosen.shape[1] - 1):
        rough = block.residuals[rows, : atoms.rough.shape[1]].astype(np.float32)
        picks, best = np.full(len(rows), -1), np.zeros(len(rows))
        for start in range(0, len(atoms.rough), TILE_COLUMNS):
            stop_if_abandoned()
            some = atoms.rough[start : start + TILE_COLUMNS]
            tile = np.matmul(rough, some.T, out=room[: len(rows) * len(some)].reshape(len(rows), -1))
            search_tile(atoms, rule, block, m, rows, tile, start, picks, best)
        taken = np.empty(len(rows), bool)
        take_picks(atoms, rule, block, m, rows, picks, taken)
        if not len(rows := rows[taken]):
            break


def _codings(atoms: Dictionary, block: Block) -> list[Coding]:
    picks, history = block.chosen[:, 1:], block.history
    used = picks.shape[1]
    if (picks[:, -1] < 0).any():
        used = min(used, int((picks >= 0).sum(axis=1).max()) + 1)
        if history.size:
            rows, steps = np.nonzero(picks < 0)
            history[rows, steps] = block.residuals[rows]
    history = history[:, :, : atoms.rough.shape[1]]
    if atoms.exponent:
        history = np.ldexp(history, atoms.exponent)
    return [
        Coding(picks[:, :length], block.weights[:, which, :length], history[:, :length] if history.size else None)
        for which, length in enumerate(np.minimum(block.lengths, used))
    ]
