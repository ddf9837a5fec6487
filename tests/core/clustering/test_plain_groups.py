"""Groups that anyone can see, and what is said when the result is uncertain."""

import warnings

import numpy as np
import pandas as pd
import pytest
from helpers import run
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from ssc_cli import SparseSubspaceClustering, make_subspaces
from ssc_cli.core.clustering.auto import islands, rivalry
from ssc_cli.core.metrics import correct_clustering_rate as ccr


def fit(X, k=None, method="auto", **options):
    """The model, and its warnings as one text."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        model = SparseSubspaceClustering(k, method, random_state=0, **options).fit(X)
    return model, " ".join(str(each.message) for each in caught)


def layout(seed, fewest=15, most=80):
    """Two to eight round groups in two to five features, of which the nearest two are ten spreads apart."""
    rng = np.random.default_rng(seed)
    centres = rng.random((rng.integers(2, 9), rng.integers(2, 6))) - rng.choice([0, 0.5, -3])
    y = rng.permutation(np.repeat(range(len(centres)), rng.integers(fewest, most, len(centres))))
    return 10 * centres[y] / pdist(centres).min() + rng.normal(size=(len(y), centres.shape[1])), y


@pytest.fixture
def gaps_alone(monkeypatch):
    monkeypatch.setattr(islands, "is_one_cloud", lambda *arguments: True)
    return lambda X: islands.find_islands(X, X, None, 0)


def test_39_layouts_in_40_are_counted_and_labelled(gaps_alone):
    found = [(gaps_alone(X), y) for X, y in map(layout, range(1000, 1120))]
    assert sum(each is not None and ccr(y, each.labels) == 1 for each, y in found) >= 117


@given(st.integers(0, 10**6), st.integers(30, 200), st.sampled_from([2, 3, 10, 90]))
def test_one_cloud_has_no_gaps_however_wide_or_coarse(seed, count, features):
    rng = np.random.default_rng(seed)
    for X in (rng.normal(size=(count, features)), 1.0 * rng.integers(1, 4, (count, features))):
        assert islands.find_islands(X, X, None, 0) is None


def test_new_points_strays_and_points_past_the_sample_find_their_group(monkeypatch):
    monkeypatch.setattr(islands, "_MOST_POINTS", 200)
    X, y = layout(11, 100, 120)
    X[0] += (
        7 * (X[y == y[0]].mean(axis=0) - X.mean(axis=0)) / np.linalg.norm(X[y == y[0]].mean(axis=0) - X.mean(axis=0))
    )
    model, said = fit(X[:-50])
    assert ccr(y, np.append(model.labels_, model.predict(X[-50:]))) == 1 and not said
    assert model.agreement_ == 1 and model.confidence_[0] < np.median(model.confidence_)


def test_the_two_ends_of_a_line_through_the_origin_are_one_cluster():
    X, y = make_subspaces(120, 12, subspace_dim=1, affinity=0.2, noise=0.05, random_state=0)
    assert ccr(y, fit(X)[0].labels_) == 1


@pytest.mark.parametrize("method", ["auto", "tsc"])
def test_a_rare_group_is_found_and_not_called_a_collapse(method):
    rng = np.random.default_rng(3)
    y = np.repeat([0, 1], [400, 9])
    model, said = fit(rng.normal(size=(2, 192))[y] + 0.8 * rng.normal(size=(409, 192)), 2, method)
    assert ccr(y, model.labels_) == 1 and not said


def levels(spread):
    rng = np.random.default_rng(0)
    y = np.repeat(range(4), 25)
    heights = np.array([10, 20, 35, 55])[y] + rng.normal(0, spread, 100)
    return np.outer(heights, rng.uniform(1, 2, 12)) * rng.normal(1, 0.03, (100, 12)), y


def test_groups_that_differ_in_level_are_found_or_affine_is_named():
    X, y = levels(0.3)
    assert ccr(y, fit(X)[0].labels_) == 1 and "--affine" in fit(X, 4, "tsc")[1]
    X, y = levels(3)
    assert "--affine" in fit(X, 4)[1] and "--affine" not in fit(X, 4, affine=True)[1]


def houses(apart):
    rng = np.random.default_rng(0)
    y = np.repeat(range(3), 40)
    telling = apart * np.array([[1, 3], [2, 1], [3, 3]])[y] + rng.normal(size=(120, 2))
    return pd.DataFrame({"frontage": telling[:, 0], "price": rng.normal(4e5, 9e4, 120), "depth": telling[:, 1]}), y


def test_a_column_of_large_numbers_is_seen_past_or_named():
    table, y = houses(apart=12)
    model, said = fit(table)
    assert ccr(y, model.labels_) == ccr(y, model.predict(table)) == 1 and not said
    table, _ = houses(apart=2)
    assert "in 'price', so" in fit(table, 3)[1] and "in feature 2, so" in fit(table.to_numpy(), 3, "tsc")[1]
    table.to_csv("t.csv", index=False)
    assert "in 'price', so" in run("cluster", "t.csv", "-k", 3, "--method", "tsc")


@pytest.mark.parametrize("method", ["auto", "omp"])
def test_an_unclear_count_is_warned_of_and_never_called_stable(method):
    """A closed curve is no cloud, but it could be cut anywhere."""
    rng = np.random.default_rng(0)
    angles = rng.uniform(0, np.pi, 200)
    X = np.c_[np.cos(np.outer(angles, [1, 3, 5])), np.sin(np.outer(angles, [1, 3, 5]))] + rng.normal(0, 0.1, (200, 6))
    assert "number of clusters is not clear" in fit(X, method=method)[1]
    np.save("d.npy", X)
    printed = run("cluster", "d.npy", "--method", method)
    assert "Their number is uncertain" in printed and "stable" not in printed


def test_a_clear_eigengap_outweighs_the_graphs_that_disagree():
    X, y = make_subspaces(300, affinity=0.86, noise=0.6, random_state=1)
    model, said = fit(X, 3)
    assert model.agreement_ < 0.8 and ccr(y, model.labels_) > 0.94 and not said
    assert fit(X)[1]  # The gap that chose K cannot also vouch for it.


def test_a_table_of_sensors_is_no_image():
    rng = np.random.default_rng(0)
    statistics = rng.normal(size=(200, 1, 9)).cumsum(axis=2)  # Neighbouring ones are alike, as quantiles are.
    readings = (statistics + 0.3 * rng.normal(size=(200, 12, 9))).reshape(200, -1)
    np.save("d.npy", readings)
    assert "look like images" not in run("cluster", "d.npy", "-k", 2, "--method", "tsc")

    along_a_pipe = rng.normal(size=(200, 12, 9)).cumsum(axis=1).cumsum(axis=2).reshape(200, -1)
    kinds = ["min", "low", "lower", "median", "mean", "upper", "high", "peak", "max"]
    for names, is_image in ((kinds, False), (range(9), True)):
        columns = [f"s{sensor}_{kind}" for sensor in range(12) for kind in names]
        pd.DataFrame(along_a_pipe, columns=columns).to_csv("t.csv", index=False)
        printed = run("cluster", "t.csv", "-k", 2, "--method", "tsc", "--overwrite")
        assert ("look like images" in printed) == is_image


def two_groups(rng, each=40):
    y = rng.permutation(np.repeat([0, 1], each))
    return rng.normal(10, 1, (len(y), 6)) + np.outer(2 * y - 1, [1, -1] * 3), y


def test_a_filled_cell_does_not_turn_yes_and_no_into_a_gap(gaps_alone):
    for seed in range(5):
        rng = np.random.default_rng(seed)
        flag = 1.0 * (rng.random(300) < 0.2)
        flag[0] = flag[1:].mean()
        assert gaps_alone(np.c_[rng.normal(size=(300, 3)), flag]) is None


def rows_at_twice_the_scale():
    X, y = two_groups(np.random.default_rng(0))
    X[np.flatnonzero(y)[:6]] *= 2
    return X, y, 2


def crossing_lines():
    rng = np.random.default_rng(0)
    y = np.repeat([0, 1], 50)
    lengths = rng.choice([-1, 1], 100) * rng.uniform(2, 3, 100)
    return np.array([[1, 0.4], [-0.2, 1]])[y] * lengths[:, None] + rng.normal(0, 0.03, (100, 2)), y, None


def sun_and_shade():
    rng = np.random.default_rng(0)
    y = np.repeat([0, 1], 40)
    light = rng.choice([0.3, 1], 80) * rng.uniform(0.85, 1.15, 80)
    return rng.normal(1, 0.15, (2, 8))[y] * light[:, None] + rng.normal(0, 0.02, (80, 8)), y, None


@pytest.mark.parametrize("draw", [rows_at_twice_the_scale, crossing_lines, sun_and_shade])
def test_the_search_beats_a_blemish_and_the_flag_gives_the_other_answer(draw):
    X, y, k = draw()
    model, said = fit(X, k)
    assert ccr(y, model.labels_) > 0.95 and "gaps=True" in said
    assert ccr(y, fit(X, k, gaps=True)[0].labels_) < 0.8


def test_where_the_gaps_win_over_a_firm_search_both_are_offered():
    y = np.repeat(range(4), 30)
    X = 20 * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])[y] + np.random.default_rng(0).normal(size=(120, 2))
    model, said = fit(X)
    assert ccr(y, model.labels_) == 1 and "finds 2 other clusters" in said and model.agreement_ < 0.8
    np.save("d.npy", X)
    assert "Found 2 clusters" in run("cluster", "d.npy", "--no-gaps")
    assert "only auto looks for gaps" in run("cluster", "d.npy", "--gaps", "--method", "tsc")


def test_a_cluster_of_spiked_rows_is_named():
    X, _ = two_groups(np.random.default_rng(0))
    X[:6, 2] = 999
    assert "only 6 points, which differ from the rest mostly in feature 3" in fit(X, 2)[1]


def test_repeated_samples_of_two_planes_are_counted_both_ways():
    rng = np.random.default_rng(0)
    angles = np.arange(6) / 2
    in_a_plane = np.c_[np.cos(angles), np.sin(angles)]
    samples = np.vstack([in_a_plane @ rng.normal(size=(2, 20)) for _ in range(2)])
    said = fit(samples.repeat(8, axis=0) + rng.normal(0, 0.02, (96, 20)))[1]
    assert "The best guess is 12, and the next best guesses are 2." in said


@pytest.mark.parametrize("features", [1, 3])
def test_the_search_may_divide_an_island_of_one_feature_or_of_copies(features):
    sides = np.repeat([0, 1, 2], 10)
    points = np.outer(np.array([1, 1.1, 9])[sides], np.ones(features))
    assert rivalry.standing(points, sides // 2, sides, 1, True) is rivalry.Standing.BETTER
