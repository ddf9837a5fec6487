"""What reaches a plug-in, and what it may not disturb."""

import json
import random
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import run
from sklearn.datasets import make_blobs

from ssc_cli import run_experiment

NEAREST = """
import numpy as np
def nearest(X, m_max=7, tau=0.05):
    near = np.abs(X @ X.T)
    np.fill_diagonal(near, 0)
    return np.where((near >= np.sort(near)[:, [-m_max]]) & (near > tau), near, 0)
METHODS = {"mine": nearest}
"""


def errors(config, *flags, table="synth_ccr", jobs=1):
    flags = ("--config", config, "--plugin", "mine.py", "--method", "mine", "--jobs", jobs, *flags)
    run("synth", *flags, "--out", "o", "--overwrite")
    return pd.read_csv(f"o/{table}.csv")["subspace_error"].tolist()


@pytest.mark.parametrize(("key", "value"), [("m_max", 12), ("tau", 0.6)])
def test_a_function_gets_the_shared_value_or_the_sweeps_unless_it_has_its_own(config, key, value):
    Path("mine.py").write_text(NEAREST.replace("m_max=7", "m_max=4").replace(f"{key}=", f"{key}={value}, old=", 1))
    expected = errors(config, "--set", f"m_max={value if key == 'm_max' else 4}")
    Path("mine.py").write_text(NEAREST)
    assert errors(config) != expected == errors(config, "--set", f"{key}={value}")
    assert errors(config, "--set", f"{key}_sweep={value}", table=f"synth_{key}") == expected
    assert errors(config, "--set", f"{key}=1", "--set", f"method_settings.mine.arguments.{key}={value}") == expected


def test_a_function_keeps_its_own_defaults_unless_asked(config):
    Path("mine.py").write_text(
        NEAREST.replace("    near = np.abs", "    assert (m_max, tau) == (7, 0.05)\n    near = np.abs")
    )
    assert errors(config, "--set", "m_max=null")


CLUSTERERS = """
from sklearn.cluster import DBSCAN, FeatureAgglomeration, KMeans
from sklearn.mixture import GaussianMixture
from sklearn.pipeline import make_pipeline
class Seven(FeatureAgglomeration):
    def fit(self, X, y=None):
        assert self.n_clusters == 7
        return super().fit(X)
METHODS = {"gmm": GaussianMixture(n_init=3), "piped": make_pipeline(Seven(7), KMeans()), "dbscan": DBSCAN(3)}
"""


def test_the_last_step_is_given_k_or_the_user_is_told():
    X, y = make_blobs(120, 8, centers=4, random_state=1)
    np.savez("b.npz", X=X, y=y)
    Path("mine.py").write_text(CLUSTERERS)
    with pytest.warns(UserWarning, match="dbscan has no n_clusters") as caught:
        tables = run_experiment("benchmark", datasets="b.npz", plugin="mine.py", methods="kmeans", jobs=1)
    assert len(caught) == 1 and tables["benchmark"]["ccr"][:3].tolist() == [1, 1, 1]


RANDOM = """
import random
import numpy as np
LASTING = np.random.default_rng()
AT_LOAD = np.random.rand()
def mine(X):
    shape = (len(X), len(X))
    fresh = np.random.default_rng()
    return np.random.rand(*shape) + fresh.random(shape) + LASTING.random(shape) + AT_LOAD * random.random()
METHODS = {"mine": mine}
"""


def test_one_seed_gives_one_table_with_any_jobs_and_the_callers_numbers_are_untouched(config):
    Path("mine.py").write_text(RANDOM)
    before = (random.getstate(), np.random.get_state()[1].tolist())  # noqa: NPY002
    first = errors(config, "--force")
    assert first == errors(config, "--force", jobs=2) != errors(config, "--seed", 1) and len(set(first)) == len(first)
    assert before == (random.getstate(), np.random.get_state()[1].tolist())  # noqa: NPY002
    random.seed(0)
    unseeded = np.random.default_rng().random()
    random.seed(0)
    assert np.random.default_rng().random() != unseeded


def test_files_beside_it_are_found_and_only_an_edit_to_one_of_them_recomputes(config, monkeypatch):
    monkeypatch.setitem(sys.modules, "helper", "the caller's own")
    Path("lab/parts").mkdir(parents=True)
    Path("lab/mine.py").write_text(
        "def mine(X):\n    import helper\n    return helper.code(X)\nMETHODS = {'mine': mine}"
    )
    Path("lab/helper.py").write_text("from parts.outer import code")
    Path("lab/parts/outer.py").write_text("from . import inner\ncode = inner.nearest")
    Path("lab/parts/inner.py").write_text(NEAREST)
    flags = ("synth", "--config", config, "--plugin", "lab/mine.py", "--method", "mine", "--out", "o")
    run(*flags, "--jobs", 2)
    before = Path("o/synth_ccr.csv").read_bytes()
    Path("lab/unrelated.py").write_text("x = 1")
    assert "Reused" in run(*flags, "--jobs", 1)
    Path("lab/parts/inner.py").write_text(NEAREST.replace("m_max=7", "m_max=2"))
    assert "Reused" not in run(*flags, "--jobs", 1) and Path("o/synth_ccr.csv").read_bytes() != before
    Path("lab/parts/inner.py").write_text("def nearest(X):\n    return 1 / 0")
    assert "(inner.py, line 2)" in run(*flags, "--jobs", 1, code=1)
    assert sys.modules["helper"] == "the caller's own" and "parts" not in sys.modules


def command(*flags):
    return subprocess.run(
        [sys.executable, "-m", "ssc_cli", *map(str, flags), "--no-plot"], capture_output=True, text=True
    )


def test_its_prints_leave_the_json_whole(config):
    noisy = NEAREST.replace("    near = np.abs", "    print('working')\n    os.write(1, b'below')\n    near = np.abs")
    Path("mine.py").write_text(f"import os\nprint('loading')\n{noisy}")
    done = command("synth", "--config", config, "--set", "epsilon=[]", "--plugin", "mine.py", "--jobs", 1, "--json")
    assert json.loads(done.stdout)["error"] is None
    assert all(word in done.stderr for word in ("loading", "working", "below"))


def test_no_method_is_blamed_for_anothers_crash():
    X, y = make_blobs(60, 8, centers=2, random_state=1)
    np.savez("b.npz", X=X, y=y)
    Path("mine.py").write_text("import os\nMETHODS = {'fatal': lambda X: os._exit(9)}")
    said = run("benchmark", "b.npz", "--plugin", "mine.py", "--method", "tsc", "--jobs", 2, code=1)
    assert "a plug-in's code ended its process" in said and "tsc" not in said
