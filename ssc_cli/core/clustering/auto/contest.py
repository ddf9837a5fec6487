"""Partition each candidate graph, and rank the partitions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ssc_cli.core.arrays import Ints
from ssc_cli.core.clustering.auto.candidates import ROUGH_TOLERANCE, Candidate
from ssc_cli.core.clustering.auto.cost import CostModel
from ssc_cli.core.clustering.auto.ranking import Ranking, rank_partitions
from ssc_cli.core.clustering.graph import affinity_graph
from ssc_cli.core.clustering.progress import Progress, silent
from ssc_cli.core.clustering.spectral import graph_spectrum, spectral_labels
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.native.threads import map_blocks
from ssc_cli.errors import RunError

_KMEANS_BUDGET = 2**18  # restarts x points x clusters, for each candidate
_FEWEST_RESTARTS = 6
_MOST_RESTARTS = 30


@dataclass(frozen=True)
class Request:
    """What `auto` has been asked for."""

    k: int  # 0 until it has been estimated
    seed: int
    settings: Method
    normalize: bool = True
    kmeans_start: str = "k-means++"
    progress: Progress = silent
    gaps: bool | None = None  # True takes groups with gaps between them, False ignores them, and None compares.


def hold_contest(
    tried: Sequence[Candidate], models: Sequence[CostModel], task: Request, dropped_count: int = 0
) -> tuple[list[Candidate], Ranking]:
    """The candidates whose eigenvectors could be found, and their ranking. See `rank_partitions` for the count."""
    solved, partitions = partition_each(tried, task)
    return solved, rank_partitions(partitions, models, dropped_count)


def partition_each(tried: Sequence[Candidate], task: Request) -> tuple[list[Candidate], list[Ints]]:
    def partition(candidate: Candidate) -> Ints | RunError:
        graph = affinity_graph(candidate.coefficients())
        affordable = _KMEANS_BUDGET // (graph.shape[0] * task.k)
        restarts = int(np.clip(affordable, _FEWEST_RESTARTS, _MOST_RESTARTS))
        try:
            spectrum = graph_spectrum(graph, task.k, ROUGH_TOLERANCE)
            return spectral_labels(spectrum, task.k, task.seed, task.kmeans_start, restarts)
        except RunError as error:
            return error
        finally:
            task.progress("cutting the graphs", 1, len(tried))

    outcomes = map_blocks(partition, tried)
    solved = []
    partitions = []
    for candidate, outcome in zip(tried, outcomes, strict=True):
        if not isinstance(outcome, RunError):
            solved.append(candidate)
            partitions.append(outcome)
    if not solved:
        raise RunError(str(outcomes[0]))
    return solved, partitions
