"""Table I for a block of points, one after another, with scores from the Gram matrix. This is the usual path."""

from ssc_cli.core.arrays import Floats
from ssc_cli.core.coding.dictionary import Dictionary
from ssc_cli.core.coding.pursuit import by_products
from ssc_cli.core.coding.pursuit.gram_scores import GramScores, new_scores
from ssc_cli.core.coding.pursuit.state import Log, Rule, Workspace, new_workspace, part_of, pursuit_of, update_depth
from ssc_cli.core.coding.pursuit.table_one import pursue_point
from ssc_cli.core.native.compiled import kernel
from ssc_cli.core.native.lanes import keep_loops_rolled

# Scoring this fraction of the points again, one by one, takes as long as a product with them all.
RESCORED_FRACTION = 1 / 16
_ALWAYS_AFFORDABLE = 16  # points scored again in a search
_GRACE = 20  # searches, so that one hard point does not decide for a block
_SCORES_PER_CALL = 2**28  # A compiled call cannot be interrupted, so each is kept to a fraction of a second.


def block_rows(count: int, dimension: int, steps: int, depth: int) -> int:
    work_per_score = 1 + depth // 8 + dimension // 64
    return _SCORES_PER_CALL // (count * steps * work_per_score)


def pursue_block(dictionary: Dictionary, rule: Rule, gram: Floats, log: Log) -> None:
    """On very coherent data the Gram rows rule few points out, so products, whose bound is tighter, take over."""
    depth = update_depth(rule, log.weights.shape[2])
    work = new_workspace(dictionary, depth, at_once=1)
    affordable = _ALWAYS_AFFORDABLE + int(RESCORED_FRACTION * len(gram))
    done = _pursue_while_quick(dictionary, rule, log, work, new_scores(gram, depth), affordable)
    rows = by_products.block_rows(dictionary, depth)
    for start in range(done, len(log.chosen), rows):
        by_products.pursue_block(dictionary, rule, part_of(log, start, start + rows))


@kernel
def _pursue_while_quick(
    dictionary: Dictionary, rule: Rule, log: Log, work: Workspace, scores: GramScores, affordable: int
) -> int:
    """Returns how many points it coded before the mean search came to score more than `affordable` points again."""
    keep_loops_rolled()
    for row in range(len(log.chosen)):
        if scores.rescored[0] > affordable * (scores.searches[0] + _GRACE):
            return row
        pursue_point(dictionary, rule, pursuit_of(log, row, work, 0), scores)
    return len(log.chosen)
