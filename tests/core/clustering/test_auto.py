from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import real_data, run, union
from scipy import sparse
from sklearn.datasets import load_digits, load_iris
from sklearn.metrics import normalized_mutual_info_score, roc_auc_score
from writers import read

from ssc_cli import SparseSubspaceClustering, make_subspaces, self_represent
from ssc_cli.core.clustering.auto.cost import CostModel
from ssc_cli.core.clustering.auto.mending import Mender
from ssc_cli.core.clustering.auto.ranking import Ranking, similarities
from ssc_cli.core.clustering.auto.views import PrincipalAxes
from ssc_cli.core.clustering.graph import affinity_graph
from ssc_cli.core.coding.methods import CODERS, METHODS, Method
from ssc_cli.core.metrics import correct_clustering_rate as ccr
from ssc_cli.core.metrics import correctly_labelled


def fit(X, k, **options):
    return SparseSubspaceClustering(k, random_state=0, **options).fit(X)


def test_a_common_offset_does_not_hide_the_subspaces():
    X, y = union(epsilon=0.02, each=50)
    model = fit(X + 7, 3)
    assert ccr(y, model.labels_) == 1 and model.predict(X + 7).tolist() == model.labels_.tolist()


def test_clusters_of_very_unequal_size():
    X, y = make_subspaces([600, 40, 14], 30, subspace_dim=4, affinity=0.2, noise=0.05, random_state=0)
    assert ccr(y, fit(X, 3).labels_) == 1


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_motion_tracks():
    folders = sorted(real_data("SSC_HOPKINS").glob("*/*_truth.mat"))[::16]
    rates = [ccr(data.truth, fit(data.points, len(set(data.truth))).labels_) for data in map(read, folders)]
    assert len(rates) == 10 and np.mean(rates) > 0.93


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_tracks_on_both_sides_of_the_origin_stay_together():
    data = read(real_data("SSC_HOPKINS") / "cars3/cars3_truth.mat")
    assert (data.points @ data.points.T < 0).mean() > 0.2
    assert ccr(data.truth, fit(data.points, 3).labels_) > 0.95


def test_a_zero_point_and_copies():
    X, y = union()
    with pytest.warns(UserWarning, match="1 of 151 points have no edge"):
        assert ccr([*y, *y], fit(np.vstack([X, X, np.zeros(30)]), 3).labels_[:-1]) == 1
    with pytest.warns(UserWarning, match="only 3 distinct points"):
        assert ccr(np.repeat(range(3), 8), fit(np.repeat(X[::25], 8, axis=0), 5).labels_) == 1


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_square_roots_are_tried_on_noisy_counts_alone():
    rng = np.random.default_rng(0)
    X = rng.poisson(rng.gamma(9, 1 / 3, (3, 30))[np.repeat(range(3), 20)]).astype(float)
    clean = rng.random((60, 2)) @ X[:2]
    tried = [any("square roots" in name for name in fit(each, 3).candidate_scores_) for each in (X, X - 1, clean)]
    assert tried == [True, False, False]
    rooted, by_hand = PrincipalAxes(X[:40], 3, rooted=True), PrincipalAxes(np.sqrt(X[:40]), 3)
    np.testing.assert_allclose(rooted.frame.coordinates(X).directions, by_hand.frame.coordinates(np.sqrt(X)).directions)


def test_whitening_has_the_effective_dimension_asked_for():
    basis = PrincipalAxes(union()[0], 3)
    (view,) = basis.whitened([7])
    assert np.sum((basis.points.directions * view.scales) ** 2) == pytest.approx(7)


def test_agreement_is_scikit_learns_nmi():
    first, second = np.random.default_rng(0).integers(0, [[3], [5]], (2, 80))
    assert similarities([first, second])[0, 1] == pytest.approx(normalized_mutual_info_score(first, second))


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(("method", "noise"), [("auto", 1.35), ("omp", 1.05)])
def test_confidence_is_lower_where_labels_are_wrong(method, noise):
    X, y = make_subspaces(affinity=0.5, noise=noise, random_state=0)
    model = fit(X, 3, method=method)
    assert 0 <= model.confidence_.min() < model.confidence_.max() <= 1
    assert roc_auc_score(correctly_labelled(y, model.labels_), model.confidence_) > 0.65


def test_a_collapsed_graph_is_warned_of():
    np.save("d.npy", union(epsilon=0.2, ambient=20, dimension=3, each=300)[0])
    assert "Warning" in run("cluster", "d.npy", "-k", 3, "--method", "mp")


@pytest.mark.parametrize("method", [coder for coder in CODERS if coder != "ssc"])  # Its λ depends on all the points.
def test_coding_over_a_pool_is_coding_with_only_the_pool_for_company(method):
    X = make_subspaces(60, 30, subspace_dim=5, random_state=0)[0]
    C = Method(method).code(X, dictionary_size=45).matrix(45).toarray()
    expected = [self_represent(X[[*range(45), i]], method).toarray()[-1, :45] for i in range(45, 60)]
    if method == "lsr":  # Its closed form lets a point help to code itself, which one outside the pool cannot.
        expected = X[45:] @ np.linalg.solve(X[:45].T @ X[:45] + np.eye(30) / 10, X[:45].T)
    np.testing.assert_allclose(C, expected, atol=1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_a_sample_is_clustered_and_the_rest_are_placed(monkeypatch, method):
    monkeypatch.setattr("ssc_cli.core.clustering.placing._PLACED_VALUES", 1)
    X, y = make_subspaces(900, 60, subspace_dim=12, affinity=0.2, noise=0.05, random_state=0)
    model = fit(X, 3, method=method, sample=200)
    C = model.representation_matrix_
    assert ccr(y, model.labels_) > 0.99 and C.shape == (900, 900) and model.confidence_.shape == (900,)
    assert len(set(C.indices)) <= 200 and C.getnnz(axis=1).all() and not C.diagonal().any()
    assert method != "omp" or np.median(np.linalg.norm(X - C @ X, axis=1)) < 0.2


def test_auto_samples_many_points_and_says_so(monkeypatch):
    monkeypatch.setattr("ssc_cli.core.clustering.clusterer.AUTO_SAMPLE", 90)
    np.save("d.npy", union(each=60)[0])
    assert "a random 90 of the points" in run("cluster", "d.npy", "-k", 3, "--out", "a")
    assert pd.read_csv("a/labels.csv")["confidence"].count() == 180 == sparse.load_npz("a/coefficients.npz").shape[1]
    assert "a random" not in run("cluster", "d.npy", "-k", 3, "--sample", 180, "--out", "b")
    assert "too few points" in run("cluster", "d.npy", "-k", 3, "--sample", 2, code=2) and not Path("results").exists()


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("load", [load_iris, load_digits])
def test_real_classes_are_not_counted_piece_by_piece(load):
    X, y = load(return_X_y=True)
    assert fit(X, None).labels_.max() + 1 == pytest.approx(y.max() + 1, rel=0.25)


@pytest.mark.parametrize("sizes", [[10] * 12, [400, 40, 15]])
def test_small_clusters_are_counted(sizes):
    X, _ = make_subspaces(sizes, 40, n_subspaces=len(sizes), subspace_dim=2, affinity=0.1, noise=0.1, random_state=0)
    assert fit(X, None).labels_.max() + 1 == len(sizes)


def test_a_merged_pair_and_a_split_cluster_are_mended():
    X, y = union(count=4, each=40)
    axes = PrincipalAxes(X, 4)
    models = [CostModel(axes, axes.plain), CostModel(axes, axes.levelled)]
    graph = affinity_graph(self_represent(X, "tsc"))
    wrong = np.where(y == 1, 0, y)
    wrong[np.flatnonzero(y == 3)[::2]] = 1
    mender = Mender(graph, models, Ranking([wrong, y], np.zeros(2), np.array([0.8, 0.2])), 0)
    assert ccr(y, mender.mend(wrong)) == 1 and mender.mend(y) is y
    unsupported = Mender(graph, models, Ranking([wrong], np.zeros(1), np.ones(1)), 0)
    assert unsupported.mend(wrong) is wrong
    parts = [models[0].cost_of_cluster(np.flatnonzero(y == label)) for label in range(4)]
    assert sum(parts) == pytest.approx(models[0].cost(y))


@pytest.mark.parametrize("affinity", [0.3, 0.9])
def test_with_many_points_only_the_best_views_get_them_all(monkeypatch, affinity):
    X, y = make_subspaces(900, 40, subspace_dim=8, affinity=affinity, noise=0.1, random_state=0)
    everything = fit(X, 3)
    monkeypatch.setattr("ssc_cli.core.clustering.auto.screening._SAMPLE", 300)
    monkeypatch.setattr("ssc_cli.core.clustering.auto.cost._ALL_CODED_UP_TO", 600)
    screened = fit(X, 3)
    assert len(screened.candidate_scores_) < len(everything.candidate_scores_) / 2
    assert ccr(y, screened.labels_) >= ccr(y, everything.labels_) - 0.01


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("method", METHODS)
def test_a_second_thread_changes_no_label(method, request):
    X, _ = make_subspaces(300, 30, subspace_dim=6, noise=0.5, random_state=0)
    alone = fit(X, None, method=method, sample=240).labels_
    request.getfixturevalue("two_threads")
    assert fit(X, None, method=method, sample=240).labels_.tolist() == alone.tolist()
