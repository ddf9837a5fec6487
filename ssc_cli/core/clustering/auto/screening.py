"""A graph of many points is costly, so a sample first shows which views deserve one."""

from dataclasses import dataclass

import numpy as np

from ssc_cli.core.clustering.auto import candidates
from ssc_cli.core.clustering.auto.contest import Request, hold_contest
from ssc_cli.core.clustering.auto.cost import CostModel
from ssc_cli.core.clustering.auto.views import PrincipalAxes
from ssc_cli.core.clustering.description import View

_SAMPLE = 2000  # points
_SAMPLE_PER_CLUSTER = 100
_KEPT_VIEWS = 3
_NEIGHBOURS = 8


@dataclass(frozen=True)
class Shortlist:
    views: list[tuple[PrincipalAxes, View]]
    has_pursuits: bool = True


def shortlist(axes: PrincipalAxes, views: list[tuple[PrincipalAxes, View]], task: Request) -> Shortlist:
    """The best few views, and the pursuits if they beat one of those. Few points can afford everything."""
    size = max(_SAMPLE, _SAMPLE_PER_CLUSTER * task.k)
    if axes.count < 2 * size:
        return Shortlist(views)
    rows = np.random.default_rng(task.seed).permutation(axes.count)[:size]
    samples = {custom_axes: custom_axes.sample(rows) for custom_axes in dict(views)}
    sample = samples[axes]

    pursuits = candidates.pursuits(sample, task.settings, task.normalize)
    graphs = []
    for custom_axes, view in views:
        graphs += candidates.neighbour_graphs(samples[custom_axes], view, [task.settings.m_max or _NEIGHBOURS])
        task.progress("trying each view on a sample", 1, len(views))
    models = [CostModel(sample, axes.plain), CostModel(sample, axes.levelled)]
    solved, ranking = hold_contest(pursuits + graphs, models, task)

    scores = {candidate.name: score for candidate, score in zip(solved, ranking.scores, strict=True)}
    view_scores = np.array([scores.get(graph.name, np.inf) for graph in graphs])
    kept = np.argsort(view_scores, kind="stable")[:_KEPT_VIEWS]
    pursuit_score = min(scores.get(pursuit.name, np.inf) for pursuit in pursuits)
    return Shortlist([views[place] for place in kept], has_pursuits=pursuit_score < view_scores[kept].max())
