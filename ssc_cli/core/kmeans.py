"""k-means with its restarts in a batch: one matrix product a round, and a compiled pass over it.

scikit-learn's `KMeans` spends longer setting up its restarts than a whole trial takes.
"""

import numpy as np

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.compiled import kernel
from ssc_cli.core.threads import stop_if_abandoned

RESTARTS = 20
_MAX_ROUNDS = 100
_BATCH_VALUES = 2**22


def kmeans(
    points: Floats, k: int, rng: np.random.Generator, start: str = "k-means++", restarts: int = RESTARTS
) -> Ints:
    """Labels of the restart with the least sum of squared distances. `start` is "k-means++" or "random"."""
    points, seed = np.ascontiguousarray(points), _random_centres if start == "random" else _spread_centres
    batch = min(max(_BATCH_VALUES // (len(points) * k), 1), restarts)
    runs = [_lloyd(points, seed(points, k, min(batch, restarts - done), rng)) for done in range(0, restarts, batch)]
    return min(runs, key=lambda run: run[0])[1]


def _products(points: Floats, centres: Floats) -> Floats:
    """(restarts, centres, N)"""
    stop_if_abandoned()
    return (centres.reshape(-1, points.shape[1]) @ points.T).reshape(*centres.shape[:2], -1)


def _random_centres(points: Floats, k: int, restarts: int, rng: np.random.Generator) -> Floats:
    return np.stack([rng.choice(points, k, replace=False) for _ in range(restarts)])


def _spread_centres(points: Floats, k: int, restarts: int, rng: np.random.Generator) -> Floats:
    """Greedy k-means++: of a few far-off points, keep the one that lowers the cost most."""
    squares, nearest = np.vecdot(points, points), np.full((restarts, len(points)), np.inf)
    chosen, offers = np.empty((k, restarts), np.int64), rng.integers(len(points), size=restarts)[:, None]
    for centre in range(k):
        draws = rng.random((restarts, (2 + int(np.log(k))) * (centre < k - 1)))
        next_offers = np.empty(draws.shape, np.int64)
        _keep_best_offer(
            _products(points, points[offers]), squares, offers, nearest, chosen[centre], draws, next_offers
        )
        offers = next_offers
    return points[chosen.T]


@kernel
def _keep_best_offer(
    products: Floats, squares: Floats, offers: Ints, nearest: Floats, chosen: Ints, draws: Floats, next_offers: Ints
) -> None:
    """Update `nearest`, the squared distances to a centre, and draw the next offers in proportion to them."""
    for run in range(len(offers)):
        best, least, own = 0, np.inf, nearest[run]
        for offer in range(offers.shape[1]):
            cost, row, square = 0.0, products[run, offer], squares[offers[run, offer]]
            for i in range(len(row)):
                row[i] = min(own[i], max(squares[i] + square - 2 * row[i], 0.0))
            for i in range(len(row)):
                cost += row[i]
            if cost < least:
                best, least = offer, cost
        chosen[run], total, cumulative = offers[run, best], 0.0, products[run, best]
        for i in range(len(own)):
            own[i] = cumulative[i]
            total += own[i]
            cumulative[i] = total
        for offer in range(draws.shape[1]):
            below, draw = 0, draws[run, offer] * total
            for i in range(len(own)):
                below += cumulative[i] < draw
            next_offers[run, offer] = below


def _lloyd(points: Floats, centres: Floats) -> tuple[float, Ints]:
    """The cost and labels of the best restart. A restart leaves the batch once no point changes cluster."""
    restarts, k, _ = centres.shape
    labels, sums, sizes = np.full((restarts, len(points)), -1), np.zeros(centres.shape), np.zeros((restarts, k))
    costs, running, homes = np.empty(restarts), np.arange(restarts), np.empty(len(points), np.int64)
    for _ in range(_MAX_ROUNDS):
        still = _reassign(
            points, _products(points, centres[running]), running, centres, sums, sizes, labels, costs, homes
        )
        if not len(running := running[:still]):
            break
    return float(costs.min()), labels[costs.argmin()]


@kernel
def _reassign(
    points: Floats,
    products: Floats,
    running: Ints,
    centres: Floats,
    sums: Floats,
    sizes: Floats,
    labels: Ints,
    costs: Floats,
    homes: Ints,
) -> int:
    """One round of each running restart. Those that changed move to the front; returns how many did.

    `costs` leave out the points' own squared lengths, which are the same for every restart.
    """
    still = 0
    for place in range(len(running)):
        run, nearest = running[place], products[place, 0]
        for centre in range(centres.shape[1]):
            square, row = 0.0, products[place, centre]
            for axis in range(points.shape[1]):
                square += centres[run, centre, axis] * centres[run, centre, axis]
            for i in range(len(row)):
                distance = square - 2 * row[i]
                closer = (centre == 0) | (distance < nearest[i])
                homes[i] = centre if closer else homes[i]
                nearest[i] = distance if closer else nearest[i]
        cost, changed = 0.0, False
        for i in range(len(points)):
            cost += nearest[i]
            old, new = labels[run, i], homes[i]
            if new != old:
                labels[run, i], changed, left = new, True, 1.0 * (old >= 0)
                sizes[run, new] += 1
                sizes[run, old] -= left
                for axis in range(points.shape[1]):
                    sums[run, new, axis] += points[i, axis]
                    sums[run, old, axis] -= left * points[i, axis]
        for centre in range(centres.shape[1]):
            for axis in range(points.shape[1] if sizes[run, centre] else 0):
                centres[run, centre, axis] = sums[run, centre, axis] / sizes[run, centre]
        costs[run], running[still] = cost, run
        still += changed
    return still
