"""Purity, degree and the heuristic that turns them into a CCR, against their definitions."""

import numpy as np
import pytest
from helpers import union
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from ssc_cli import run_experiment, self_represent
from ssc_cli.core.metrics import graph_degree, graph_purity
from ssc_cli.theory.accuracy import expected_rate, signal_to_noise


@given(st.integers(0, 999), st.floats(0.2, 1), st.sampled_from([1e-200, 1, 1e90]))
def test_purity_and_degree_are_as_defined(seed, density, scale):
    rng = np.random.default_rng(seed)
    C = rng.normal(size=(12, 12)) * (rng.random((12, 12)) < density)
    W = abs(C) + abs(C).T
    labels = rng.choice(["a", "b", "c"], 12)
    within = sum(W[i, j] for i in range(12) for j in range(12) if labels[i] == labels[j])
    assert graph_purity(sparse.csr_matrix(scale * W), labels) == pytest.approx(within / W.sum())
    expected = W.sum(axis=1).mean() ** 2 / (W**2).sum(axis=1).mean()
    assert graph_degree(sparse.csr_matrix(scale * W)) == pytest.approx(expected)


def test_the_tables_hold_those_of_the_graph_that_was_cut():
    X, y = union(epsilon=0.8)
    np.savez("d.npz", X=X, y=y)
    row = run_experiment("benchmark", datasets="d.npz", methods="omp", m_max=4, normalize=False, jobs=1)["benchmark"]
    C = abs(self_represent(X, "omp", 4).toarray())
    W = C + C.T
    expected = [W[y[:, None] == y].sum() / W.sum(), W.sum() ** 2 / len(W) / (W**2).sum()]
    np.testing.assert_allclose(row[["purity", "degree"]].iloc[0], expected, rtol=1e-6)


@pytest.mark.parametrize(("theta", "clusters"), [(-0.5, 3), (0.9, 2), (1.2, 3), (1.5, 10)])
def test_the_formula_is_the_chance_that_the_own_cluster_scores_most(theta, clusters):
    scores = np.random.default_rng(0).normal(size=(100_000, clusters))
    scores[:, 0] += np.sqrt(clusters * max(theta**2 - 1, 0))
    assert expected_rate(theta, clusters) == pytest.approx(np.mean(scores.argmax(axis=1) == 0), abs=0.005)


def test_theta_is_one_where_a_graph_with_independent_edges_loses_its_second_eigenvector():
    labels = np.repeat([-1, 1], 400)
    rng = np.random.default_rng(0)
    for purity, is_found in ((0.55, False), (0.7, True)):
        edges = np.triu(rng.random((800, 800)) < np.where(labels[:, None] == labels, purity, 1 - purity) / 20, 1)
        W = sparse.csr_matrix((edges + edges.T).astype(float))
        theta = signal_to_noise(graph_purity(W, labels), graph_degree(W), 2)
        second = np.linalg.eigh(W.toarray())[1][:, -2]
        assert (theta > 1) == is_found == (abs(np.mean(np.sign(second) * labels)) > 0.4)
