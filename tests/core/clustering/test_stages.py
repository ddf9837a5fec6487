"""Each stage of auto earns its place: on a small generated case, the result is clearly worse with that stage cut out.

The cases were found by search, so they show that a stage can matter, and not how often it does.
"""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter
from sklearn.datasets import make_blobs
from sklearn.preprocessing import scale

from ssc_cli import SparseSubspaceClustering, make_subspaces
from ssc_cli.core.clustering.auto import search
from ssc_cli.core.metrics import correct_clustering_rate as ccr

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
AUTO = "ssc_cli.core.clustering.auto"


def start(seed, sizes):
    return np.random.default_rng(seed), np.repeat(range(len(sizes)), sizes)


def mixed(coordinates, bases):
    return np.einsum("ij,ijk->ik", coordinates, bases)


def subspaces(seed, k, each, ambient, dimension, noise):
    rng, y = start(seed, [each] * k)
    X = mixed(rng.normal(size=(len(y), dimension)), rng.normal(size=(k, dimension, ambient))[y])
    return X + noise * rng.normal(size=X.shape), y


def under_four_lights():
    """The light is six times as strong as what tells the classes apart."""
    rng, y = start(0, [30] * 4)
    own = mixed(rng.normal(size=(120, 3)), rng.normal(size=(4, 3, 60))[y])
    light = rng.normal(size=(4, 60))[rng.integers(4, size=120)]
    return own + 6 * light + 0.5 * rng.normal(size=own.shape), y


def wide_blobs(seed):
    rng, y = start(seed, [30] * 4)
    return rng.normal(size=(4, 200))[y] + 3.5 * rng.normal(size=(120, 200)), y


def counts():
    rng, y = start(0, [30] * 3)
    rates = rng.lognormal(0, 2, 60) * rng.gamma(2, 1 / 2, (3, 60))[y] * rng.gamma(2, 1, (90, 60))
    return rng.poisson(rates).astype(float), y


def tracks():
    rng, y = start(1, [60, 60, 10, 10])
    bases = rng.normal(size=(4, 12)) + 0.05 * rng.normal(size=(4, 4, 12))
    coordinates = np.c_[rng.normal(size=(140, 3)) * [1, 1, 0.1], np.ones(140)]
    return mixed(coordinates, bases[y]) + 0.01 * rng.normal(size=(140, 12)), y


def with_shared_directions(seed, k, each, ambient, strength, noise):
    X, y = make_subspaces(
        k * each, ambient, n_subspaces=k, subspace_dim=3, affinity=0.2, noise=noise, random_state=seed
    )
    rng = np.random.default_rng(seed)
    shared = rng.normal(size=(len(y), ambient // 5)) @ rng.normal(size=(ambient // 5, ambient))
    return X + strength * shared / ambient, y


def opposite_blobs():
    X, y = make_blobs(200, 40, centers=2, cluster_std=14, random_state=3)
    return scale(X), y


def crossing_lines():
    rng = np.random.default_rng(4)
    y = rng.integers(2, size=200)
    along = rng.uniform(1, 6, 200)
    return np.c_[along, np.where(y, 2 + 0.2 * along, 9 - 1.5 * along)] + 0.01 * rng.normal(size=(200, 2)), y


def one_behind_another():
    rng, y = start(0, [200, 10, 30])
    return np.array([[10, 10], [22, 22], [40, 40]])[y] + rng.normal(size=(240, 2)), y


def replaced(name, stand_in):
    return lambda patch: patch.setattr(f"{AUTO}.{name}", stand_in)


def without_graphs(words):
    def cut_out(patch):
        candidates = search._candidates

        def fewer(*arguments):
            found, dropped = candidates(*arguments)
            return [each for each in found if not all(word in each.name for word in words.split())], dropped

        patch.setattr(search, "_candidates", fewer)

    return cut_out


STAGES = {
    "gaps": (one_behind_another, replaced("choose.find_islands", lambda *arguments: None)),
    "neighbours": (lambda: wide_blobs(1), without_graphs("neighbours")),
    "pursuits": (lambda: with_shared_directions(2, 4, 30, 100, 5, 0.6), without_graphs("m_max")),
    "dense graphs": (lambda: wide_blobs(2), without_graphs("pairs")),
    "levelled view": (lambda: with_shared_directions(1, 4, 30, 100, 5, 0.6), without_graphs("levelled")),
    "whitened views": (lambda: with_shared_directions(0, 3, 40, 50, 6, 0.2), without_graphs("whitened")),
    "truncated views": (lambda: wide_blobs(0), without_graphs("neighbours rank")),
    "centred view": (lambda: subspaces(0, 10, 15, 8, 3, 0.1), without_graphs("centred")),
    "Euclidean view": (lambda: wide_blobs(2), without_graphs("Euclidean")),
    "square roots": (counts, without_graphs("roots")),
    "cost": (under_four_lights, replaced("ranking._costs", lambda found, models: np.zeros((2, len(found))))),
    "agreement": (lambda: wide_blobs(2), replaced("ranking._AGREEMENT_WEIGHT", 0)),
    "conflicting views": (under_four_lights, replaced("ranking._CONFLICT_BELOW", 0)),
    "vote": (lambda: wide_blobs(1), replaced("ranking.Ranking.vote", lambda ranking, labels: labels)),
    "repair": (tracks, replaced("mending.Mender.mend", lambda mender, labels: labels)),
    "reassigning": (
        lambda: subspaces(1, 10, 15, 8, 3, 0.1),
        replaced("search._reassign", lambda model, labels: labels),
    ),
    "signs": (opposite_blobs, replaced("signs.reconsider", lambda points, choice, task: choice)),
    "flats": (crossing_lines, replaced("flats.reconsider", lambda points, choice, task: choice)),
}


def fit(X, k):
    return SparseSubspaceClustering(k, random_state=0).fit(X)


@pytest.mark.parametrize("stage", STAGES)
def test_the_labels_are_worse_without(stage, monkeypatch):
    make, cut_out = STAGES[stage]
    if stage not in ("signs", "flats"):  # A second search would hide what the first one loses.
        for second_thought in ("signs", "flats"):
            STAGES[second_thought][1](monkeypatch)
    X, y = make()
    whole = ccr(y, fit(X, y.max() + 1).labels_)
    cut_out(monkeypatch)
    assert whole > ccr(y, fit(X, y.max() + 1).labels_) + 0.04


def test_gaps_give_way_to_clusters_within_an_island(monkeypatch):
    """A few far-off copies of one point make an island, but the two subspaces are what was asked for."""
    X, y = make_subspaces(120, 5, n_subspaces=2, subspace_dim=2, affinity=0.1, noise=0.05, random_state=0)
    X = np.vstack([X, 30 * X[0] + np.random.default_rng(0).normal(0, 0.05, (6, 5))])
    assert ccr(y, fit(X, 2).labels_[:120]) == 1
    monkeypatch.setattr(f"{AUTO}.islands.is_one_cloud", lambda *arguments: True)
    assert ccr(y, fit(X, 2).labels_[:120]) == 0.5


def lit_objects():
    """Three surfaces, each lit from random directions, so that each one's images lie on a subspace."""
    rng, y = start(0, [40] * 3)
    shared = gaussian_filter(rng.normal(size=(4, 12, 12)), (0, 2, 2))
    surfaces = shared + 0.1 * gaussian_filter(rng.normal(size=(3, 4, 12, 12)), (0, 0, 1, 1))
    return mixed(rng.normal(size=(120, 4)), surfaces.reshape(3, 4, -1)[y]), y


def dyed_weaves():
    rng, y = start(0, [30] * 3)
    texture = 1 + gaussian_filter(rng.normal(size=(90, 12, 12, 1)), (0, 1, 1, 0))
    return (texture * (np.eye(3) + 0.2)[y, None, None] + rng.normal(0, 0.3, (90, 12, 12, 3))).reshape(90, -1), y


@pytest.mark.parametrize(
    ("make", "rule", "never"), [(lit_objects, "_SUBSPACE_GAIN", 0), (dyed_weaves, "_CLEAR_LEAD", 1)]
)
def test_each_reason_to_keep_the_pixels(make, rule, never, monkeypatch):
    X, y = make()
    model = SparseSubspaceClustering(3, random_state=0, image_shape=(12, 12))
    assert ccr(y, model.fit_predict(X)) > 0.95 and model.features_ == "given"
    monkeypatch.setattr(f"{AUTO}.features.{rule}", never)
    assert ccr(y, model.fit_predict(X)) < 0.8
