import numpy as np
import pytest
from helpers import union
from hypothesis import given
from hypothesis import strategies as st
from sklearn.linear_model import ElasticNet

from ssc_cli import SparseSubspaceClustering, make_subspaces, self_represent
from ssc_cli.core.arrays import unit_rows
from ssc_cli.core.coding import elastic_net

pytestmark = pytest.mark.usefixtures("two_threads")


def penalty_weights(Y, gamma, l1_ratio):
    products = np.abs(Y @ Y.T) * (1 - np.eye(len(Y)))
    return gamma * l1_ratio / products.max(axis=1)


@pytest.mark.parametrize("path", ["products", "gram", "outgrown"])
@pytest.mark.parametrize(("method", "options"), [("l1", {}), ("ensc", {}), ("ensc", {"gamma": 8, "l1_ratio": 0.3})])
def test_matches_scikit_learn(monkeypatch, path, method, options):
    monkeypatch.setattr(elastic_net, "_GRAM_FROM", 0 if path == "gram" else 200)
    monkeypatch.setattr(elastic_net, "CAPACITIES", (8, 16, 64) if path == "outgrown" else (64,))
    Y = union(epsilon=0.3, each=15)[0] * np.linspace(1, 3, 45)[:, None]
    C, ratio = self_represent(Y, method, **options).toarray(), options.get("l1_ratio", 0.9 if method == "ensc" else 1)
    assert 5 < np.count_nonzero(C) / len(Y) < 40
    for i, weight in list(enumerate(penalty_weights(Y, options.get("gamma", 50), ratio)))[::4]:
        model = ElasticNet(1 / (weight * Y.shape[1]), l1_ratio=ratio, fit_intercept=False, tol=1e-12, max_iter=10**6)
        np.testing.assert_allclose(C[i], np.insert(model.fit(np.delete(Y, i, 0).T, Y[i]).coef_, i, 0), atol=1e-6)


@given(
    seed=st.integers(0, 10**6),
    rank=st.integers(2, 12),
    offset=st.sampled_from([0, 5]),
    gamma=st.sampled_from([1.5, 50, 1000]),
    ratio=st.sampled_from([0.1, 0.9, 1]),
)
def test_optimality_on_dependent_repeated_and_coherent_points(seed, rank, offset, gamma, ratio):
    rng = np.random.default_rng(seed)
    Y = unit_rows(offset + rng.standard_normal((40, rank)) @ rng.standard_normal((rank, 12)))
    Y = np.vstack([Y, Y[:3], -Y[3:5]])
    C = self_represent(Y, "ensc", gamma=gamma, l1_ratio=ratio).toarray()
    pull = penalty_weights(Y, gamma, ratio)[:, None] * ((Y - C @ Y) @ Y.T) * (1 - np.eye(len(Y))) - (1 - ratio) * C
    assert C.any(axis=1).all() and not C.diagonal().any()
    assert np.abs(pull).max() <= ratio * (1 + 1e-6)
    np.testing.assert_allclose(pull[C != 0], ratio * np.sign(C[C != 0]), atol=1e-6)


@pytest.mark.parametrize("limit", [("MAX_ROUNDS", 1), ("CAPACITIES", (8,))])
def test_points_that_do_not_converge_are_counted(monkeypatch, limit):
    monkeypatch.setattr(elastic_net, *limit)
    Y = union(epsilon=0.5)[0]
    with pytest.warns(UserWarning, match="75 points did not converge"):
        self_represent(Y, "l1")
    with pytest.warns(UserWarning, match="75 points did not converge"):
        SparseSubspaceClustering(3, "l1").fit(Y)


@pytest.mark.parametrize("each", [8, 25])
@pytest.mark.parametrize("gamma", [None, 0.5])
def test_lsr_is_its_closed_form_cut_to_the_largest_entries(each, gamma):
    Y = 3 * union(epsilon=0.3, each=each)[0]
    G = Y @ Y.T
    expected = G @ np.linalg.inv(G + np.eye(len(Y)) / (gamma or 10)) * (1 - np.eye(len(Y)))
    np.testing.assert_allclose(self_represent(Y, "lsr", len(Y), gamma=gamma).toarray(), expected, atol=1e-9)
    expected[np.abs(expected) < np.sort(np.abs(expected))[:, [-6]]] = 0
    np.testing.assert_allclose(self_represent(Y, "lsr", 6, gamma=gamma).toarray(), expected, atol=1e-9)


def test_make_subspaces_draws_the_papers_model():
    X, y = make_subspaces(noise=0, affinity=0.86, random_state=0)
    assert X.shape == (450, 100) and np.bincount(y).tolist() == [150] * 3 and (np.diff(y) < 0).any()
    np.testing.assert_allclose(np.linalg.norm(X, axis=1), 1)
    first, second = (np.linalg.svd(X[y == label])[2][:20] for label in (0, 2))
    np.testing.assert_allclose(np.linalg.svd(first @ second.T)[1], 0.86)
    moved = np.linalg.norm(make_subspaces(noise=0.2, affinity=0.86, random_state=0)[0] - X, axis=1)
    assert 0.19 < moved.mean() < moved.max() <= 0.2
    assert make_subspaces([2, 1], shuffle=False)[1].tolist() == [0, 0, 1]
    with pytest.raises(ValueError, match="at least 60"):
        make_subspaces(n_features=50)
