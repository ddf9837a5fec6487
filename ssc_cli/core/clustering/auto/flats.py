"""Lines and planes that miss the origin.

Each lies in a subspace of one more dimension, so with many features the plain search finds them. With few, those
subspaces fill the whole space, and only a search of the lifted points can tell them apart.
"""

from dataclasses import replace

from ssc_cli.core.arrays import Floats
from ssc_cli.core.clustering.auto.contest import Request
from ssc_cli.core.clustering.auto.cost import CostModel
from ssc_cli.core.clustering.auto.search import Choice, search
from ssc_cli.core.clustering.auto.signs import SYMMETRIC, obtuse_fraction
from ssc_cli.core.clustering.auto.views import PrincipalAxes
from ssc_cli.core.coding.lift import fit_lift

_MOST_FEATURES = 5
_LARGE_SAVING = 0.3  # In nats a point. Cutting across flats costs far more than this, and a shifted border less.


def reconsider(points: Floats, choice: Choice, task: Request) -> Choice:
    """`choice`, unless flats describe the points much more cheaply."""
    if task.k < 2 or points.shape[1] > _MOST_FEATURES:
        return choice
    if obtuse_fraction(points, choice.labels) >= SYMMETRIC:  # These clusters pass through the origin.
        return choice
    lift = fit_lift(points)
    axes = PrincipalAxes(lift.of(points), task.k)
    flats = search(axes, task)
    judge = CostModel(axes, axes.plain)
    saving = judge.cost(choice.labels) - judge.cost(flats.labels)
    return replace(flats, lift=lift) if saving > _LARGE_SAVING else choice
