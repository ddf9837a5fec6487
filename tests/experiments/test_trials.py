"""Whole rows of the tables, worked out again from the points that a plug-in saw."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import union, write_fake_faces

from ssc_cli import run_experiment

pytestmark = [pytest.mark.usefixtures("undrawn"), pytest.mark.filterwarnings("ignore::UserWarning")]

SMALL = {"ambient_dim": 20, "subspace_dim": 4, "points_per_subspace": 15, "affinity": 0.5, "epsilon": [], "snr_db": 2}
MARKED = """
import numpy as np
def marked(rng, mark=0, offset=0, outliers=0):
    labels = np.repeat([0, 1, 2, -1], [10, 10, 10, outliers])
    points = np.eye(7)[labels] + 0.01 * rng.random((len(labels), 7))
    points[:, 3:6] = 1e-6 * np.array([rng.random(), np.random.rand(), mark + offset])
    return points, labels
MODELS = {"marked": marked}
METRICS = {name: lambda points, at=at: 1e6 * points[0, at] for at, name in enumerate(["given", "global", "marks"], 3)}
METRICS["found"] = lambda labels_pred: len(set(labels_pred))
"""


def synth(source, **changes):
    Path("mine.py").write_text(source)
    return run_experiment("synth", **SMALL | {"plugin": "mine.py", "trials": 3, "jobs": 1} | changes)


def test_a_models_random_numbers_follow_the_seed_and_the_trial_but_not_its_arguments():
    options = {"model": "marked", "methods": "tsc", "model_sweep": {"mark": [1, 2]}}
    rows = pd.concat(synth(MARKED, seed=seed, **options)["synth_ccr"].assign(seed=seed) for seed in (0, 1))
    for source in ("given", "global"):
        assert rows[source].nunique() == 6 and rows.groupby(["seed", "trial"])[source].nunique().max() == 1


def test_a_model_gets_its_fixed_and_its_swept_arguments():
    rows = synth(MARKED, model="marked", model_arguments={"offset": 10}, model_sweep={"mark": [1, 2]})["synth_ccr"]
    np.testing.assert_allclose(rows["marks"], rows["mark"] + 10)


def test_outliers_are_no_cluster_of_their_own():
    counting = """
from sklearn.cluster import KMeans
class Counting(KMeans):
    def fit_predict(self, X):
        return np.arange(len(X)) % self.n_clusters
METHODS = {"counting": Counting()}
"""
    rows = synth(MARKED + counting, model="marked", model_arguments={"outliers": 4}, methods="counting")["synth_ccr"]
    assert (rows["found"] == 3).all()


def test_trials_that_drew_the_same_people_never_choose_for_one_another():
    write_fake_faces(Path("faces"), subjects=(1, 2, 3))
    luck = """
import numpy as np
from sklearn.cluster import KMeans
class Luck(KMeans):
    def fit_predict(self, X):  # The same for the same people, and each setting has its own.
        rng = np.random.default_rng([self.n_init, int(1e3 * abs(X).sum())])
        return rng.integers(2, size=len(X))[X[:, 0].argsort().argsort()]
METHODS = {"luck": Luck(n_init=1)}
"""
    Path("mine.py").write_text(luck)
    sweep = {"luck": {"sweep": {"n_init": list(range(1, 9))}}}
    options = {"subjects": 2, "reduced_dim": 12, "trials": 12, "methods": "luck", "method_settings": sweep}
    tables = run_experiment("yaleb", data="faces", plugin="mine.py", jobs=1, **options)
    rates = tables["yaleb_sweep"].pivot_table("ccr", "sample", "n_init")
    assert len(rates) == 3
    for sample, found in tables["yaleb_tuned"].groupby("sample")["ccr"].mean().items():
        others = rates.drop(sample)
        # Of three groups, two choose for one, or else one chooses for two.
        pair, singles = others.mean().idxmax(), others.idxmax(axis=1)
        expected = (rates.at[sample, pair] + rates.loc[sample, singles].sum()) / 3
        assert found == pytest.approx(expected, abs=0.01)


def test_a_setting_that_fails_on_some_sets_is_not_chosen_for_its_other_scores():
    for seed in range(6):
        X, y = union(epsilon=0.05, each=12 + 9 * (seed > 1), seed=seed)
        np.savez(f"{seed}.npz", X=X, y=y)
    Path("mine.py").write_text("""
import numpy as np
def mine(X, q=1):
    assert q == 1 or len(X) < 40
    near = np.abs(X @ X.T) * (1 - np.eye(len(X)))
    return near * (near >= np.sort(near)[:, [-q]])
METHODS = {"mine": mine}
""")
    options = {"methods": "mine", "method_settings": {"mine": {"sweep": {"q": [5, 1]}}}, "jobs": 1, "out": "o"}
    with pytest.raises(RuntimeError, match="failed"):
        run_experiment("benchmark", datasets=[f"{seed}.npz" for seed in range(6)], plugin="mine.py", **options)
    assert pd.read_csv("o/benchmark_sweep.csv").groupby("q")["ccr"].mean().idxmax() == 5
    assert (pd.read_csv("o/benchmark_tuned.csv")["q"] == 1).all()
