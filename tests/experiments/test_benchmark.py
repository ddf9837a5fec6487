import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, run, union
from scipy import io

COLUMNS = "dataset points features clusters method trial ccr nmi ari subspace_error"


@pytest.fixture
def motions():
    """A folder laid out as Hopkins 155 is."""
    for name, count, affinity in (("cars", 2, 0.1), ("people", 2, 0.95), ("boxes", 3, 0.1)):
        X, y = union(affinity, count=count)
        Path("motions", name).mkdir(parents=True)
        tracks = np.stack([X[:, :15], X[:, 15:], np.ones((len(X), 15))])
        io.savemat(f"motions/{name}/{name}_truth.mat", {"x": tracks, "y": 2 * tracks, "s": y[:, None] + 1})
    Path("motions/README.txt").write_text("About these sequences.")
    Path("motions/cars/preview.jpg").write_text("a picture")
    return "motions"


def benchmark(*arguments, code=0, jobs=1):
    return run("benchmark", *arguments, "--jobs", jobs, "--out", "o", code=code)


def test_a_folder_is_summarised_by_number_of_clusters(motions, tmp_path):
    output = benchmark(tmp_path / motions, "--method", "mp", "--method", "l1", "--trials", 2)
    table = pd.read_csv("o/benchmark.csv")
    assert "3 sets" in output and " ".join(table.columns[:10]) == COLUMNS and len(table) == 12
    errors = 100 * (1 - table.query("clusters == 2").groupby("method", sort=False)["ccr"].mean())
    assert errors.max() > 1 and "| 2 clusters (2) | mean | {:.2f} | {:.2f} |".format(*errors) in Path(
        "o/benchmark.md"
    ).read_text("utf-8")
    assert len(pd.read_csv("o/benchmark_times.csv")) == 12 and str(tmp_path) not in Path("o/manifest.json").read_text()
    run("plot", "o", "--out", "again")
    assert Path("again/benchmark.png").read_bytes() == Path("o/benchmark.png").read_bytes()
    assert "Reused 12 of 12" in benchmark("--config", "o/benchmark.settings.yaml")


def test_a_config_lists_sets_and_names_a_method_twice(monkeypatch, tmp_path):
    X, y = union(epsilon=0.4)
    np.savez("d.npz", first=X, second=X.T, truth=y)
    monkeypatch.setenv("HERE", str(tmp_path))
    Path("c.yaml").write_text(
        "datasets:\n- {path: $HERE/d.npz, variable: first, name: '=a_b & 5%'}\n- "
        "{path: d.npz, variable: second, pca: 12, name: '007'}\n"
        "methods: [Weak_L1, l1]\nmethod_settings: {Weak_L1: {method: l1, gamma: 2}}"
    )
    benchmark("--config", "c.yaml")
    table = pd.read_csv("o/benchmark.csv", dtype={"dataset": str})
    assert table[["dataset", "features", "method"]][1:3].to_numpy().tolist() == [
        ["'=a_b & 5%", 30, "l1"],
        ["007", 12, "Weak_L1"],
    ]
    assert table["subspace_error"][0] < table["subspace_error"][1]
    latex = Path("o/benchmark.tex").read_text("utf-8")
    assert r"=a\_b \& 5\% &" in latex and r"Weak\_L1" in latex and "\n007 &" in latex


def test_every_unusable_file_is_named_before_any_work(motions):
    np.save("motions/unlabelled.npy", union()[0])
    Path("motions/cut.mat").write_bytes(Path("motions/cars/cars_truth.mat").read_bytes()[:300])
    output = benchmark(motions, "absent.csv", code=2)
    assert all(name in output for name in ("unlabelled.npy has no true labels", "cut.mat", "absent.csv"))
    assert not Path("o").exists()


def test_the_documented_plugin_runs_and_an_edit_recomputes(motions, config):
    (example,) = re.findall(r"```python\n(.*?METHODS.*?)```", (ROOT / "docs/benchmarks.md").read_text("utf-8"), re.S)
    Path("mine.py").write_text(example)
    run("synth", "--config", config, "--plugin", "mine.py", "--jobs", 1, "--out", "s")
    assert pd.read_csv("s/synth_ccr.csv")["method"].unique().tolist() == ["mp", "omp", "nearest", "ward"]
    arguments = (motions, "--method", "omp", "--plugin", "mine.py")
    benchmark(*arguments, jobs=2)
    assert pd.read_csv("o/benchmark.csv").query("method == 'nearest'")["ccr"].max() == 1
    assert "Reused" in benchmark(*arguments)
    Path("mine.py").write_text(example + "# edited")
    assert "Reused 3 of 9" in benchmark(*arguments)
    assert "plugin_fingerprint" in json.loads(Path("o/manifest.json").read_text())["runs"]["benchmark"]


@pytest.mark.parametrize(
    ("result", "cause"),
    [
        ("X", "shape"),
        ("np.full((len(X),) * 2, np.nan)", "NaN"),
        ("1 / 0", "ZeroDivisionError"),
        ("None", "NoneType"),
        ("exit()", "SystemExit"),
    ],
)
def test_a_faulty_method_is_named(config, result, cause):
    Path("mine.py").write_text(f"import numpy as np\nfrom sys import exit\nMETHODS = {{'My_rule': lambda X: {result}}}")
    output = run("synth", "--config", config, "--plugin", "mine.py", "--method", "my-rule", "--jobs", 1, code=1)
    assert "'My_rule'" in output and cause in output


def test_one_failure_leaves_the_rest_and_rows_are_shuffled(motions):
    Path("mine.py").write_text(
        "import numpy as np\n"
        "def in_order(X):\n    assert len(X) < 60, 'too many'\n    X[:] = 0\n    return np.eye(len(X), k=1)\n"
        "METHODS = {'in-order': in_order}"
    )
    arguments = (motions, "--method", "in-order", "--method", "tsc", "--plugin", "mine.py")
    assert "in-order on boxes_truth" in benchmark(*arguments, code=1)
    table = pd.read_csv("o/benchmark.csv").set_index(["dataset", "method"])
    assert "too many" in table["error"]["boxes_truth", "in-order"] and table["ccr"].isna().sum() == 1
    assert table["ccr"]["cars_truth", "in-order"] < 0.8 < table["ccr"]["cars_truth", "tsc"]
    assert "failed on 1" in Path("o/benchmark.md").read_text("utf-8")
    assert "Reused 5 of 6" in benchmark(*arguments, code=1)


@pytest.mark.parametrize(
    ("text", "message"),
    [("def f(:", "SyntaxError"), ("x = 1", "must define METHODS"), ("METHODS = {'MP': abs}", "is taken")],
)
def test_a_bad_plugin_stops_before_any_work(config, text, message):
    Path("mine.py").write_text(text)
    assert message in run("synth", "--config", config, "--plugin", "mine.py", code=2)
