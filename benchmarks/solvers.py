"""`make bench-solvers`: our k-means and eigensolver beside scikit-learn's and SciPy's, on one thread as in a trial."""

import time

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import eigsh, lobpcg
from sklearn.cluster import KMeans
from threadpoolctl import threadpool_limits

from ssc_cli import make_subspaces, self_represent
from ssc_cli.core.arrays import unit_rows
from ssc_cli.core.clustering.eigen import TOLERANCE
from ssc_cli.core.clustering.graph import affinity_graph
from ssc_cli.core.clustering.kmeans import RESTARTS, kmeans
from ssc_cli.core.clustering.spectral import graph_spectrum, normalised_affinity

# points, clusters, and the dimension of each
CASES = ((450, 3, 20), (10_000, 3, 20), (10_000, 20, 5))
DENSE_UP_TO = 1000


def race(contenders, rounds):
    """Each one's median milliseconds, and its result. They take turns, so that a busy moment hurts them all alike."""
    results = {name: work() for name, work in contenders.items()}
    times = {name: [] for name in contenders}
    for _ in range(rounds):
        for name, work in contenders.items():
            start = time.perf_counter()
            work()
            times[name].append(1000 * (time.perf_counter() - start))
    return {name: (np.median(times[name]), results[name]) for name in contenders}


def eigensolvers(graph, k):
    count = graph.shape[0]
    matrix = normalised_affinity(graph, graph @ np.ones(count))
    start = np.random.default_rng(0).standard_normal((count, k))
    found = {
        "ours": lambda: graph_spectrum(graph, k).values,
        "ARPACK": lambda: eigsh(matrix, k, which="LA", tol=TOLERANCE, v0=start[:, 0])[0],
        "LOBPCG": lambda: lobpcg(matrix, start.copy(), tol=TOLERANCE, maxiter=2000)[0],
    }
    if count <= DENSE_UP_TO:
        found["LAPACK"] = lambda: linalg.eigh(matrix.toarray(), subset_by_index=(count - k, count - 1))[0]
    return found


def within_clusters(points, labels):
    return sum(points[labels == label].var(axis=0).sum() * np.sum(labels == label) for label in set(labels))


def repeated_eigenvalues():
    """Eight copies of one graph, joined by very weak edges, as nearly clean clusters are. The top eight are all 1."""
    points, _ = make_subspaces(60, 30, subspace_dim=4, noise=0.6, random_state=0)
    block = affinity_graph(self_represent(points))
    links = sparse.coo_matrix((np.full(7, 1e-12), (np.arange(0, 420, 60), np.arange(60, 480, 60))), (480, 480))
    graph = (sparse.block_diag([block] * 8) + links + links.T).tocsr()
    print("\nEight clusters that are all but separate")
    for name, (milliseconds, values) in race(eigensolvers(graph, 8), 5).items():
        print(f"  eigenvectors, {name}: {milliseconds:.1f} ms; found {np.sum(values > 1 - 1e-6)} of the 8")


def compare(count, k, dimension, noise):
    points, _ = make_subspaces(count, n_subspaces=k, subspace_dim=dimension, noise=noise, random_state=0)
    graph = affinity_graph(self_represent(points))
    spectrum = graph_spectrum(graph, k)
    rounds = 30 if count < 1000 else 5
    print(f"\nN = {count:,}, K = {k}, ε = {noise}, {spectrum.components} connected components")
    for name, (milliseconds, values) in race(eigensolvers(graph, k), rounds).items():
        gap = np.abs(np.sort(values) - np.sort(spectrum.values)).max()
        print(f"  eigenvectors, {name}: {milliseconds:.1f} ms; eigenvalues within {gap:.0e} of ours")
    rows = unit_rows(spectrum.vectors)
    contenders = {
        "ours": lambda: kmeans(rows, k, np.random.default_rng(0)),
        "scikit-learn": lambda: KMeans(k, n_init=RESTARTS, random_state=0).fit_predict(rows),
    }
    for name, (milliseconds, labels) in race(contenders, rounds).items():
        print(f"  k-means, {name}: {milliseconds:.1f} ms; cost {within_clusters(rows, labels):.4f}")


if __name__ == "__main__":
    with threadpool_limits(1):
        for case in CASES:
            compare(*case, noise=0.7)
        compare(*CASES[-1], noise=0.02)
        repeated_eigenvalues()
