"""What `cluster` says of its result."""

from collections.abc import Iterator

import numpy as np

from ssc_cli.core.clustering.diagnostics import DOUBTFUL_BELOW, FIRM_FROM
from ssc_cli.core.clustering.eigengap import MAX_ESTIMATE, NO_CLUSTERS, Estimate
from ssc_cli.core.clustering.outcome import Clustering

_LISTED_SIZES = 20
_UNSURE_BELOW = 0.5  # of a point's confidence
_STABLE_IS_NOT_RIGHT = "A stable grouping need not be the one that you have in mind."


def how_it_was_found(result: Clustering) -> Iterator[str]:
    if result.sampled:
        yield (
            f"Clustered a random {result.sampled:,} of the points, and assigned the rest by coding them over those. "
            "--sample changes that."
        )
    if result.estimate and result.estimate is not NO_CLUSTERS:  # That comes as a warning.
        yield _estimate(result.estimate)
    if result.choice and result.choice.rival and not result.choice.rival.is_credible:
        yield "The search for subspaces found another answer, but no firm one. --no-gaps gives it."
    if result.choice and result.choice.lift and not result.has_gaps:
        yield "A point and its opposite were not taken to belong together."


def _estimate(estimate: Estimate) -> str:
    """A warning says more about an unclear one."""
    verdict = "clear" if estimate.is_clear else "not clear"
    return f"Estimated K = {estimate.clusters}, of up to {MAX_ESTIMATE}. The choice is {verdict}."


def what_was_found(result: Clustering, scores: dict[str, float] | None) -> str:
    sizes = np.bincount(result.labels)
    if len(sizes) == 1:
        lines = [f"All {sizes[0]} points are in one cluster."]
    elif len(sizes) > _LISTED_SIZES:
        lines = [f"Found {len(sizes)} clusters, of {sizes.min()} to {sizes.max()} points. {_trust(result)}"]
    else:
        lines = [f"Found {len(sizes)} clusters. Cluster sizes: {', '.join(map(str, sizes))}. {_trust(result)}"]
    if scores:
        lines.append(
            f"Against the true labels: CCR {scores['ccr']:.3f} (the fraction in the correct cluster), "
            f"NMI {scores['nmi']:.3f}, subspace-preserving error {scores['subspace_error']:.3f}."
        )
    return "\n".join(lines)


def _trust(result: Clustering) -> str:
    unsure = np.count_nonzero(result.confidence < _UNSURE_BELOW)
    points = f"{unsure or 'none'} of the points {'has' if unsure == 1 else 'have'} a confidence below {_UNSURE_BELOW}"
    if result.has_gaps and result.problems:
        return "There is empty space between every two of them, but see the warning."
    if result.has_gaps:
        return f"There is empty space between every two of them, and {points}."
    if result.estimate and not result.estimate.is_clear:
        return f"Their number is uncertain, so treat them with care. For that number, {points}."
    agreement = result.agreement
    if agreement is None:
        verdict = (
            "Treat them with care, as the warning says" if result.problems else "The graph shows no sign of trouble"
        )
        return f"{verdict}, and {points}."
    figures = f"auto's best graphs agree on them to {agreement:.2f} out of 1, and {points}"
    if result.problems:
        return f"Treat them with care, as the warning says: {figures}."
    if agreement < DOUBTFUL_BELOW:
        return f"The chosen graph separates them clearly, but {figures}."
    return f"They are {'very' if agreement >= FIRM_FROM else 'fairly'} stable: {figures}. {_STABLE_IS_NOT_RIGHT}"
