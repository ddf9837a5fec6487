"""A result says only what its own trials show."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, answer_of, run, union

from ssc_cli import run_experiment


@pytest.mark.parametrize("name", ["synth_ccr", "yaleb_ccr", "digits_ccr", "benchmark"])
def test_one_trial_gives_the_scores_and_no_winner(name):
    table = pd.DataFrame({"method": ["mp", "omp"], "ccr": [0.4, 0.9]})
    case = {"synth_ccr": {"affinity": 0.5}, "yaleb_ccr": {"subjects": 2}, "benchmark": {"dataset": "d", "clusters": 2}}
    table = table.assign(trial=0, subspace_error=0.1, **case.get(name, {}))
    assert "the CCR is 0.400 for MP and 0.900 for OMP. One trial cannot rank" in answer_of(**{name: table})


def test_a_report_is_named_once_its_tables_change(config):
    flags = ("synth", "--config", config, "--jobs", 1, "--out", "o")
    run(*flags)
    run("report", "o")
    assert "REPORT.md" not in run(*flags, "--force")
    assert "REPORT.md" in run(*flags, "--seed", 1, "--overwrite")


@pytest.mark.parametrize(
    ("change", "counts"),
    [({}, True), ({"construction": "intersecting"}, False), ({"noise": "gaussian"}, False), ({"subspaces": 2}, False)],
)
def test_a_study_counts_only_if_its_model_is_the_runs(change, counts):
    shutil.copytree(ROOT / "results/studies/synth-tuned-close", "studies/synth-tuned-close")
    run_experiment("synth", affinity=0.86, epsilon=[], snr_db=4, trials=2, jobs=1, out="mine", **change)
    run("report", "mine")
    assert pd.read_csv("mine/claims.csv")["verdict_tuned"].notna().any() == counts
    assert ("not this run's: synth-tuned-close" in Path("mine/REPORT.md").read_text("utf-8")) != counts


def test_names_that_look_like_missing_values_stay_text():
    X, y = union()
    np.savez("NA.npz", X=X, y=y)
    settings = {"methods": ["nan", "null"], "method_settings": {"nan": {"method": "tsc"}, "null": {"method": "mp"}}}
    table = run_experiment("benchmark", datasets="NA.npz", jobs=1, out="o", **settings)["benchmark"]
    assert table[["dataset", "method"]].to_numpy().tolist() == [["NA", "nan"], ["NA", "null"]]
    run("plot", "o")
    assert "Reused" in run("benchmark", "--config", "o/benchmark.settings.yaml", "--out", "o")
