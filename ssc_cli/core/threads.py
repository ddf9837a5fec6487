"""Threads over blocks of points, within the caller's limit on BLAS threads."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

Block = TypeVar("Block")
Result = TypeVar("Result")


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


def thread_count() -> int:
    """As many as BLAS may use, so `OMP_NUM_THREADS` and `threadpool_limits` govern our threads too."""
    return min((pool["num_threads"] for pool in _blas().info()), default=1)


def map_blocks(work: Callable[[Block], Result], blocks: Sequence[Block]) -> Iterator[Result]:
    """`work` on each block, in order. BLAS gets one thread a block, so the cores are not oversubscribed."""
    threads = min(thread_count(), len(blocks))
    if threads <= 1:
        yield from map(work, blocks)
        return
    with _blas().limit(limits=1), ThreadPoolExecutor(threads) as pool:
        yield from pool.map(work, blocks)
