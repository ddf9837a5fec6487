"""Any setting takes a sweep, and the tuned table has every method at its best."""

import json
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import run, union, write_fake_faces

from ssc_cli import run_experiment

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SMALL = {"ambient_dim": 20, "subspace_dim": 4, "points_per_subspace": 15, "affinity": 0.5, "epsilon": [], "snr_db": 2}
SCORES = ["ccr", "subspace_error", "neighbours"]
PLUGIN = """
from pathlib import Path
import numpy as np
def nearest(X, q=5, method="abs", K=(1,)):
    near = np.abs(X @ X.T) if method == "abs" else X @ X.T + 2
    np.fill_diagonal(near, 0)
    return np.where(near >= np.sort(near)[:, [-q - len(K) + 1]], near, 0)
def rounds(y, others, p=2):
    with Path("calls").open("a") as file:
        file.write(".")
    picks, code = [], np.zeros(len(others))
    while True:
        scores = np.abs(others @ (y - code @ others))
        scores[picks] = -1
        picks += np.argsort(-scores)[:p].tolist()
        code[picks] = np.linalg.lstsq(others[picks].T, y)[0]
        yield np.array(picks[-p:]), code
METHODS = {"nearest": nearest, "rounds": rounds}
"""


def experiment(command="synth", **changes):
    Path("mine.py").write_text(PLUGIN)
    data = SMALL
    if command == "yaleb":
        if not Path("faces").exists():
            write_fake_faces(Path("faces"))
        data = {"data": "faces", "subjects": 2, "reduced_dim": 12, "seed": 1}
    if command == "benchmark":
        for seed in range(3):
            X, y = union(epsilon=0.9, each=12, seed=seed)
            np.savez(f"{seed}.npz", X=X, y=y)
        data = {"datasets": ["0.npz", "1.npz", "2.npz"]}
    return run_experiment(command, **data | {"plugin": "mine.py", "trials": 3, "jobs": 1} | changes)


def calls():
    count = len(Path("calls").read_text())
    Path("calls").write_text("")
    return count


@pytest.mark.parametrize("command", ["synth", "yaleb", "benchmark"])
def test_a_sweep_has_the_rows_of_its_single_runs_and_leaves_the_ordinary_ones(command):
    ordinary = command if command == "benchmark" else f"{command}_ccr"
    methods = ["nearest", "rounds", "damped-mp", "tsc"]
    sweeps = {
        "nearest": {"sweep": {"q": [2, 4], "method": ["abs", "=signed"], "K": [[1], [1, 2]]}},
        "rounds": {"sweep": {"p": [1, 3], "m_max": [4, 7]}},
        "damped-mp": {"sweep": {"step": [0.2, 0.9], "m_max": [3, 6]}},
    }
    tables = experiment(command, methods=methods, method_settings=sweeps, out="o")
    pd.testing.assert_frame_equal(tables[ordinary], experiment(command, methods=methods)[ordinary])
    single = {
        "nearest": {"arguments": {"q": 4, "method": "=signed", "K": [1, 2]}},
        "rounds": {"m_max": 4, "arguments": {"p": 3}},
        "damped-mp": {"step": 0.9, "m_max": 3},
    }
    expected = experiment(command, methods=methods[:3], method_settings=single)[ordinary]
    swept = tables[f"{command}_sweep"]
    is_signed = (swept["q"] == 4) & (swept["sweep_method"] == "'=signed") & (swept["K"] == "[1, 2]")
    found = swept[is_signed | swept.eval("(p == 3 and m_max == 4) or (step == 0.9 and m_max == 3)")]
    np.testing.assert_array_equal(found[SCORES], expected[SCORES])
    assert len(swept) == 16 * len(expected) // 3

    tuned = tables[f"{command}_tuned"]
    assert tuned[["method", "trial"]].equals(tables[ordinary][["method", "trial"]])
    assert tuned["tuned"].equals(tuned["method"] != "tsc")
    np.testing.assert_array_equal(tuned.query("~tuned")[SCORES], tables[ordinary].query("method == 'tsc'")[SCORES])
    assert {f"ccr_by_{key}.png" for key in ("q", "K", "sweep_method", "step", "m_max")} <= {
        p.name for p in Path("o").iterdir()
    }
    run("plot", "o", "--figure", "ccr_by_K")


def test_a_longer_sweep_computes_only_its_new_values_and_m_max_runs_a_pursuit_once():
    def sweep(out, **lists):
        experiment(methods="rounds", method_settings={"rounds": {"sweep": lists}}, m_max_sweep=[2, 5, 8], out=out)

    sweep("o", p=[1, 3])
    assert calls() == 45 * 3 * 3  # Its ordinary rows, and two values of p.
    sweep("o", p=[1, 3, 4])
    assert 45 * (3 + 3) <= calls() <= 45 * (3 + 5)  # Saved trials are checked, until they have had each value.
    sweep("fresh", p=[1, 3, 4])
    for name in ("synth_sweep.csv", "synth_tuned.csv", "synth_m_max.csv"):
        assert Path("o", name).read_bytes() == Path("fresh", name).read_bytes()
    with pytest.raises(ValueError, match="differs in method_settings"):
        sweep("o", p=[1, 3])


def test_a_round_that_would_pass_m_max_is_not_made():
    settings = {"methods": "rounds", "method_settings": {"rounds": {"arguments": {"p": 3}}}, "epsilon": 0.3, "m_max": 7}
    curves = experiment(**settings)["synth_iterations"].query("trial == 0")
    assert curves["r_par"].diff().fillna(1).ne(0).tolist() == [True, False, False, True, False, False, False]
    assert curves["p_correct"].isna().tolist() == [False] * 6 + [True]
    tables = [experiment("yaleb", **more, methods="rounds", m_max=5) for more in ({}, {"m_max_sweep": [1, 8]})]
    pd.testing.assert_frame_equal(*(each["yaleb_iterations"] for each in tables))
    assert tables[1]["yaleb_m_max"].groupby("m_max")["neighbours"].max().tolist() == [0, 8]


@pytest.mark.parametrize(
    ("command", "settings", "message"),
    [
        ("synth", {"l1": {"sweep": {"m_max": [1]}}}, "l1 has no setting 'm_max'"),
        ("synth", {"mp": {"sweep": {"m_max": [0]}}}, "sweep of mp has m_max 0"),
        ("synth", {"l1": {"sweep": {"gamma": [-1]}}}, "gamma must be above"),
        ("synth", {"nearest": {"sweep": {"qq": [1]}}}, "'qq' is not an argument of nearest"),
        ("synth", {"mp": {"sweep": {"m_max": []}}}, "at least 1 item"),
        ("synth", {"mp": {"sweep": {"m_max": range(1, 200), "tau": range(200)}}}, "39,800 combinations"),
        ("digits", {"mp": {"sweep": {"m_max": [1]}}}, "only synth, yaleb and benchmark"),
    ],
)
def test_a_bad_sweep_is_refused(command, settings, message):
    Path("mine.py").write_text(PLUGIN)
    with pytest.raises(ValueError, match=message):
        run_experiment(command, plugin="mine.py", methods=list(settings), method_settings=settings)


def test_the_answer_comes_from_the_tuned_table_unless_there_can_be_none(config):
    flags = ["synth", "--config", config, "--snr", 10, "--jobs", 1, "--json", "--set"]
    flags += ["method_settings={mp: {m_max: 1, sweep: {m_max: [1, 5, 6]}}, omp: {m_max: 1}}"]
    answer = json.loads(run(*flags, "--trials", 6).splitlines()[-1])["answer"]
    assert "MP puts" in answer and "but OMP was not tuned" in answer
    alone = json.loads(run(*flags, "--trials", 1).splitlines()[-1])
    assert "synth_tuned.csv" not in alone["files"] and "no tuned table" in alone["warnings"][-1]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        tables = experiment(
            "benchmark", datasets="0.npz", methods="nearest", method_settings={"nearest": {"sweep": {"q": [2, 3]}}}
        )
    assert "benchmark_tuned" not in tables and any("two data sets" in str(each.message) for each in caught)
