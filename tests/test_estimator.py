import pickle
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest
from helpers import real_data, union
from sklearn.base import clone
from sklearn.datasets import load_digits
from sklearn.decomposition import TruncatedSVD
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks

import ssc_cli
from ssc_cli import SparseSubspaceClustering
from ssc_cli.core.arrays import unit_rows
from ssc_cli.core.coding.methods import METHODS
from ssc_cli.core.metrics import correct_clustering_rate as ccr
from ssc_cli.core.subspaces import coding_rate
from ssc_cli.datasets.images.faces import read_faces

every_method = pytest.mark.parametrize("method", METHODS)
PAPER_SIZE = {"ambient": 100, "dimension": 20, "each": 150}


def expected_failures(estimator):
    reason = "its blobs fill the plane, where any two points code a third; they are no union of subspaces"
    return {"check_clustering": reason} if estimator.method in ("mp", "omp") else {}


@pytest.mark.filterwarnings("ignore::UserWarning")
@parametrize_with_checks(
    [SparseSubspaceClustering(), SparseSubspaceClustering(3, "mp"), SparseSubspaceClustering(3, "omp")],
    expected_failed_checks=expected_failures,
)
def test_scikit_learn_conventions(estimator, check):
    check(estimator)


def test_the_public_names():
    assert ssc_cli.__all__ == [
        "SparseSubspaceClustering",
        "inner_product_bounds",
        "make_subspaces",
        "run_experiment",
        "self_represent",
    ]


@every_method
@pytest.mark.parametrize("each", [40, 400])
def test_noise_free_subspaces_are_found_without_a_warning(method, each):
    X, y = union(affinity=0, epsilon=0, dimension=6, count=5, each=each)
    with warnings.catch_warnings(action="error"):
        assert ccr(y, SparseSubspaceClustering(5, method).fit_predict(X)) == 1


def test_surplus_components_and_a_zero_point_are_reported():
    X = np.vstack([union(affinity=0, epsilon=0, count=5)[0], np.zeros(30)])
    with pytest.warns(UserWarning) as caught:
        first, second = (SparseSubspaceClustering(3, "omp", random_state=1).fit_predict(X) for _ in range(2))
    assert "1 of 126 points have no edge" in str(caught[0].message)
    assert "5 connected components" in str(caught[1].message)
    assert first.tolist() == second.tolist() and set(first) == {0, 1, 2} and len(first) == 126


@every_method
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_extreme_cluster_counts(method):
    X = union()[0][:8]
    assert set(SparseSubspaceClustering(1, method).fit_predict(X)) == {0}
    assert len(set(SparseSubspaceClustering(8, method).fit_predict(X))) == 8
    assert set(SparseSubspaceClustering(None, method).fit_predict(np.zeros((5, 3)))) == {0}
    with pytest.raises(ValueError, match="9 clusters from 8 points"):
        SparseSubspaceClustering(9, method).fit(X)


def test_pipelines_pickles_and_data_frames():
    X, y = union()
    frame = pd.DataFrame(X).add_prefix("f")
    pipeline = clone(make_pipeline(TruncatedSVD(15), SparseSubspaceClustering(3, random_state=0)))
    assert ccr(y, pipeline.fit_predict(frame)) == 1
    model = pickle.loads(pickle.dumps(SparseSubspaceClustering(3, "mp").fit(frame)))
    assert model.predict(frame).tolist() == model.labels_.tolist()
    C = model.representation_matrix_
    assert (ssc_cli.self_represent(unit_rows(X)) != C).nnz == 0
    assert (model.affinity_matrix_ != abs(C) + abs(C).T).nnz == 0


def test_bases_and_predictions_for_subspaces_of_different_dimension():
    rng = np.random.default_rng(0)
    bases = [np.linalg.qr(rng.standard_normal((40, d)))[0] for d in (3, 5, 9)]
    old, new = (np.vstack([rng.standard_normal((80, U.shape[1])) @ U.T for U in bases]) for _ in range(2))
    model = SparseSubspaceClustering(3, random_state=0).fit(old + 0.01 * rng.standard_normal(old.shape))
    assert model.predict(new).tolist() == model.labels_.tolist()
    for U, label in zip(bases, model.labels_[::80], strict=True):
        np.testing.assert_allclose(model.bases_[label] @ model.bases_[label].T, U @ U.T, atol=0.03)
    assert [U.shape for U in model.set_params(subspace_dim=2).fit(old).bases_] == [(40, 2)] * 3


@pytest.mark.parametrize("method", ["auto", "mp"])
@pytest.mark.parametrize("count", [2, 3, 4])
@pytest.mark.parametrize(("affinity", "epsilon"), [(0.02, 0.1), (0.5, 0.4)])
def test_estimates_the_number_of_subspaces(method, count, affinity, epsilon):
    X, _ = union(affinity, epsilon, count=count, **PAPER_SIZE)
    assert SparseSubspaceClustering(None, method).fit(X).n_clusters_ == count


def test_coding_rate_is_its_formula():
    X, y = unit_rows(union(each=12)[0]), np.repeat([0, 1], [32, 4])
    terms = [len(Y) / 72 * np.log(np.linalg.det(np.eye(30) + 300 / len(Y) * Y.T @ Y)) for Y in (X[:32], X[32:])]
    assert coding_rate(X, y) == pytest.approx(sum(terms))
    assert coding_rate(X.astype(np.float32), y) == pytest.approx(sum(terms), rel=1e-5)


@pytest.mark.parametrize(
    ("load", "floor"),
    [
        pytest.param(lambda: load_digits(return_X_y=True), 0.85, id="digits"),
        pytest.param(lambda: union(0.86, 0.5, **PAPER_SIZE), 0.95, id="synthetic"),
        pytest.param(
            lambda: ((faces := read_faces(real_data("SSC_YALEB_MAT"))).points, faces.subjects), 0.9, id="faces"
        ),
    ],
)
def test_auto_with_one_set_of_defaults(load, floor):
    X, y = load()
    model = SparseSubspaceClustering(len(set(y)), random_state=0).fit(X)
    assert ccr(y, model.labels_) >= floor
    assert model.method_ == min(model.candidate_scores_, key=model.candidate_scores_.get)


def test_nothing_of_n_by_n_is_formed_past_the_budget(monkeypatch):
    monkeypatch.setattr("ssc_cli.core.native.memory.MAX_GRAM_BYTES", 2**27)
    X, y = union(ambient=12, dimension=4, each=4000)
    tracemalloc.start()
    labels = SparseSubspaceClustering(3, m_max=4).fit_predict(X)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < len(X) ** 2  # A byte for each pair.
    assert ccr(y, labels) > 0.99
