"""Data that users bring and the paper does not have: wide, centred, sparse, incomplete, or without clusters."""

import pickle
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import run, union
from scipy import sparse
from sklearn.cluster import KMeans
from sklearn.datasets import load_digits, load_wine, make_blobs
from sklearn.decomposition import PCA
from sklearn.preprocessing import scale

from ssc_cli import SparseSubspaceClustering, make_subspaces
from ssc_cli.core import completion, reduction
from ssc_cli.core.coding.methods import METHODS
from ssc_cli.core.metrics import correct_clustering_rate as ccr
from ssc_cli.datasets.files import fingerprint

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def fit(X, k, **options):
    return SparseSubspaceClustering(k, random_state=0, **options).fit(X)


@pytest.mark.parametrize("method", METHODS)
def test_predict_on_wide_data_with_unequal_clusters(method):
    X, y = make_subspaces([120, 60, 32], 400, subspace_dim=6, affinity=0.1, noise=0.7, random_state=1)
    model = pickle.loads(pickle.dumps(fit(X[:160], 3, method=method)))
    assert ccr(y[:160], model.labels_) > 0.97
    assert ccr(y, np.append(model.labels_, model.predict(X[160:]))) > 0.97


@pytest.mark.parametrize("method", ["auto", "omp"])
def test_predict_places_points_as_sampling_does(method):
    X, _ = make_subspaces([150, 148, 146, 144], 80, subspace_dim=8, noise=0.9, random_state=0)
    model = fit(X, 4, method=method, sample=250)
    placed = np.flatnonzero(model.representation_matrix_.getnnz(axis=0) == 0)
    assert len(placed) >= 338 and np.mean(model.predict(X[placed]) == model.labels_[placed]) > 0.99


def two_digits():
    X, y = load_digits(return_X_y=True)
    return PCA(12).fit_transform(X[np.isin(y, (2, 6))]), y[np.isin(y, (2, 6))]


def standardised(X, y):
    return scale(X), y


@pytest.mark.parametrize(
    "load",
    [
        two_digits,
        lambda: standardised(*load_wine(return_X_y=True)),
        lambda: standardised(*make_blobs(200, 40, centers=2, cluster_std=6, random_state=3)),
    ],
    ids=["principal components", "wine", "two blobs"],
)
def test_centred_groups_are_not_merged_with_their_opposites(load):
    X, y = load()
    k = len(set(y))
    model = fit(X, k)
    assert ccr(y, model.labels_) >= ccr(y, KMeans(k, n_init=10, random_state=0).fit_predict(X)) - 0.02
    assert np.mean(model.predict(X) == model.labels_) > 0.97
    with pytest.warns(UserWarning) as caught:
        fit(X, k, method="tsc")
    assert "centred" in str(caught[0].message)


@pytest.mark.parametrize(("dimension", "noise"), [(1, 0.1), (1, 0.4), (2, 0.1), (6, 0.5)])
def test_standardised_subspaces_still_come_out_whole(dimension, noise):
    X, y = make_subspaces(240, 24, subspace_dim=dimension, affinity=0.3, noise=noise, random_state=2)
    assert ccr(y, fit(scale(X), 3).labels_) > 0.99


@pytest.mark.parametrize("origin", [0, -20])
def test_auto_finds_lines_that_miss_the_origin(origin):
    rng = np.random.default_rng(4)
    y = rng.integers(2, size=240)
    along = rng.uniform(1, 6, 240)
    X = np.column_stack([along, np.where(y, 2 + 0.2 * along, 9 - 1.5 * along)]) + 0.01 * rng.standard_normal((240, 2))
    model = fit(X[:200] - origin, 2)
    assert ccr(y, np.append(model.labels_, model.predict(X[200:] - origin))) > 0.95


def documents(count, terms, seed=0):
    rng = np.random.default_rng(seed)
    topics = np.arange(count) % 4
    vocabularies = rng.choice(terms, (4, 120), replace=False)
    words = np.hstack(
        [vocabularies[topics[:, None], rng.integers(120, size=(count, 20))], rng.integers(terms, size=(count, 20))]
    )
    rows = np.repeat(np.arange(count), 40)
    return sparse.csr_matrix((np.ones(words.size), (rows, words.ravel())), (count, terms)), topics


def test_a_large_sparse_matrix_is_never_dense():
    X, y = documents(1600, 400_000)
    tracemalloc.start()
    model = fit(X[:1200], 4, subspace_dim=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 1200 * 400_000 / 10
    assert ccr(y, np.append(model.labels_, model.predict(X[1200:]))) > 0.99
    basis = model.bases_[model.labels_[0]]
    np.testing.assert_allclose(basis.T @ basis, np.eye(2), atol=1e-9)
    own, other = (np.linalg.norm(X[:1200][y[:1200] == topic] @ basis) for topic in (0, 1))
    assert basis.shape == (400_000, 2) and own > 10 * other


@pytest.mark.parametrize("flags", [(), ("--pca", 10), ("--points-in", "columns")])
def test_a_large_sparse_file_is_reduced_and_says_so(flags):
    X, y = documents(800, 300_000, seed=1)
    X.data[0] = np.nan
    sparse.save_npz("d.npz", X.T if "columns" in flags else X)
    np.save("y.npy", y)
    arguments = ("cluster", "d.npz", "--labels", "y.npy", "-k", 4, "--method", "tsc", *flags)
    assert "--missing" in run(*arguments, code=2)
    output = run(*arguments, "--missing", "drop-points")
    assert "799 points x 300000" in output and "CCR 1.000" in output and ("SVD" in output) == ("--pca" not in flags)


def test_a_small_sparse_matrix_is_treated_as_its_dense_copy(monkeypatch):
    X, _ = documents(120, 600)
    assert fit(X, 4).confidence_.tolist() == fit(X.toarray(), 4).confidence_.tolist()
    assert fingerprint(reduction.as_sparse_points(X)) == fingerprint(X.toarray())


def with_gaps(X, share, seed=0):
    return np.where(np.random.default_rng(seed).random(X.shape) < share, np.nan, X)


def test_completion_recovers_a_low_rank_matrix_in_any_units():
    rng = np.random.default_rng(0)
    X = rng.standard_normal((150, 6)) @ rng.standard_normal((6, 30)) * 10.0 ** rng.uniform(-4, 4, 30)
    holed = with_gaps(X, 0.4)
    filled = completion.fit_completion(holed[:120]).fill(holed)
    np.testing.assert_array_equal(filled[~np.isnan(holed)], X[~np.isnan(holed)])
    np.testing.assert_allclose(filled / X.std(axis=0), X / X.std(axis=0), atol=0.01)


def test_the_estimator_completes_in_fit_and_in_predict():
    X, y = union(affinity=0.7, epsilon=0.05, ambient=40, each=60)
    order = np.random.default_rng(0).permutation(180)
    X, y = with_gaps(X[order], 0.5), y[order]
    with pytest.raises(ValueError, match="missing='complete'"):
        fit(X, 3)
    model = fit(X[:140], 3, missing="complete")
    assert ccr(y, np.append(model.labels_, model.predict(X[140:]))) > 0.97


def test_the_command_completes_and_warns_against_means(monkeypatch):
    X, y = union(affinity=0.7, epsilon=0.05, ambient=40, each=40)
    X = with_gaps(X + 3, 0.4)
    X[5] = X[:, 7] = np.nan
    pd.DataFrame(X).add_prefix("f").assign(label=y).to_csv("t.csv", index=False)
    assert "--missing complete usually" in run("cluster", "t.csv", "-k", 3, "--missing", "mean")
    assert "CCR 1.000" in run("cluster", "t.csv", "-k", 3, "--missing", "complete", "--out", "o")
    assert pd.read_csv("o/labels.csv", skip_blank_lines=False)["cluster"].isna().tolist().index(True) == 5
    monkeypatch.setattr(completion, "MAX_FEATURES", 30)
    assert "limit of 30 features" in run("cluster", "t.csv", "--missing", "complete", code=2)


@pytest.mark.parametrize("method", ["auto", "omp", "tsc"])
@pytest.mark.parametrize("sample", [None, 200])
def test_outliers_and_empty_rows_have_low_confidence(method, sample):
    X, _ = union(epsilon=0.25, ambient=50, dimension=7, each=100)
    strays = np.random.default_rng(1).standard_normal((15, 50))
    confidence = fit(np.vstack([X, strays, np.zeros((5, 50))]), 3, method=method, sample=sample).confidence_
    assert np.quantile(confidence[:300], 0.1) > 0.5
    assert confidence[300:315].max() < 0.3 and not confidence[315:].any()


@pytest.mark.parametrize("method", ["auto", "omp"])
@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: 3 + rng.standard_normal((250, 12)) * np.arange(1, 13),
        lambda rng: rng.random((200, 6)),
        lambda rng: make_subspaces(200, 40, n_subspaces=1, subspace_dim=8, random_state=3)[0],
    ],
    ids=["normal", "uniform", "one subspace"],
)
def test_one_cloud_is_called_no_clusters(method, draw):
    X = draw(np.random.default_rng(7))
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert fit(X, None, method=method).n_clusters_ == 1
    assert ["No clusters were found" in str(each.message) for each in caught] == [True]
    np.save("d.npy", X)
    assert "No clusters were found" in run("cluster", "d.npy", "--method", method, "--out", "o")
    assert Path("o/clusters.png").exists() and fit(X, 2, method=method).n_clusters_ == 2


def test_two_opposite_groups_are_counted():
    X, y = standardised(*make_blobs(160, 10, centers=2, random_state=0))
    assert ccr(y, fit(X, None).labels_) == 1
