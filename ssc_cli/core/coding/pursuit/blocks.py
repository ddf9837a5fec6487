"""MP and OMP for every point: the choice of path, and the blocks that threads work on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ssc_cli.core.arrays import Floats
from ssc_cli.core.coding.dictionary import Dictionary, gram_matrix, make_dictionary, rows_to_code
from ssc_cli.core.coding.pursuit import by_gram, by_products
from ssc_cli.core.coding.pursuit.state import NO_NEIGHBOUR, Log, Rule, new_log, part_of, update_depth
from ssc_cli.core.coding.result import Advance, Coding, unwatched
from ssc_cli.core.native.memory import gram_fits
from ssc_cli.core.native.threads import map_blocks, split_rows

BLOCK_ROWS = 512
# An m_max may be huge and rely on tau. So there is room for only this many iterations at first, and more when it is
# needed.
_FIRST_ROOM = 256
_ROOM_GROWTH = 8


@dataclass(frozen=True)
class GramCache:
    """What every pursuit of the same points needs first. Each part is made when it is first asked for."""

    points: Floats
    dictionary_size: int | None = None

    @cached_property
    def dictionary(self) -> Dictionary:
        return make_dictionary(self.points, self.dictionary_size)

    @cached_property
    def gram(self) -> Floats:
        return gram_matrix(self.dictionary.rough)


def pursue(
    points: Floats,
    rule: Rule,
    lengths: Sequence[int],
    *,
    dictionary_size: int | None = None,
    keep_residuals: bool = False,
    products_only: bool = False,
    advance: Advance = unwatched,
    gram_cache: GramCache | None = None,
) -> list[Coding]:
    """Code every point over the others, once, and read off the coding for each m_max in `lengths`."""
    count, dimension = points.shape
    steps = max(lengths)
    if rule.orthogonal:  # It runs out of points or of directions.
        steps = min(steps, dictionary_size or max(count - 1, 1), dimension)
    depth = update_depth(rule, steps)
    gram_cache = gram_cache or GramCache(points, dictionary_size)
    dictionary = gram_cache.dictionary
    with np.errstate(over="ignore"):
        rule = rule._replace(tau=float(np.ldexp(rule.tau, -dictionary.exponent)))

    pursue_block: Callable[[Log], None]
    if not products_only and not dictionary_size and _gram_pays(count, dimension, steps, depth):
        pursue_block = partial(by_gram.pursue_block, dictionary, rule, gram_cache.gram)
        block_rows = by_gram.block_rows(count, dimension, steps, depth)
    else:
        pursue_block = partial(by_products.pursue_block, dictionary, rule)
        block_rows = by_products.block_rows(dictionary, depth)
    rows = rows_to_code(count, dictionary_size)
    blocks = split_rows(range(len(rows)), min(block_rows, BLOCK_ROWS))
    finished = set[range]()

    def code(log: Log, block: range) -> None:
        part = part_of(log, block.start, block.stop)
        pursue_block(part)
        had_room = room == steps or (part.chosen[:, -1] == NO_NEIGHBOUR).all()
        if had_room and block not in finished:
            finished.add(block)
            advance(len(block))

    room = min(steps, _FIRST_ROOM)
    while True:
        log = new_log(dictionary, rows, lengths, room, keep_residuals)
        map_blocks(partial(code, log), blocks)
        if len(finished) == len(blocks):
            return _codings(dictionary, log, lengths)
        room = min(steps, _ROOM_GROWTH * room)


def _gram_pays(count: int, dimension: int, steps: int, depth: int) -> bool:
    """A step reads `depth` rows of the Gram matrix, which beats a product only while they are few."""
    return steps > 1 and depth <= max(dimension // 2, 1) and gram_fits(count)


def _codings(dictionary: Dictionary, log: Log, lengths: Sequence[int]) -> list[Coding]:
    selected = log.chosen[:, 1:]
    used = selected.shape[1]
    some_stopped = selected[:, -1].min() == NO_NEIGHBOUR
    if some_stopped:
        most_made = int((selected != NO_NEIGHBOUR).sum(axis=1).max())
        used = min(used, most_made + 1)
    history = _residuals(dictionary, log, used, some_stopped) if log.history.size else None
    codings = []
    for which, length in enumerate(lengths):
        steps = slice(min(length, used))
        weights = log.weights[:, which, steps]
        if history is None:
            codings.append(Coding(selected[:, steps], weights))
        else:
            codings.append(Coding(selected[:, steps], weights, history[:, steps]).lengthened(length))
    return codings


def _residuals(dictionary: Dictionary, log: Log, steps: int, some_stopped: bool) -> Floats:
    """The residual after each step, at the points' own scale. A point that has stopped keeps its last one."""
    history = log.history[:, :steps]
    if some_stopped:
        stopped = log.chosen[:, 1 : steps + 1] == NO_NEIGHBOUR
        never_began = stopped[:, 0]
        history[never_began, 0] = dictionary.points[log.chosen[never_began, 0]]
        last_made = np.maximum((~stopped).sum(axis=1) - 1, 0)
        rows, later = np.nonzero(stopped)
        history[rows, later] = history[rows, last_made[rows]]
    history = history[:, :, : dictionary.rough.shape[1]]
    return np.ldexp(history, dictionary.exponent) if dictionary.exponent else history
