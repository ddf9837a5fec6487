"""What the releases wrote, which is kept in released/, must always open and work."""

import io
import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, run, union
from sklearn.base import clone

from ssc_cli import SparseSubspaceClustering
from ssc_cli.core.metrics import correct_clustering_rate as ccr

RELEASED = ROOT / "tests/released"
every_release = pytest.mark.parametrize("release", ["first", "second", "third", "fourth", "fifth", "sixth"])


@every_release
def test_a_folder_opens_and_each_of_its_commands_runs_into_it_again(release):
    shutil.copytree(RELEASED / release, "old")
    assert "fig07.png" in run("plot", "old", "--figure", 7)
    run("report", "old")
    assert "not run" in pd.read_csv("old/claims.csv")["verdict"].tolist()
    assert ("The check of (10) was not run" in Path("old/REPORT.md").read_text(encoding="utf-8")) == (
        release == "first"
    )
    for config in (RELEASED / release).glob("*.settings.yaml"):
        command = config.name.removesuffix(".settings.yaml")
        run(command, "--config", config, "--jobs", 1, "--out", "old")
    run("cluster", "old/points.csv", "-k", 2, "--out", "old")
    for name in (path.name for path in (RELEASED / release).glob("synth_*.csv")):
        before = pd.read_csv(RELEASED / release / name)
        pd.testing.assert_frame_equal(pd.read_csv(Path("old", name)).iloc[:, : before.shape[1]], before)


def test_a_folder_with_a_sweep_a_model_and_a_metric_opens_and_runs_again():
    shutil.copytree(RELEASED / "sixth-plugin", "old")
    assert {"ccr_by_q.png", "tuned_AMI_by_share.png"} <= set(json.loads(run("plot", "old", "--json"))["files"])
    run("report", "old")
    said = run("synth", "--config", "old/synth.settings.yaml", "--plugin", "old/plugin/mine.py", "--out", "old")
    assert "left as it is" not in said and "kept" not in said
    for path in (RELEASED / "sixth-plugin").glob("*.csv"):
        before = pd.read_csv(path)
        pd.testing.assert_frame_equal(pd.read_csv(Path("old", path.name)).iloc[:, : before.shape[1]], before)


@every_release
@pytest.mark.parametrize("which", ["auto", "omp", "unfitted"])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_pickled_estimator_opens_and_works(release, which):
    saved = pickle.loads((RELEASED / f"{release}.pickle").read_bytes())
    model, X = saved[which], saved["X"]
    fresh = SparseSubspaceClustering(3, *(("omp", 2) if which == "omp" else ()), random_state=0)
    assert model.get_params() == clone(model).get_params() == fresh.get_params() and repr(model) == repr(fresh)
    if which != "unfitted":
        predicted = model.predict(X)
        # The first two releases predicted the true clusters.
        assert ccr(saved["predicted"][which] if "predicted" in saved else np.repeat(range(3), 15), predicted) == 1
        assert model.confidence_.shape == (len(X),) and hasattr(model, "agreement_")
        assert pickle.loads(pickle.dumps(model)).predict(X).tolist() == predicted.tolist()
    np.testing.assert_array_equal(model.fit_predict(X), fresh.fit_predict(X))


@pytest.mark.parametrize("which", ["gaps", "maps", "sparse"])
@pytest.mark.parametrize("release", ["third", "fourth", "fifth", "sixth"])
def test_a_pickled_estimator_prepares_new_points_as_it_did(release, which):
    model, X, predicted = pickle.loads((RELEASED / f"{release}.pickle").read_bytes())["prepared"][which]
    assert model.predict(X).tolist() == predicted.tolist() and len(set(predicted)) == model.n_clusters


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_pickles_name_only_the_modules_that_may_not_move():
    named = set()

    class Spy(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(module)
            return super().find_class(module, name)

    X = pickle.loads((RELEASED / "third.pickle").read_bytes())["X"]
    for options in ({"missing": "complete", "pca": 9}, {"affine": True}):
        Spy(io.BytesIO(pickle.dumps(SparseSubspaceClustering(3, **options).fit(X)))).load()
    assert {module.removeprefix("ssc_cli.") for module in named if module.startswith("ssc_cli")} == {
        "estimator",
        "core.clustering.description",
        "core.clustering.outliers",
        "core.clustering.placing",
        "core.coding.lift",
        "core.coding.methods",
        "core.completion",
        "core.preparation",
        "core.reduction",
        "core.subspaces",
    }


def test_the_record_of_an_estimated_count_keeps_its_released_keys():
    np.save("d.npy", union()[0])
    run("cluster", "d.npy", "--method", "mp", "--out", "o")
    record = json.loads(Path("o/manifest.json").read_text())["runs"]["cluster"]["result"]["estimate"]
    assert set(record) == {"clusters", "gap", "runner_up", "runner_up_gap", "ranked", "measure", "is_clear"}
