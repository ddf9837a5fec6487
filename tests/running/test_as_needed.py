"""The default --jobs, and --no-plot."""

import os
from pathlib import Path

import pandas as pd
import pytest
from helpers import python, run, tables_in

from ssc_cli import run_experiment
from ssc_cli.running import local


@pytest.fixture
def pools(monkeypatch):
    """The number of workers in each pool that is started, on a machine with two cores."""
    sizes = []
    start = local.ProcessPoolExecutor
    monkeypatch.setattr("joblib.cpu_count", lambda: 2)
    monkeypatch.setattr(local, "ProcessPoolExecutor", lambda size, **rest: sizes.append(size) or start(size, **rest))
    return sizes


def test_workers_start_only_for_long_work_and_change_no_table(config, pools, monkeypatch):
    monkeypatch.setattr(local, "_PACING_SECONDS", 0)
    monkeypatch.setattr(local, "_WORTH_WORKERS_SECONDS", 1e9)
    run("synth", "--config", config, "--trials", 30, "--out", "short")
    assert pools == []

    monkeypatch.setattr(local, "_WORTH_WORKERS_SECONDS", 0)
    monkeypatch.setattr(local, "_BATCH_SECONDS", 0.03)
    monkeypatch.setattr(local, "time", type("Clock", (), {"perf_counter": iter([0, 0.01]).__next__}))
    run("synth", "--config", config, "--trials", 30, "--out", "long")
    assert pools == [1]  # This process is the other.
    assert tables_in("long") == tables_in("short") != {}


def test_finished_trials_survive_a_plugin_that_ends_the_process(config):
    Path("fatal.py").write_text(
        "import os, itertools\nimport numpy as np\ncalls = itertools.count()\n"
        "def mine(X):\n"
        "    if next(calls) == 3 and os.environ.get('FATAL'):\n        os._exit(9)\n"
        "    return np.abs(X @ X.T) * (1 - np.eye(len(X)))\n"
        "METHODS = {'mine': mine}\n"
    )
    arguments = ["synth", "--config", str(config), "--plugin", "fatal.py", "--no-plot", "--out", "o"]
    assert python(f"from ssc_cli.cli import app; app({arguments})", FATAL="1").returncode != 0
    assert "FATAL" not in os.environ
    assert "Reused" in run(*arguments, "--jobs", 1)


def test_no_plot_writes_the_same_tables_and_plot_draws_later(config):
    run("synth", "--config", config, "--out", "drawn")
    run("synth", "--config", config, "--no-plot", "--out", "o")
    assert tables_in("o") == tables_in("drawn") and not list(Path("o").glob("*.png"))
    run("plot", "o")
    names = [sorted(path.name for path in Path(folder).glob("*.png")) for folder in ("o", "drawn")]
    assert names[0] == names[1] != []

    run("synth", "--config", config, "--no-plot", "--out", "o")
    assert list(Path("o").glob("*.png"))  # They still show these tables.
    run("synth", "--config", config, "--no-plot", "--trials", 4, "--out", "o")
    assert not list(Path("o").glob("*.png"))


def test_plot_false_in_python(config):
    found = run_experiment("synth", config=config, plot=False, out="o")
    assert isinstance(found["synth_ccr"], pd.DataFrame) and not list(Path("o").glob("*.png"))
