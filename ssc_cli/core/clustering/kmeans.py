"""k-means with its restarts in a batch: one matrix product a round, and a compiled pass over it.

docs/internals.md times it beside scikit-learn's, which spends longer setting up its restarts than a trial takes.
"""

from typing import NamedTuple

import numpy as np

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.native.compiled import kernel, kernel_part
from ssc_cli.core.native.threads import stop_if_abandoned

RESTARTS = 20
_MAX_ROUNDS = 100
_BATCH_VALUES = 2**22


class _Runs(NamedTuple):
    """The first axis counts the restarts."""

    centres: Floats
    sums: Floats  # of each cluster's points
    sizes: Floats
    labels: Ints  # -1 before the first round
    costs: Floats  # without the points' own squared lengths, which are the same for every restart


def kmeans(
    points: Floats, k: int, rng: np.random.Generator, start: str = "k-means++", restarts: int = RESTARTS
) -> Ints:
    """Labels of the restart with the least sum of squared distances. `start` is "k-means++" or "random"."""
    points = np.ascontiguousarray(points)
    first_centres = _random_centres if start == "random" else _spread_centres
    batch = max(_BATCH_VALUES // (len(points) * k), 1)
    outcomes = []
    for done in range(0, restarts, batch):
        centres = first_centres(points, k, min(batch, restarts - done), rng)
        outcomes.append(_lloyd(points, centres))
    _, labels = min(outcomes, key=lambda outcome: outcome[0])
    return labels


def _products(points: Floats, centres: Floats) -> Floats:
    """(restarts, centres, N)"""
    stop_if_abandoned()
    products = centres.reshape(-1, points.shape[1]) @ points.T
    return products.reshape(*centres.shape[:2], -1)


def _random_centres(points: Floats, k: int, restarts: int, rng: np.random.Generator) -> Floats:
    return np.stack([rng.choice(points, k, replace=False) for _ in range(restarts)])


def _spread_centres(points: Floats, k: int, restarts: int, rng: np.random.Generator) -> Floats:
    """Greedy k-means++: of a few far-off points on offer, keep the one that lowers the cost most."""
    squares = np.vecdot(points, points)
    nearest = np.full((restarts, len(points)), np.inf)
    chosen = np.empty((k, restarts), np.int64)
    offers = rng.integers(len(points), size=restarts)[:, None]
    for centre in range(k):
        next_count = 2 + int(np.log(k)) if centre < k - 1 else 0  # As many as scikit-learn offers.
        draws = rng.random((restarts, next_count))
        next_offers = np.empty(draws.shape, np.int64)
        products = _products(points, points[offers])
        _keep_best_offers(products, squares, offers, nearest, chosen[centre], draws, next_offers)
        offers = next_offers
    return points[chosen.T]


@kernel
def _keep_best_offers(
    products: Floats, squares: Floats, offers: Ints, nearest: Floats, chosen: Ints, draws: Floats, next_offers: Ints
) -> None:
    """Update `nearest`, the squared distances to a centre, and draw the next offers in proportion to them."""
    for run in range(len(offers)):
        best = 0
        least = np.inf
        for offer in range(offers.shape[1]):
            cost = _cost_with_offer(products[run, offer], squares, squares[offers[run, offer]], nearest[run])
            if cost < least:
                best = offer
                least = cost
        chosen[run] = offers[run, best]
        distances = products[run, best]
        for i in range(len(distances)):
            nearest[run, i] = distances[i]
        _draw_in_proportion(distances, draws[run], next_offers[run])


@kernel_part
def _cost_with_offer(products: Floats, squares: Floats, own_square: float, nearest: Floats) -> float:
    """Overwrites the offer's `products` with what `nearest` would become, and returns their sum."""
    for i in range(len(products)):
        distance = max(squares[i] + own_square - 2 * products[i], 0.0)
        products[i] = min(nearest[i], distance)
    cost = 0.0
    for i in range(len(products)):
        cost += products[i]
    return cost


@kernel_part
def _draw_in_proportion(weights: Floats, draws: Floats, drawn: Ints) -> None:
    """An index for each uniform draw. Overwrites `weights` with their running sum."""
    total = 0.0
    for i in range(len(weights)):
        total += weights[i]
        weights[i] = total
    for k in range(len(draws)):
        mark = draws[k] * total
        below = 0
        for i in range(len(weights)):
            below += weights[i] < mark
        drawn[k] = below


def _lloyd(points: Floats, centres: Floats) -> tuple[float, Ints]:
    """The cost and labels of the best restart. A restart leaves the batch once no point changes cluster."""
    restarts, k, _ = centres.shape
    runs = _Runs(
        centres=centres,
        sums=np.zeros(centres.shape),
        sizes=np.zeros((restarts, k)),
        labels=np.full((restarts, len(points)), -1),
        costs=np.empty(restarts),
    )
    running = np.arange(restarts)
    homes = np.empty(len(points), np.int64)
    for _ in range(_MAX_ROUNDS):
        still_running = _one_round(points, _products(points, centres[running]), runs, running, homes)
        running = running[:still_running]
        if len(running) == 0:
            break
    best = runs.costs.argmin()
    return float(runs.costs[best]), runs.labels[best]


@kernel
def _one_round(points: Floats, products: Floats, runs: _Runs, running: Ints, homes: Ints) -> int:
    """Restarts in which some point moved go to the front of `running`. Returns how many there are."""
    still_running = 0
    for place in range(len(running)):
        run = running[place]
        runs.costs[run] = _find_homes(products[place], runs.centres[run], homes)
        if _move_points(points, homes, runs.labels[run], runs.sums[run], runs.sizes[run]):
            running[still_running] = run
            still_running += 1
        for centre in range(runs.centres.shape[1]):
            size = runs.sizes[run, centre]
            if size > 0:
                for axis in range(points.shape[1]):
                    runs.centres[run, centre, axis] = runs.sums[run, centre, axis] / size
    return still_running


@kernel_part
def _find_homes(products: Floats, centres: Floats, homes: Ints) -> float:
    """Set each point's nearest centre, and return the cost. The first row of `products` is overwritten."""
    nearest = products[0]
    for centre in range(len(centres)):
        square = 0.0
        for axis in range(centres.shape[1]):
            square += centres[centre, axis] * centres[centre, axis]
        row = products[centre]
        for i in range(len(row)):  # It has no branch, so that the compiler can vectorise it.
            distance = square - 2 * row[i]
            closer = (centre == 0) | (distance < nearest[i])
            homes[i] = centre if closer else homes[i]
            nearest[i] = distance if closer else nearest[i]
    cost = 0.0
    for i in range(len(nearest)):
        cost += nearest[i]
    return cost


@kernel_part
def _move_points(points: Floats, homes: Ints, labels: Ints, sums: Floats, sizes: Floats) -> bool:
    """Returns whether any point moved."""
    moved = False
    for i in range(len(points)):
        old = labels[i]
        new = homes[i]
        if new == old:
            continue
        moved = True
        labels[i] = new
        sizes[new] += 1
        for axis in range(points.shape[1]):
            sums[new, axis] += points[i, axis]
        if old >= 0:
            sizes[old] -= 1
            for axis in range(points.shape[1]):
                sums[old, axis] -= points[i, axis]
    return moved
