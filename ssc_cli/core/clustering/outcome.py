"""What clustering returns."""

from dataclasses import dataclass, field

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.clustering.auto.search import Choice
from ssc_cli.core.clustering.eigengap import Estimate
from ssc_cli.core.clustering.graph import Graph
from ssc_cli.core.clustering.placing import Placer


@dataclass(frozen=True)
class Clustering:
    labels: Ints
    confidence: Floats
    graph: Graph
    estimate: Estimate | None  # when K was not given
    choice: Choice | None = None  # auto's
    sampled: int | None = None  # points, if the rest were assigned out of sample
    placer: Placer | None = None  # for new points, if it was asked for
    problems: list[str] = field(default_factory=list)  # What makes some labels, or all of them, doubtful.

    @property
    def agreement(self) -> float | None:
        return self.choice.agreement if self.choice else None

    @property
    def has_gaps(self) -> bool:
        """Whether auto found empty space between every two clusters."""
        return self.choice is not None and self.choice.has_gaps

    @property
    def scores(self) -> dict[str, float | None]:
        return self.choice.scores if self.choice else {}
