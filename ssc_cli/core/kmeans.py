"""k-means with all restarts run as one batch.

scikit-learn's `KMeans` spends longer setting up its restarts than a whole trial takes to code its points.
"""

import numpy as np

from ssc_cli.core.arrays import Floats, Ints

RESTARTS = 20
_MAX_ROUNDS = 100
_BATCH_VALUES = 2**22


def kmeans(points: Floats, k: int, rng: np.random.Generator, start: str = "k-means++") -> Ints:
    """Labels of the restart with the least sum of squared distances. `start` is "k-means++" or "random"."""
    seed = _random_centres if start == "random" else _spread_centres
    batch = int(np.clip(_BATCH_VALUES // (len(points) * k), 1, RESTARTS))
    runs = [_lloyd(points, seed(points, k, min(batch, RESTARTS - done), rng)) for done in range(0, RESTARTS, batch)]
    return min(runs, key=lambda run: run[0])[1]


def _distances(points: Floats, centres: Floats) -> Floats:
    """Squared distances, (restarts, centres, N)."""
    distances = (-2 * centres.reshape(-1, points.shape[1]) @ points.T).reshape(*centres.shape[:2], -1)
    distances += np.vecdot(centres, centres)[:, :, None]
    distances += np.vecdot(points, points)
    return np.maximum(distances, 0, out=distances)


def _random_centres(points: Floats, k: int, restarts: int, rng: np.random.Generator) -> Floats:
    return np.stack([rng.choice(points, k, replace=False) for _ in range(restarts)])


def _spread_centres(points: Floats, k: int, restarts: int, rng: np.random.Generator) -> Floats:
    """Greedy k-means++: of a few far-off points, keep the one that lowers the cost most."""
    each = np.arange(restarts)
    chosen = [rng.integers(len(points), size=restarts)]
    nearest = _distances(points, points[chosen[0]][:, None])[:, 0]
    for _ in range(k - 1):
        cumulative = nearest.cumsum(axis=1)
        draws = rng.random((restarts, 2 + int(np.log(k)))) * cumulative[:, -1:]
        offers = (cumulative[:, None] < draws[:, :, None]).sum(axis=2)
        outcomes = np.minimum(nearest[:, None], _distances(points, points[offers]))
        best = outcomes.sum(axis=2).argmin(axis=1)
        chosen.append(offers[each, best])
        nearest = outcomes[each, best]
    return points[np.column_stack(chosen)]


def _lloyd(points: Floats, centres: Floats) -> tuple[float, Ints]:
    """The cost and labels of the best restart. A restart leaves the batch once its centres stop moving."""
    best_cost, best = np.inf, centres[0]
    for rounds_left in reversed(range(_MAX_ROUNDS)):
        distances = _distances(points, centres)
        nearest = distances.min(axis=1, keepdims=True)
        members = (distances == nearest).astype(float)  # Several times faster than argmin on a short axis.
        sizes = members.sum(axis=2, keepdims=True)
        moved = np.divide(members @ points, sizes, out=centres.copy(), where=sizes > 0)
        moving = (moved != centres).any(axis=(1, 2)) & (rounds_left > 0)
        costs = np.where(moving, np.inf, nearest.sum(axis=(1, 2)))
        if costs.min() < best_cost:
            best_cost, best = costs.min(), centres[costs.argmin()]
        if not moving.any():
            break
        centres = moved[moving]
    return float(best_cost), _distances(points, best[None])[0].argmin(axis=0)
