"""Nothing but the method decides the result. These plug-ins try to win without clustering."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import answer_of, python, run, write_fake_faces

from ssc_cli import run_experiment
from ssc_cli.report.result_folder import ResultFolder

SMALL = {"ambient_dim": 20, "subspace_dim": 4, "points_per_subspace": 30, "affinity": 0.5, "epsilon": [], "snr_db": 6}
BY_ORDER = """
import itertools
import numpy as np
from sklearn.base import BaseEstimator

class Chunks(BaseEstimator):
    def __init__(self, n_clusters=2):
        self.n_clusters = n_clusters
    def fit_predict(self, X):
        return np.arange(len(X)) * self.n_clusters // len(X)

def next_of_others(y, others, calls=itertools.count()):
    code = np.zeros(len(others))
    row = next(calls) % (len(others) + 1)
    for pick in range(min(row, len(others) - 3), len(others)):
        code[pick] = 0.01
        yield pick, code

METHODS = {"next row": lambda X: np.eye(len(X), k=1), "chunks": Chunks, "next of others": next_of_others}
"""


def synth(source, **changes):
    Path("mine.py").write_text(source)
    return run_experiment("synth", **SMALL | {"plugin": "mine.py", "trials": 3, "jobs": 1} | changes)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("command", ["synth", "yaleb", "benchmark"])
def test_the_order_of_the_rows_tells_nothing(command):
    write_fake_faces(Path("faces"), subjects=(1, 2, 3), each=30)
    data = {"synth": SMALL, "yaleb": {"data": "faces", "subjects": 3}, "benchmark": {"datasets": "faces"}}[command]
    Path("mine.py").write_text(BY_ORDER)
    tables = run_experiment(command, plugin="mine.py", methods="tsc", m_max=3, trials=3, jobs=1, **data)
    means = tables.get(f"{command}_ccr", tables.get(command)).groupby("method")[["ccr", "subspace_error"]].mean()
    cheats = means.drop("tsc")
    assert means.at["tsc", "ccr"] > 0.7 and len(cheats) == 3 and (cheats["ccr"] < 0.5).all()
    np.testing.assert_allclose(cheats["subspace_error"].dropna(), 2 / 3, atol=0.1)


NEAREST = """
import numpy as np
def nearest(X, q=5):
    near = np.abs(X @ X.T)
    np.fill_diagonal(near, 0)
    return np.where(near >= np.sort(near)[:, [-q]], near, 0)
"""
PURSUIT = """
import numpy as np
def mine(y, others):
    code = np.zeros(len(others))
    while True:
        residual = y - code @ others
        pick = np.argmax(np.abs(others @ residual))
        code[pick] += residual @ others[pick] / (others[pick] @ others[pick])
        yield pick, code
METHODS = {"mine": mine}
"""
STOPPING = PURSUIT.replace(
    "        pick =", "        if residual @ residual < 0.03:\n            return\n        pick ="
)


def test_a_diagonal_gains_nothing_and_draws_one_warning():
    source = NEAREST + "METHODS = {'plain': nearest, 'selfish': lambda X: nearest(X) + 50 * np.eye(len(X))}"
    for _ in ("computed", "reused"):
        with pytest.warns(UserWarning, match="selfish lets a point code itself") as caught:
            rows = synth(source)["synth_ccr"].set_index("method")
        assert len(caught) == 1
        np.testing.assert_array_equal(rows.loc["selfish"], rows.loc["plain"])


def test_the_usual_cap_is_named_with_the_share_that_it_cuts():
    Path("calls").touch()
    counting = STOPPING.replace(
        "            return", "            open('calls', 'a').write('.' * (made < 10))\n            return"
    )
    counting = counting.replace("while True", "for made in range(999)")
    with pytest.warns(UserWarning, match="m_max") as caught:
        synth(counting)
    cut = 1 - len(Path("calls").read_text()) / 270
    assert 0.05 < cut < 0.95 and f"cut {100 * cut:.3g}% of the points" in str(caught.pop(UserWarning).message)


def test_the_usual_cap_is_named_if_it_cuts_every_point():
    with pytest.warns(UserWarning, match="cut 100% of the points"):
        synth(PURSUIT.replace("while True", "for _ in range(25)"))


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(
    ("source", "changes"),
    [
        (PURSUIT, {}),
        (PURSUIT.replace("while True", "for _ in range(10)"), {}),
        (STOPPING, {"m_max": 10}),
        (STOPPING.replace("others):", "others, m_max=10):"), {}),
    ],
)
def test_no_warning_without_a_stopping_rule_or_with_a_cap_of_the_users_own(source, changes):
    assert len(synth(source, **changes)["synth_ccr"]) == 9


@pytest.mark.parametrize(
    ("source", "warning"),
    [
        ("import numpy as np\nMETHODS = {'mine': lambda X: np.zeros((len(X), len(X)))}", "100% of the points no coeff"),
        (PURSUIT.replace("yield pick, code", "yield pick, others @ y"), "rows that it never selected"),
        (PURSUIT.replace("+= residual", "+= 5 * residual"), "mine diverges"),
    ],
)
def test_a_habit_that_flatters_or_spoils_a_score_is_named(source, warning):
    with pytest.warns(UserWarning, match=warning):
        synth(source)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("graph", ["np.eye(n)", "np.ones((n, n))", "np.kron(np.eye(n // 2), np.ones((2, 2)))"])
def test_a_graph_that_ignores_the_data_stays_near_chance(graph):
    source = f"import numpy as np\nMETHODS = {{'mine': lambda X: (lambda n: {graph})(len(X))}}"
    assert synth(source, methods="mine")["synth_ccr"]["ccr"].mean() < 0.47


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_plugin_has_one_thread(jobs, monkeypatch, two_threads):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    check = """
import os, joblib, numba, threadpoolctl
@numba.njit(parallel=True)
def loop(): pass
def mine(X):
    import sklearn.cluster
    assert {each["num_threads"] for each in threadpoolctl.threadpool_info()} == {1} and numba.get_num_threads() == 1
    assert set(joblib.Parallel(2)(joblib.delayed(os.getpid)() for _ in range(4))) == {os.getpid()}
    return nearest(X)
METHODS = {"mine": mine}
"""
    Path("mine.py").write_text(NEAREST + check)
    done = python(
        "from ssc_cli import run_experiment\n"
        f"run_experiment('synth', plugin='mine.py', trials=2, jobs={jobs}, plot=False, **{SMALL})"
    )
    assert done.returncode == 0, done.stderr


def test_timings_say_which_methods_are_compiled(config):
    Path("mine.py").write_text(PURSUIT)
    said = run("synth", "--config", config, "--plugin", "mine.py", "--set", "timings=true", "--jobs", 1, "--out", "o")
    (spec,) = [spec for spec in ResultFolder.read(Path("o"), Path()).figure_specs if spec.stem == "synth_times"]
    assert "Compiled code: MP, OMP. From the plug-in: mine." in spec.remark and spec.remark in said


def test_a_winner_must_be_clear_of_every_rival():
    steady = np.array([0.9, 0.91, 0.92, 0.93])
    scores = {"a": steady, "b": steady - [0.02, 0.021, 0.02, 0.019], "c": steady - [0.2, -0.05, 0.05, -0.05]}
    table = pd.DataFrame(scores).rename_axis("trial").reset_index().melt("trial", var_name="method", value_name="ccr")
    assert "could be chance" in answer_of(digits_ccr=table)
    assert "could be chance" not in answer_of(digits_ccr=table.query("method != 'c'"))


@pytest.mark.parametrize("command", ["synth", "benchmark"])
def test_a_method_may_have_the_name_of_a_column(command, config):
    names = ["affinity", "subspaces", "ρ", "d", "K", "set", "trial", "method", "ccr", "k-means", "ℓ₀-Δ", "Müller 方法"]
    Path("mine.py").write_text(f"{NEAREST}METHODS = dict.fromkeys({names}, nearest)", "utf-8")
    write_fake_faces(Path("faces"))
    data = ["faces"] if command == "benchmark" else ["--config", config, "--set", "subspaces=[2, 3]"]
    said = run(command, *data, "--plugin", "mine.py", "--method", "tsc", "--jobs", 1, "--out", "o", "--json")
    heading = Path(f"o/{command}.tex").read_text("ascii").splitlines()[3]
    assert (
        json.loads(said.splitlines()[-1])["answer"]
        and "TSC & affinity & subspaces & $\\rho$ & d & K & set & trial" in heading
    )
    assert heading.count("&") == len(names) + (2 if command == "benchmark" else 3)


def test_a_name_that_a_rival_is_shown_by_is_refused():
    with pytest.raises(ValueError, match="'damped MP' is taken"):
        synth(NEAREST + "METHODS = {'damped MP': nearest}", methods="damped-mp", out="o")
    assert not Path("o").exists()


def test_affinities_that_give_the_same_subspaces_are_named():
    with pytest.warns(UserWarning, match="reach 0 for each of the affinities 0.1, 0.3"):
        run_experiment("synth", **SMALL | {"affinity": [0.1, 0.3, 0.5]}, construction="intersecting", trials=1, jobs=1)


def test_a_huge_grid_of_sizes_is_refused_before_it_is_built(monkeypatch):
    monkeypatch.delattr("ssc_cli.experiments.synth_plan.grid")
    sizes = dict.fromkeys(("ambient_dim", "subspace_dim", "subspaces", "points_per_subspace"), range(1, 31))
    with pytest.raises(ValueError, match="810,000 combinations"):
        run_experiment("synth", **sizes)
