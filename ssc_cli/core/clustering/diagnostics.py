"""Signs that some labels, or all of them, should not be trusted."""

import numpy as np

from ssc_cli.core.arrays import Floats, Ints, unit_rows
from ssc_cli.core.clustering.eigengap import Estimate
from ssc_cli.core.clustering.graph import Graph
from ssc_cli.core.clustering.outcome import Clustering
from ssc_cli.core.coding.lift import distance_from_origin
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.coding.result import unconverged_warning

DOUBTFUL_BELOW = 0.8  # of auto's agreement
FIRM_FROM = 0.95
_ARBITRARY_BELOW = 0.55
NO_CLUSTERS = (
    "No clusters were found: the points are no easier to divide than one cloud of the same shape, so all are in "
    "cluster 0. Give the number of clusters to divide them anyway."
)
# In standard deviations. It would take a million random points to bring their mean this near zero by chance.
_CENTRED = 1e-3
_COLLAPSED_FRACTION = 0.9  # of the points in one cluster
_HEAVY_CUT = 0.3  # of the weight that a random partition would cut
_CLEAR_GAP = 0.04  # between the K-th eigenvalue and the next
_FEW_ROWS = 0.1  # of the points
_NEARLY_ALL = 0.9  # of a squared length
_FEWEST_FEATURES_TO_TELL = 5  # With fewer, any offset is likely to lie near an axis.
_GAP_LEAD = 3  # A lone gap is this many times as wide as each of the next ones.


def count_distinct(points: Floats, enough: int) -> int:
    """The number of different points, counted only as far as `enough`."""
    seen = set()
    for point in points:
        seen.add((point + 0.0).tobytes())  # Adding zero makes -0.0 and 0.0 alike.
        if len(seen) == enough:
            break
    return len(seen)


def about_centring(points: Floats, method: Method) -> list[str]:
    """auto looks into this for itself."""
    if method.is_auto or method.affine or not points.any():
        return []
    if distance_from_origin(points) > _CENTRED:
        return []
    return [
        f"The features are centred, but {method.name} takes a point and its opposite to belong together, so it may "
        "merge groups on opposite sides of the mean. Use the data uncentred, or the method auto, or affine."
    ]


def about_the_graph(result: Clustering) -> list[str]:
    spectrum = result.graph.spectrum
    k = result.labels.max() + 1
    found = []
    if result.graph.unconverged:
        found.append(unconverged_warning(result.graph.unconverged))
    unlinked = np.count_nonzero(~spectrum.linked)
    if unlinked:
        found.append(
            f"{unlinked} of {len(result.labels)} points have no edge (all zero, orthogonal to the rest, or "
            "shorter than tau), so their labels say nothing."
        )
    if spectrum.components > k > 1 and not result.has_gaps:
        found.append(
            f"The graph has {spectrum.components} connected components but there are {k} clusters, so "
            "it does not say how to merge them. A larger m_max may join them."
        )
    return found


def about_the_gaps(result: Clustering, wanted: bool | None) -> list[str]:
    if wanted is not None and result.choice is None:
        return ["gaps has no effect, since only auto looks for gaps."]
    if wanted and not result.has_gaps:
        return ["gaps has no effect, since auto did not find the wanted groups with empty space between them."]
    rival = result.choice.rival if result.choice else None
    if rival is None or not rival.is_credible:
        return []
    if rival.is_by_gaps:
        return [
            f"auto has two answers. These clusters are from its search for subspaces, but the points also fall into "
            f"{rival.clusters} groups with empty space between them. For those, give --gaps, or in Python gaps=True."
        ]
    return [
        "auto has two answers. These clusters are groups with empty space between them, but its search for subspaces "
        f"finds {rival.clusters} other clusters. For those, give --no-gaps, or in Python gaps=False."
    ]


def about_odd_rows(points: Floats, result: Clustering) -> list[str]:
    """A few faulty rows make a gap too, and nothing in the numbers says whether they are faulty."""
    is_last = result.labels == result.labels.max()  # The last cluster is the smallest.
    if not result.has_gaps or is_last.mean() > _FEW_ROWS or points.shape[1] < _FEWEST_FEATURES_TO_TELL:
        return []
    usual = points[~is_last].mean(axis=0)
    offset, usual = unit_rows(np.array([points[is_last].mean(axis=0) - usual, usual]))
    feature = np.abs(offset).argmax()
    if offset[feature] ** 2 > _NEARLY_ALL:
        cause = f"in feature {feature + 1}"
    elif (offset @ usual) ** 2 > _NEARLY_ALL:
        cause = "in scale"
    else:
        return []
    return [
        f"The smallest cluster has only {is_last.sum()} points, which differ from the rest mostly {cause}. If those "
        "rows are faulty, mend them or leave them out, since they may hide the real clusters."
    ]


def about_the_count(estimate: Estimate | None) -> list[str]:
    if estimate is None or estimate.is_clear:
        return []
    others = [str(k) for k, _ in estimate.ranked[1:]]
    rivals = f", and the next best guesses are {', '.join(others)}" if others else ""
    return [
        f"The number of clusters is not clear. The best guess is {estimate.clusters}{rivals}. Give the number if you "
        "know it."
    ]


def about_the_labels(result: Clustering) -> list[str]:
    """A gap after the K-th eigenvalue outweighs the milder signs, which are common in good partitions too."""
    if result.has_gaps:
        return []
    k = result.labels.max() + 1
    gaps = -np.diff(result.graph.spectrum.values[k - 1 :])
    has_gap = k > 1 and len(gaps) > 0 and gaps[0] >= _CLEAR_GAP
    if result.agreement is not None:
        # The best of many graphs on a few points often has such a gap by chance, but then the next ones are wide too.
        is_lone = has_gap and (gaps[0] > _GAP_LEAD * gaps[1:]).all()
        # An estimated K was chosen for its gap, so that is no further evidence.
        return _about_agreement(result.agreement, is_lone and result.estimate is None)
    if has_gap:
        return []
    if _has_collapsed(result.labels):
        share = np.mean(result.labels == 0)
        return [
            f"One cluster holds {share:.0%} of the points, so the graph has probably collapsed. Try the method auto."
        ]
    if _is_heavily_cut(result.graph, result.labels):
        return [
            "The graph shows no clear cluster structure, so it cannot confirm the labels. A dense graph of noisy "
            "points can look like this and still be cut correctly. Compare with the method auto."
        ]
    return []


def _about_agreement(agreement: float, has_lone_gap: bool) -> list[str]:
    opening = f"auto's best graphs agree on these clusters to only {agreement:.2f}"
    if agreement < _ARBITRARY_BELOW:
        return [f"{opening}, so there is no clear cluster structure for this K and many labels may be incorrect."]
    if agreement < DOUBTFUL_BELOW and not has_lone_gap:
        return [f"{opening}, so some labels may be incorrect."]
    return []


def _has_collapsed(labels: Ints) -> bool:
    """True if one cluster has nearly everything, as when the eigenvectors single out a few stray points."""
    sizes = np.bincount(labels)
    return bool(len(sizes) > 1 and sizes.max() > _COLLAPSED_FRACTION * len(labels))


def _is_heavily_cut(graph: Graph, labels: Ints) -> bool:
    if not 1 < labels.max() + 1 < len(graph.spectrum.values):
        return False
    edges = graph.affinity.tocoo()
    total = edges.data.sum()
    is_cut = labels[edges.row] != labels[edges.col]
    cut = edges.data[is_cut].sum() / total
    fractions = np.bincount(labels[edges.row], edges.data) / total
    random_cut = 1 - fractions @ fractions
    return bool(cut > _HEAVY_CUT * random_cut)
