from itertools import permutations

import numpy as np
import pytest
from helpers import union
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from sklearn.cluster import KMeans
from sklearn.datasets import make_blobs

from ssc_cli import self_represent
from ssc_cli.core.clustering import eigen
from ssc_cli.core.clustering.graph import affinity_graph
from ssc_cli.core.clustering.kmeans import kmeans
from ssc_cli.core.clustering.spectral import graph_spectrum, spectral_labels
from ssc_cli.core.metrics import correct_clustering_rate, subspace_preserving_error
from ssc_cli.errors import RunError


def noisy_graph(each):
    return affinity_graph(self_represent(union(0.6, 0.6, each=each)[0]))


def dense_spectrum(graph):
    W = graph.toarray()
    values, vectors = np.linalg.eigh(W / np.sqrt(np.outer(W.sum(1), W.sum(1))))
    return values[::-1], vectors[:, ::-1]


@pytest.mark.parametrize("each", [30, 150])
def test_matches_ng_jordan_and_weiss(each):
    graph = noisy_graph(each)
    values, vectors = dense_spectrum(graph)
    rows = vectors[:, :3] / np.linalg.norm(vectors[:, :3], axis=1, keepdims=True)
    spectrum = graph_spectrum(graph, 6)
    np.testing.assert_allclose(spectrum.values, values[:6], atol=1e-9)
    expected = KMeans(3, n_init=20, random_state=0).fit_predict(rows)
    assert correct_clustering_rate(expected, spectral_labels(spectrum, 3, 0)) == 1


@pytest.mark.parametrize("link", [0, 1e-12, 1])
def test_repeated_eigenvalues_are_all_found(link):
    """Eight identical blocks, apart or tied to one hub, so that eigenvalues repeat seven or eight times."""
    graph = sparse.block_diag([noisy_graph(20)] * 8 + [[[0]]]).tolil()
    graph[-1, 0:480:60] = graph[0:480:60, -1] = link
    graph = graph.tocsr() if link else graph.tocsr()[:-1, :-1]
    np.testing.assert_allclose(graph_spectrum(graph, 12).values, dense_spectrum(graph)[0][:12], atol=1e-6)


def test_close_pairs_of_eigenvalues_on_a_ring():
    ring = sparse.csr_matrix(np.roll(np.eye(400), 1, axis=1))
    expected = np.cos(2 * np.pi * np.array([0, 1, 1, 2, 2]) / 400)
    np.testing.assert_allclose(graph_spectrum(affinity_graph(ring), 5).values, expected, atol=1e-8)


def test_a_long_ring_has_almost_no_gap_and_is_too_large_for_the_direct_solver():
    ring = sparse.eye(9000, k=1) + sparse.eye(9000, k=-8999)
    expected = np.cos(2 * np.pi * np.array([0, 1, 1]) / 9000)
    np.testing.assert_allclose(graph_spectrum(affinity_graph(ring.tocsr()), 3).values, expected, atol=1e-9, rtol=0)


@given(st.integers(0, 10**6), st.integers(2, 30), st.integers(1, 40), st.integers(0, 12))
def test_the_iteration_matches_the_direct_solver(seed, count, degree, decades):
    rng = np.random.default_rng(seed)
    rows = np.repeat(np.arange(300), degree)
    weights = 10 ** rng.uniform(-decades, 0, len(rows))
    graph = affinity_graph(sparse.csr_matrix((weights, (rows, rng.integers(300, size=len(rows)))), (300, 300)))
    spectrum = graph_spectrum(graph, count)
    np.testing.assert_allclose(spectrum.values, dense_spectrum(graph)[0][:count], atol=1e-7)
    np.testing.assert_allclose(spectrum.vectors.T @ spectrum.vectors, np.eye(count), atol=1e-7)


def test_an_iteration_that_does_not_converge_falls_back_or_stops(monkeypatch):
    graph = noisy_graph(100)
    monkeypatch.setattr(eigen, "_MAX_PRODUCTS", 1)
    np.testing.assert_allclose(graph_spectrum(graph, 3).values, dense_spectrum(graph)[0][:3])
    monkeypatch.setattr(eigen, "DENSE_BUDGET", 0)
    with pytest.raises(RunError, match="eigensolver"):
        graph_spectrum(graph, 3)


@pytest.mark.parametrize(("k", "start"), [(3, "random"), (3, "k-means++"), (15, "k-means++")])
def test_kmeans_is_as_good_as_scikit_learn(k, start):
    points, _ = make_blobs(400, 5, centers=k, cluster_std=3, random_state=0)
    labels = kmeans(points, k, np.random.default_rng(0), start)
    cost = sum(((points[labels == c] - points[labels == c].mean(0)) ** 2).sum() for c in range(k))
    assert cost <= 1.01 * KMeans(k, n_init=20, random_state=0).fit(points).inertia_


@given(st.lists(st.tuples(st.integers(1, 3), st.integers(0, 3)), min_size=1, max_size=15))
def test_ccr_is_the_best_matching(pairs):
    best = max(sum(match[found] == true for true, found in pairs) for match in permutations(range(1, 5)))
    truth, predicted = zip(*pairs, strict=True)
    assert correct_clustering_rate([f"class {true}" for true in truth], predicted) == best / len(pairs)


def test_subspace_preserving_error_by_hand():
    C = sparse.csr_matrix([[0, 3, -1], [0, 0, 0], [2, 0, 0]])
    assert subspace_preserving_error(C, ["a", "a", "b"]) == pytest.approx((1 / 4 + 0 + 1) / 3)
