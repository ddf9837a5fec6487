from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import python, run, union

from ssc_cli import run_experiment
from ssc_cli.experiments import lemma


def test_it_is_the_command(config):
    tables = run_experiment("synth", config=config, snr=np.array([2, 4]), method=("omp",), jobs=1)
    assert "Reused 9 of 9" in run("synth", "--config", config, "--snr", 2, "--snr", 4, "--method", "omp", "--jobs", 1)
    (folder,) = Path("results/runs").iterdir()
    assert set(tables) == {path.stem for path in folder.glob("*.csv")}
    pd.testing.assert_frame_equal(tables["synth_ccr"], pd.read_csv(folder / "synth_ccr.csv"))


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("synht", {}, "Did you mean 'synth'"),
        ("synth", {"trails": 2}, "Did you mean 'trials'"),
        ("synth", {"affinity": 2}, "run_experiment: 'affinity' is 2"),
        ("synth", {"jobs": 0}, "jobs must be"),
        ("benchmark", {}, "Name labelled files"),
        ("yaleb", {"data": "nowhere"}, "nowhere"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(name, settings, message):
    with pytest.raises(ValueError, match=message):
        run_experiment(name, **settings)
    assert not Path("results").exists()


def test_a_failed_check_raises_and_the_tables_are_saved(monkeypatch):
    true_bounds = lemma.inner_product_bounds
    monkeypatch.setattr(lemma, "inner_product_bounds", lambda phi, epsilon: true_bounds(phi, epsilon / 2))
    with pytest.raises(RuntimeError, match="failed its check"):
        run_experiment("lemma_check", config="configs/smoke/lemma-check.yaml", jobs=1, out="o")
    assert Path("o/lemma_samples.csv").exists()


def test_workers_do_not_run_an_unguarded_script_again(config):
    Path("script.py").write_text(
        "import ssc_cli\nprint('begun')\n"
        f"print(len(ssc_cli.run_experiment('synth', config={str(config)!r}, jobs=2, plot=False)))"
    )
    done = python("import runpy; runpy.run_path('script.py', run_name='__main__')")
    assert done.stdout.split() == ["begun", "4"], done.stderr


def test_any_scikit_learn_clusterer_is_a_plug_in():
    X, y = union()
    X += np.eye(30)[y]  # Plain blobs, which k-means finds in any order of the rows.
    pd.DataFrame(X).assign(kind=y).to_csv("d.csv", index=False)
    Path("mine.py").write_text(
        "from sklearn.cluster import DBSCAN, KMeans\n"
        "from sklearn.pipeline import make_pipeline\n"
        "METHODS = {'same': KMeans(n_init=10), 'piped': make_pipeline(KMeans(n_init=10)), 'class': DBSCAN}"
    )
    settings = {"datasets": Path("d.csv"), "labels": "kind", "methods": "kmeans", "trials": 2, "jobs": 1}
    table = run_experiment("benchmark", plugin="mine.py", **settings)["benchmark"]
    rates = table.pivot_table("nmi", "trial", "method")
    assert rates["same"].tolist() == rates["piped"].tolist() == rates["kmeans"].tolist()
    assert rates["class"].notna().all() and table["subspace_error"].isna().all()
