"""Saved work is never stale, and never thrown away unasked."""

from pathlib import Path

import pytest
from helpers import python, run

from ssc_cli import run_experiment

SMALL = {"ambient_dim": 20, "subspace_dim": 4, "points_per_subspace": 10, "affinity": 0.5, "epsilon": [], "snr_db": 3}
NEAREST = """
import os, functools
import numpy as np
def nearest(X, q=5):
    open("calls", "a").write(".")
    if os.path.exists("stop") and os.path.getsize("calls") > int(open("stop").read()):
        raise KeyboardInterrupt
    near = np.abs(X @ X.T)
    np.fill_diagonal(near, 0)
    return np.where(near >= np.sort(near)[:, [-q]], near, 0)
METHODS = {"mine": nearest}
"""


def synth(out="o", **changes):
    """The table, and how often the method was called."""
    Path("calls").write_text("")
    run_experiment(
        "synth", **SMALL | {"plugin": "mine.py", "methods": "mine", "trials": 4, "jobs": 1} | changes, out=out
    )
    return Path(out, "synth_ccr.csv").read_bytes(), len(Path("calls").read_text())


def interrupted(after, **changes):
    Path("stop").write_text(str(after))
    with pytest.raises(KeyboardInterrupt):
        synth(**changes)
    Path("stop").unlink()


@pytest.mark.parametrize(
    "when", ["METHODS = {'mine': lambda X: nearest(X, Q())}", "q = Q()\nMETHODS = {'mine': lambda X: nearest(X, q)}"]
)
def test_a_change_to_what_a_plugin_reads_is_noticed(when, monkeypatch):
    Path("mine.py").write_text(f"{NEAREST}Q = lambda: int(os.environ['Q'])\n{when}")
    monkeypatch.setenv("Q", "2")
    first, _ = synth()
    assert synth() == (first, 1)
    monkeypatch.setenv("Q", "7")
    with pytest.warns(UserWarning, match="cached results of mine no longer give the same scores"):
        changed, _ = synth()
    assert first != changed == synth("fresh")[0] and synth() == (changed, 1)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_work_from_before_a_change_does_not_hide_behind_work_from_after_it(monkeypatch):
    Path("mine.py").write_text(NEAREST + "METHODS = {'mine': lambda X: nearest(X, int(os.environ['Q']))}")
    monkeypatch.setenv("Q", "7")
    interrupted(after=3, trials=6)
    monkeypatch.setenv("Q", "1")
    synth(trials=1)
    assert synth(trials=6)[0] == synth("fresh", trials=6)[0]


def test_a_plugin_that_never_repeats_itself_keeps_its_work():
    noise = "np.frombuffer(os.urandom(X.size), np.uint8).reshape(X.shape) / 999"
    Path("mine.py").write_text(NEAREST + f"METHODS = {{'mine': lambda X: nearest(X + {noise})}}")
    first, _ = synth()
    with pytest.warns(UserWarning, match="scores of mine differ each time"):
        assert synth() == (first, 2)


@pytest.mark.parametrize(
    "holding",
    [
        "def mine(X, rng=RNG()): return noisy(X, rng)",
        "def mine(X, *, rng=RNG()): return noisy(X, rng)",
        "mine = functools.partial(noisy, rng=RNG())",
        "mine = (lambda rng: lambda X: noisy(X, rng))(RNG())",
        "kept = {'a': [RNG()]}\nmine = lambda X: noisy(X, kept['a'][0])",
        "class Mine:\n def __init__(self): self.rng = RNG()\n"
        " def code(self, X): return noisy(X, self.rng)\nmine = Mine().code",
    ],
)
@pytest.mark.filterwarnings("error::UserWarning")
def test_a_generator_is_seeded_wherever_it_is_kept(holding):
    noisy = (
        "RNG = lambda: np.random.default_rng(0)\nnoisy = lambda X, rng=None: nearest(X + rng.normal(0, 0.1, X.shape))"
    )
    Path("mine.py").write_text(f"{NEAREST}{noisy}\n{holding}\nMETHODS = {{'mine': mine}}")
    synth(trials=2)
    assert synth()[0] == synth("fresh")[0]


@pytest.mark.parametrize("look", [{"trials": 1}, {"seed": 1}])
def test_a_quick_look_keeps_an_unfinished_run(look):
    Path("mine.py").write_text(NEAREST)
    interrupted(after=6, trials=9)
    synth(**look)
    assert synth(trials=9, overwrite=True)[1] == 3 + 1
    synth(**look, overwrite=True)
    assert synth(trials=9, overwrite=True)[1] == 9


def test_the_advice_after_ctrl_c_under_force_keeps_the_work(config):
    Path("mine.py").write_text(NEAREST)
    Path("stop").write_text("4")
    flags = ("synth", "--config", config, "--plugin", "mine.py", "--method", "mine", "--jobs", 1, "--out", "o")
    assert "with --overwrite in place of --force" in run(*flags, "--force", code=130)
    Path("stop").unlink()
    assert "Reused 4 of 6" in run(*flags, "--overwrite")


def test_a_growing_run_keeps_and_names_a_manuscripts_figures(config):
    flags = ("synth", "--config", config, "--jobs", 1, "--out", "o")
    run(*flags)
    run("plot", "o", "--figure", 12, "--format", "pdf")
    assert "fig12.pdf" not in run(*flags)
    assert "these were drawn: fig12.pdf" in run(*flags, "--trials", 4) and Path("o/fig12.pdf").exists()


def test_a_plugin_is_an_ordinary_module_to_numba_and_joblib():
    source = """
import joblib, numba, numpy as np
@numba.njit(cache=True)
def power(x): return x ** 8
def row(X, i): return power(np.abs(X @ X[i])) * (np.arange(len(X)) != i)
def mine(X): return np.array(joblib.Parallel(2, backend="loky")(joblib.delayed(row)(X, i) for i in range(len(X))))
METHODS = {"mine": mine}
"""
    settings = SMALL | {"plugin": "lab/mine.py", "trials": 1, "jobs": 1, "plot": False}
    ours = f"import ssc_cli; ssc_cli.run_experiment('synth', **{settings})"
    by_hand = "import sys, numpy; sys.path.append('lab'); import mine; print(mine.power(numpy.full(1, 2.0)))"
    Path("lab").mkdir()
    Path("lab/mine.py").write_text(source)
    done = [python(script) for script in (ours, by_hand)]
    assert [each.returncode for each in done] == [0, 0] and "256" in done[1].stdout, done


INSIDE_A_POOL = """
import multiprocessing, joblib, ssc_cli
def one(seed):
    found = ssc_cli.run_experiment("lemma-check", epsilon=[0.1, 0.2], trials=3, angles=2, seed=seed, jobs=2, plot=False)
    return len(found["lemma_samples"])
with multiprocessing.get_context("fork").Pool(1) as pool:
    assert pool.map(one, [1]) == [6]
open("signal.py", "w").write("raise SystemExit('shadowed')")
import os, sys; os.environ["PYTHONSAFEPATH"] = "1"; sys.path.remove("")
assert joblib.Parallel(2)([joblib.delayed(one)(2)]) == [6]
del os.environ["PYTHONSAFEPATH"]
assert one(3) == 6
"""


def test_it_runs_inside_the_users_pools_and_beside_a_file_named_like_a_module():
    done = python(INSIDE_A_POOL)
    assert done.returncode == 0, done.stderr
