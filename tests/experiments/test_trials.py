"""Whole rows of the tables, worked out again from the points that a plug-in saw."""

import itertools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import union, write_fake_faces
from reference import code_point

from ssc_cli import run_experiment
from ssc_cli.core.synthetic import subspace_bases
from ssc_cli.running.plan import trial_rng

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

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


SEEING = """
import numpy as np
def see(points, labels_true):
    np.savez("seen.npz", points=points, labels=labels_true)
    return np.array(0.0)
METRICS = {"see": see}
"""


@pytest.mark.parametrize("method", ["mp", "omp"])
def test_where_a_pursuit_stopped_is_what_table_one_gives(method):
    options = {"m_max": 3, "m_max_sweep": [4], "tau_sweep": [0.45], "trials": 1, "ccr_epsilon": 0.3, "snr_db": []}
    tables = synth(SEEING, methods=method, **options)
    Y, labels = np.load("seen.npz").values()
    bases = subspace_bases(trial_rng(0, 0.5, 0.3, 0), "equiangular", 0.5, 20, 4, 3)

    def pursued(m_max, tau):
        _, picks, residuals = zip(*(code_point(Y, i, method, m_max, tau) for i in range(len(Y))), strict=True)
        left = np.array([each[-1] for each in residuals])
        inside = np.linalg.norm(np.einsum("in,ind->id", left, bases[labels]), axis=1)
        lengths = np.linalg.norm(left, axis=1)
        correct = [labels[own] == label for own, label in zip(picks, labels, strict=True)]
        return correct, lengths, np.degrees(np.arccos(inside / lengths)).mean()

    correct, lengths, angle = pursued(3, 0.45)
    expected = [np.mean(list(map(len, correct))), np.mean(lengths <= 0.45), angle, np.mean(list(map(all, correct)))]
    np.testing.assert_allclose(tables["synth_tau"][["picks", "reached", "aod_deg", "sdp"]], [expected], rtol=1e-6)
    correct, _, angle = pursued(4, 0)
    expected = [angle, np.mean([each[-1] for each in correct]), 20 * np.log10(1 / 0.3)]
    np.testing.assert_allclose(tables["synth_m_max"][["last_aod_deg", "last_p_correct", "snr_db"]], [expected], 1e-6)
    assert "picks" not in tables["synth_m_max"] and "reached" not in tables["synth_ccr"]


def test_timing_changes_no_score_and_takes_the_time_from_points_to_labels(monkeypatch):
    options = {"methods": "omp", "method_settings": {"omp": {"sweep": {"m_max": [2, 3]}}}}
    plain = synth(SEEING, **options)
    ticks = itertools.count(5)
    monkeypatch.setattr("time.perf_counter", lambda: next(ticks))
    timed = synth(SEEING, timings=True, **options)
    for name in ("synth_ccr", "synth_sweep"):
        pd.testing.assert_frame_equal(timed[name][plain[name].columns], plain[name])
    assert timed["synth_times"]["trial"].tolist() == [0, 1, 2]
    times = run_experiment("benchmark", datasets="sklearn:digits", methods="tsc", jobs=1)["benchmark_times"]
    assert {*timed["synth_times"]["seconds"], *timed["synth_sweep"]["seconds"], *times["seconds"]} == {1}


def test_the_shared_sweeps_reach_only_methods_that_take_them_and_yield_to_their_own():
    own = {"omp": {"sweep": {"tau": [0.1]}}}
    rows = synth(SEEING, methods=["omp", "l1"], method_settings=own, m_max_sweep=2, tau_sweep=0.5, trials=1)
    assert rows["synth_sweep"][["method", "m_max", "tau"]].to_numpy().tolist() == [["omp", 2, 0.1]]


def test_a_pursuit_takes_the_usual_settings_as_arguments_too():
    source = "def mine(y, others):\n    while True:\n        yield 0, others @ y\nMETHODS = {'mine': mine}"

    def rows(**entry):
        return synth(source, methods="mine", method_settings={"mine": entry}, overwrite=True)["synth_ccr"]

    assert rows(arguments={"tau": 9})["neighbours"].max() == 0
    assert not rows(affine=True).equals(rows(arguments={"m_max": 2}))


# What the sixth release gave. Every seed, and each baseline's settings, bear on these.
# The metric ignores the order of the points, since a plug-in's shuffle depends on the processor's rounding.
RELEASED = {
    "synth": [2882.1831, 0.4444, 0.4333, 0.7142, 0.4565],
    "yaleb": [1609.6831, 0.9444, 1.0, 0.9962, 0.9794],
    "benchmark": [61344.6831, 0.375, 0.3583, 0.3337, 0.3303],
}


@pytest.mark.parametrize("command", RELEASED)
def test_seeds_and_baselines_are_as_released(command):
    write_fake_faces(Path("faces"))
    X, y = union(epsilon=3, each=40)
    np.savez("d.npz", X=X, y=y)
    Path("mine.py").write_text("""
import numpy as np
from sklearn.cluster import KMeans
class Seeded(KMeans):
    def fit_predict(self, X):
        return np.random.default_rng(self.random_state).integers(self.n_clusters, size=len(X))
METHODS = {"seeded": Seeded()}
METRICS = {"drawn": lambda labels_pred: np.random.rand() + np.prod(np.bincount(labels_pred), dtype=float)}
""")
    data = {"synth": SMALL, "yaleb": {"data": "faces", "subjects": 3}, "benchmark": {"datasets": "d.npz"}}[command]
    methods = ["seeded", "kmeans", "knn-spectral", "omp", "ssc"]
    tables = run_experiment(command, plugin="mine.py", methods=methods, m_max=2, trials=2, jobs=1, **data)
    rows = tables.get(f"{command}_ccr", tables.get(command)).groupby("method", sort=False)
    found = [rows["drawn"].mean()["seeded"], *rows["ccr"].mean()[1:3], *rows["purity"].mean()[3:]]
    np.testing.assert_allclose(found, RELEASED[command], atol=1e-4)
    assert command != "yaleb" or "repeats" in tables["yaleb_iterations"]


def test_a_models_outliers_leave_a_baseline_without_coefficients():
    rows = synth(MARKED, model="marked", model_arguments={"outliers": 4}, methods="kmeans")["synth_ccr"]
    assert rows["ccr"].notna().all() and rows["subspace_error"].isna().all()
