from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, real_data, run, union
from hypothesis import given
from hypothesis import strategies as st
from reference import dense_admm
from sklearn.linear_model import Lasso

from ssc_cli import SparseSubspaceClustering, self_represent
from ssc_cli.core.coding import admm
from ssc_cli.core.coding.methods import METHODS
from ssc_cli.core.metrics import correct_clustering_rate as ccr

pytestmark = pytest.mark.usefixtures("two_threads")


def by_largest(C):
    return C / np.abs(C).max(axis=1, keepdims=True)


@pytest.mark.parametrize("affine", [False, True])
@pytest.mark.parametrize("outliers", [False, True])
@given(seed=st.integers(0, 10**6), features=st.sampled_from([6, 45]), gamma=st.sampled_from([5, 20, 800]))
def test_matches_a_literal_dense_admm(affine, outliers, seed, features, gamma):
    rng = np.random.default_rng(seed)
    Y = 40 * (1 + rng.standard_normal((24, 3)) @ rng.standard_normal((3, features)) + 0.1 * rng.random((24, features)))
    expected = dense_admm(Y, gamma, affine, outliers)
    coded = expected.any(axis=1)
    found = self_represent(Y, "ssc", gamma=gamma, affine=affine, outliers=outliers).toarray()
    np.testing.assert_allclose(found[coded], by_largest(expected[coded]), atol=1e-6)
    assert not found[~coded].any()


def test_run_to_convergence_it_is_scikit_learns_lasso(monkeypatch):
    monkeypatch.setattr(admm, "ROUNDS", 5000)
    Y = union(epsilon=0.3, each=10)[0]
    weight = 20 / (np.abs(Y @ Y.T) * (1 - np.eye(30))).max(axis=1).min()
    lasso = Lasso(1 / (weight * 30), fit_intercept=False, tol=1e-10, max_iter=10**5)
    expected = np.array([np.insert(lasso.fit(np.delete(Y, i, 0).T, Y[i]).coef_, i, 0) for i in range(30)])
    # Clearing the diagonal after the solve, as they do, keeps ADMM a little off the exact minimum.
    assert np.corrcoef(self_represent(Y, "ssc").toarray().ravel(), by_largest(expected).ravel())[0, 1] > 0.9


def test_keep_cuts_each_code_just_past_that_share():
    Y = union(epsilon=0.4)[0]
    whole, cut = (np.abs(self_represent(Y, "ssc", keep=keep).toarray()) for keep in (1, 0.6))
    smallest = np.where(cut > 0, cut, np.inf).min(axis=1)
    assert (cut.sum(axis=1) > 0.6 * whole.sum(axis=1)).all()
    assert (cut.sum(axis=1) - smallest <= 0.6 * whole.sum(axis=1)).all()
    np.testing.assert_array_equal(cut, np.where(whole >= smallest[:, None], whole, 0))


def test_too_many_points_are_refused_and_the_advice_works(monkeypatch):
    monkeypatch.setattr(admm, "MAX_POINTS", 60)
    np.save("d.npy", union(each=40)[0])
    assert "--sample 60" in run("cluster", "d.npy", "-k", 3, "--method", "ssc", code=2)
    assert not Path("results").exists()
    assert "40, 40, 40" in run("cluster", "d.npy", "-k", 3, "--method", "ssc", "--sample", 60)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("method", METHODS)
def test_with_affine_the_origin_does_not_matter(method):
    X, labels = union(epsilon=0.05, affinity=0.1)
    X += 3 * np.eye(X.shape[1])[labels]
    model = SparseSubspaceClustering(3, method=method, affine=True, random_state=0)
    for origin in (0, 50):
        assert ccr(labels, model.fit_predict(X + origin)) > 0.97


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("method", ["auto", "mp", "tsc", "ssc"])  # omp and lsr mix flats that share every direction.
@pytest.mark.parametrize("sample", [None, 150])
def test_affine_finds_parallel_flats_that_any_method_would_merge(method, sample):
    """The flats are multiples of each other, so they span one subspace. Without `affine`, nothing tells them apart."""
    rng = np.random.default_rng(0)
    frame = np.linalg.qr(rng.standard_normal((30, 13)))[0].T
    labels = np.repeat([0, 1], 100)
    X = rng.standard_normal((200, 12)) @ frame[:12] + np.outer(np.where(labels, 8, -8), frame[12])
    options = {"method": method, "sample": sample, "random_state": 0}
    model = SparseSubspaceClustering(2, affine=True, **options).fit(X)
    assert ccr(labels, model.labels_) > 0.9 and ccr(labels, model.predict(X)) > 0.9
    assert method == "auto" or ccr(labels, SparseSubspaceClustering(2, **options).fit_predict(X)) < 0.8


def test_the_shipped_config_gives_the_committed_hopkins_trials():
    sequences = sorted(real_data("SSC_HOPKINS").glob("*/*_truth.mat"))[::31]
    run("benchmark", *sequences, "--config", ROOT / "configs/studies/benchmark-ssc.yaml", "--jobs", 1, "--out", "o")
    found = pd.read_csv("o/benchmark.csv", index_col="dataset")["ccr"]
    committed = pd.read_csv(ROOT / "results/studies/benchmark-ssc/benchmark.csv", index_col="dataset")["ccr"]
    both = found.index.intersection(committed.index)
    assert len(both) >= 5
    np.testing.assert_allclose(found[both], committed[both], atol=0.01)
