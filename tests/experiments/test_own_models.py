"""A user's own model and metrics, a method from a notebook, and the copy that repeats a run."""

import json
import runpy
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, run
from matplotlib.figure import Figure
from sklearn.metrics import adjusted_mutual_info_score

from ssc_cli import run_experiment
from ssc_cli.report.result_folder import ResultFolder

SMALL = {"ambient_dim": 20, "subspace_dim": 4, "points_per_subspace": 15, "affinity": 0.5, "epsilon": [], "snr_db": 9}
EXAMPLE = ROOT / "examples/your_models.py"
BLOBS = """
import numpy as np
def blobs(rng, gap=3, shape="round"):
    labels = np.repeat([7, 2, -1], [12, 8, 5])
    return rng.normal(size=(25, 6)) + gap * np.eye(8)[labels, 2:], labels
MODELS = {"blobs": blobs}
"""


def synth(source, **changes):
    Path("mine.py").write_text(source)
    return run_experiment("synth", **SMALL | {"plugin": "mine.py", "trials": 2, "jobs": 1} | changes)


def test_a_models_axis_shares_the_papers_draw_and_is_never_pooled():
    settings = {"model": "erased", "model_sweep": {"share": [0, 0.6]}, "out": "o", "m_max_sweep": [2, 9]}
    with pytest.warns(UserWarning, match="end of its list"):
        rows = synth(EXAMPLE.read_text(), **settings)["synth_ccr"]
    plain = run_experiment("synth", **SMALL, trials=2, jobs=1)["synth_ccr"]
    np.testing.assert_array_equal(rows.query("share == 0")[["ccr", "subspace_error"]], plain[["ccr", "subspace_error"]])
    assert rows.query("share > 0")["subspace_error"].min() > plain["subspace_error"].max()
    figure_specs = {spec.stem: spec.title for spec in ResultFolder.read(Path("o"), Path()).figure_specs}
    assert {"ccr_by_share", "AMI_by_share", "tuned_by_share", "wrong_over_right_by_share"} <= figure_specs.keys()
    assert all("erased" in title and "Fig." not in title for title in figure_specs.values())
    assert Path("o/synth.tex").read_text().splitlines()[3].startswith("share &")
    assert "tests none of" in run("report", "o") and "a custom model" in Path("o/REPORT.md").read_text("utf-8")
    with pytest.raises(ValueError, match="differs in model_sweep"):
        synth(EXAMPLE.read_text(), **settings | {"model_sweep": {}})


@pytest.mark.parametrize("sweep", [{}, {"gap": [0, 9]}, {"gap": [0, 9], "shape": ["$a", "b/c"]}])
def test_what_cannot_reach_a_model_is_no_axis(sweep, config, monkeypatch):
    monkeypatch.setattr("ssc_cli.figures.spec.render", lambda draw, *_: draw(Figure()) or b"drawn, but not saved")
    Path("mine.py").write_text(BLOBS + "METRICS = {'Count': lambda labels_true: len(labels_true)}")
    changes = ["model=blobs", f"model_sweep={json.dumps(sweep)}", "m_max_sweep=[2, 3]", "tau_sweep=0.5", "timings=true"]
    flags = [part for change in changes for part in ("--set", change)]
    said = run("synth", "--config", config, "--plugin", "mine.py", *flags, "--jobs", 1, "--out", "o", "--json")
    warned = {warning.split()[0] for warning in json.loads(said.splitlines()[-1])["warnings"]}
    assert {"affinity", "snr_db", "ambient_dim", "epsilon"} <= warned
    rows = pd.read_csv("o/synth_ccr.csv")
    assert len(rows) == 6 * 2 ** len(sweep) and rows["affinity"].isna().all() and (rows["Count"] == 20).all()
    run("report", "o")


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("points", "ndarray, not a pair"),
        ("points.T, labels", r"labels of shape \(45,\) for 20 points"),
        ("points * np.nan, labels", "a NaN"),
        ("points, labels / 2", "labels that are not whole"),
        ("points, 0 * labels - 1", "labels from -1 to -1"),
        ("points[0], labels", r"points of shape \(20,\)"),
    ],
)
def test_a_model_that_returns_the_wrong_thing_is_named(body, message):
    with pytest.raises(RuntimeError, match=f"The model 'm' returned {message}"):
        synth(f"import numpy as np\nMODELS = {{'m': lambda points, labels: ({body})}}", model="m")


@pytest.mark.parametrize(
    ("source", "changes", "message"),
    [
        (BLOBS, {"model": "blob"}, "Unknown model 'blob'"),
        (BLOBS, {"config": "c.yaml"}, "Write 0.1 for a decimal"),
        (BLOBS, {"model_sweep": {"gap": [1]}}, "no model to go to"),
        (BLOBS, {"model": "blobs", "model_arguments": {"gaps": 1}}, "'gaps' is not an argument"),
        ("MODELS = {'m': lambda rng, size: 0}", {"model": "m"}, "'m' needs 'size'"),
        ("MODELS = {'m': lambda trial=0: 0}", {"model": "m", "model_sweep": {"trial": [1]}}, "needs another name"),
        ("METRICS = {'m': lambda y_true, y_pred: 0}", {}, "'m' needs 'y_true'"),
        ("METRICS = {'ccr': lambda points: 0}", {}, "needs another name"),
        ("METRICS = {'m': lambda points: points}", {}, "The metric 'm' returned ndarray"),
        ("METRICS = {'m': 3}", {}, "'m' is a int"),
    ],
)
def test_a_bad_model_or_metric_gets_one_message(source, changes, message):
    Path("c.yaml").write_text("model: blobs\nmodel_sweep: {gap: [0,1, 0,25]}")
    with pytest.raises((ValueError, RuntimeError), match=message):
        synth(source, **changes)


@pytest.mark.parametrize("command", ["synth", "benchmark"])
def test_a_metric_gets_what_it_names_and_cannot_spoil_it(command):
    Path("mine.py").write_text(
        "import numpy as np\nfrom sklearn.metrics import adjusted_mutual_info_score\n"
        "def spoil(points, labels_true, labels_pred):\n    np.save('seen.npy', [labels_true, labels_pred])\n"
        "    points[:] = labels_true[:] = 0\n    return 0\n"
        "METRICS = {'spoil': spoil, 'NMI': adjusted_mutual_info_score, 'links': lambda coefficients: coefficients.nnz}"
    )
    data = SMALL if command == "synth" else {"datasets": "sklearn:digits"}
    settings = data | {"methods": ["omp", "kmeans"], "m_max": 3, "trials": 1, "jobs": 1}
    name = "synth_ccr" if command == "synth" else command
    rows = run_experiment(command, plugin="mine.py", out="o", **settings)[name]
    plain = run_experiment(command, **settings)[name]
    pd.testing.assert_frame_equal(rows[plain.columns], plain)
    assert rows["NMI"].iloc[-1] == pytest.approx(adjusted_mutual_info_score(*np.load("seen.npy")))
    assert (
        rows["links"].isna().tolist() == [False, True] and rows["neighbours"][0] == 3 and list(Path("o").glob("*NMI*"))
    )


def test_a_released_plugin_may_use_the_new_names_for_something_else(caplog):
    rows = synth("MODELS = ['a']\nMETHODS = {'m': lambda X: abs(X @ X.T) * (X @ X.T < 0.5)}")["synth_ccr"]
    assert "m" in set(rows["method"]) and "MODELS are not used" in caplog.text


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_notebooks_method_is_never_stale_and_keeps_its_generator(jobs):
    rng = np.random.default_rng(1)
    kept = []
    for count in (2, 5):

        def mine(X, count=count):
            noise = rng.random((len(X), len(X))) * (1 - np.eye(len(X)))
            return noise >= np.sort(noise)[:, [-count]]

        rows = run_experiment("synth", **SMALL, plugin={"mine": mine}, trials=2, jobs=jobs, out="o")["synth_ccr"]
        kept.append(rows.query("method == 'mine'")["neighbours"].mean())
    assert kept == [2, 5] and rng.random() == np.random.default_rng(1).random()


def test_a_folder_holds_the_plugin_that_repeats_it():
    Path("work/parts").mkdir(parents=True)
    Path("work/parts/data.py").write_text(BLOBS)
    Path("work/mine.py").write_text("from parts.data import MODELS")
    run("synth", "--plugin", "work/mine.py", "--set", "model=Blobs", "--trials", 2, "--jobs", 1, "--out", "o")
    shutil.rmtree("work")
    again = ["synth", "--config", "o/synth.settings.yaml", "--jobs", 1, "--out", "again"]
    assert f"--plugin {Path('o/plugin/mine.py')}" in run(*again, code=2)
    run(*again, "--plugin", "o/plugin/mine.py")
    assert Path("o/synth_ccr.csv").read_bytes() == Path("again/synth_ccr.csv").read_bytes()


@pytest.mark.parametrize("shared", [0, 8, 14])
def test_the_examples_subspaces_share_directions_and_keep_their_affinity(shared):
    model = runpy.run_path(str(EXAMPLE))["shared_directions"]
    points, labels = model(np.random.default_rng(0), np.repeat(range(3), 40), 100, 20, 3, 0.86, 0, shared)
    first, second = (np.linalg.svd(points[labels == label])[2][:20] for label in (0, 2))
    cosines = np.linalg.svd(first @ second.T)[1]
    assert np.isclose(cosines, 1).sum() == shared and np.mean(cosines**2) == pytest.approx(0.86**2)
