import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, SMALL_SYNTH, run

from ssc_cli.experiments import lemma
from ssc_cli.theory import theorem


def synth(config, *more, code=0):
    return run("synth", "--config", config, "--jobs", 1, *more, code=code)


@pytest.mark.parametrize("command", [[], ["synth"], ["cluster"]])
def test_help_loads_no_numerical_library(command):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "ssc_cli", *command, "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "Usage" in done.stdout and "typer" in done.stderr
    assert not re.search("numpy|scipy|pandas|sklearn|matplotlib", done.stderr)


@pytest.mark.drawn
def test_synth_writes_its_tables_figures_and_manifest(config, tmp_path):
    assert "OMP" in synth(config)
    (folder,) = Path("results/runs").iterdir()
    assert sorted(path.stem for path in folder.glob("*.png")) == ["aod", "fig07", "fig10", "fig12", "fig13", "sdp"]
    curves, rates = (pd.read_csv(folder / f"synth_{name}.csv") for name in ("iterations", "ccr"))
    assert " ".join(curves.columns[:9]) == "affinity epsilon method trial m r_par r_perp aod_deg p_correct"
    assert " ".join(rates.columns[:7]) == "affinity snr_db epsilon method trial ccr subspace_error"
    assert (len(curves), len(rates)) == (2 * 3 * 4, 2 * 2 * 3)
    np.testing.assert_allclose(rates["epsilon"], 10 ** (-rates["snr_db"] / 20))
    text = (folder / "manifest.json").read_text()
    assert json.loads(text)["runs"]["synth"]["settings"]["trials"] == 3
    assert str(tmp_path) not in text and str(ROOT) not in text

    run("synth", "--config", folder / "synth.settings.yaml", "--jobs", 1)
    assert list(Path("results/runs").iterdir()) == [folder]
    run("plot", folder, "--figure", 7, "--out", "again")
    assert Path("again/fig07.png").read_bytes() == (folder / "fig07.png").read_bytes()
    for suffix, start in (("pdf", b"%PDF"), ("svg", b"<?xml")):
        run("plot", folder, "--figure", 12, "--format", suffix)
        assert (folder / f"fig12.{suffix}").read_bytes().startswith(start)
    assert "no results for Fig. 6" in run("plot", folder, "--figure", 6, code=2)


def test_jobs_and_the_rest_of_the_grid_change_nothing(config):
    synth(config, "--out", "a")
    run(
        "synth",
        "--config",
        config,
        "--out",
        "b",
        "--jobs",
        2,
        "--affinity",
        0.2,
        "--affinity",
        0.5,
        "--trials",
        4,
        "--method",
        "omp",
    )
    for name in ("synth_ccr.csv", "synth_iterations.csv"):
        alone = {line for line in Path("a", name).read_text().splitlines() if ",omp," in line}
        assert alone and alone < set(Path("b", name).read_text().splitlines())


def test_a_different_run_is_never_overwritten_unasked(config):
    synth(config, "--out", "o")
    before = Path("o/synth_ccr.csv").read_bytes()
    assert "differs in seed" in synth(config, "--out", "o", "--seed", 1, code=2)
    assert Path("o/synth_ccr.csv").read_bytes() == before
    assert "Reused" not in synth(config, "--out", "o", "--affinity", 0.86, "--overwrite")
    assert sorted(path.stem for path in Path("o").glob("*.png")) == ["aod", "fig08", "fig11", "fig12", "sdp"]


@pytest.mark.parametrize("manifest", ['{"name": "my app"}', "[]", "{", '{"format_version": 99}'])
def test_a_foreign_or_newer_manifest_is_left_alone(config, manifest):
    Path("manifest.json").write_text(manifest)
    assert "manifest.json" in synth(config, "--out", ".", "--force", code=2)
    assert Path("manifest.json").read_text() == manifest


@pytest.mark.drawn
def test_every_method_and_sweep(config):
    extra = (
        "construction: intersecting\nnoise: gaussian\nccr_epsilon: [0, 0.2]\nm_max_sweep: [2, 4]\ntau_sweep: [0.6]\n"
    )
    methods = "methods: [mp, omp, damped-mp, tsc, auto, kmeans, knn-spectral]"
    config.write_text(SMALL_SYNTH + extra + methods)
    synth(config, "--out", "o", "--affinity", 0.4, "--trials", 1)
    rates, sweep = (pd.read_csv(f"o/synth_{name}.csv").set_index(["method", "epsilon"]) for name in ("ccr", "m_max"))
    assert len(rates) == 14 and set(rates["affinity"]) == {0.5} and set(rates["affinity_requested"]) == {0.4}
    at_four = sweep[sweep["m_max"] == 4]
    assert at_four["subspace_error"].tolist() == rates.loc[at_four.index, "subspace_error"].tolist()
    stopped = pd.read_csv("o/synth_tau.csv").query("method == 'omp'")
    assert (stopped["reached"] == 1).all() and stopped["picks"].between(1, 2).all()
    run("report", "o")


def test_lemma_check_exits_1_if_the_bounds_are_wrong(monkeypatch):
    arguments = ("lemma-check", "--config", "configs/smoke/lemma-check.yaml", "--jobs", 1, "--force")
    run(*arguments)
    true_bounds = lemma.inner_product_bounds
    for factor in (0.5, 1.01):  # Too tight for the samples; too loose to be attained.
        monkeypatch.setattr(lemma, "inner_product_bounds", lambda phi, eps, f=factor: true_bounds(phi, f * eps))
        assert "failed its check" in run(*arguments, code=1)


def test_theorem_check_exits_1_if_a_guaranteed_pick_is_wrong(monkeypatch):
    arguments = ("theorem-check", "--config", "configs/smoke/theorem-check.yaml", "--trials", 1, "--jobs", 1, "--force")
    assert "first neighbour is incorrect for MP and OMP" in run(*arguments, "--out", "o")
    table = pd.read_csv("o/theorem.csv")
    assert (table["guaranteed"] <= table["correct"]).all() and table["guaranteed"].max() == 1
    assert pd.read_csv("o/theorem_conditions.csv").groupby("size")["inradius_exact"].mean().to_dict() == {
        "paper": 0,
        "small": 1,
    }

    vectors = pd.read_csv("o/illustrations.csv")
    angles = vectors[(vectors["role"] == "residual") & (vectors["m"] == 2)].set_index(["figure", "panel"])["aod_deg"]
    assert angles[2, "mp"] < angles[2, "omp"] and angles[3, "omp"] < angles[3, "mp"]

    monkeypatch.setattr(theorem, "condition_9_tight", lambda cluster, epsilon: theorem.Status.HOLDS)
    assert "The tight form of (9) guaranteed" in run(*arguments, code=1)
    monkeypatch.setattr(theorem, "STRICTNESS", -1.0)
    assert "Theorem 3.2 guaranteed" in run(*arguments, code=1)


def test_theorem_check_exits_1_if_a_certified_pick_is_wrong(monkeypatch):
    Path("c.yaml").write_text(
        (ROOT / "tests/released/first/theorem-check.settings.yaml").read_text().replace("0.05", "0.4")
    )
    monkeypatch.setattr(theorem, "certify_later", lambda own, rival, length, epsilon: own > rival)
    assert "The certificate covered" in run("theorem-check", "--config", "c.yaml", "--jobs", 1, code=1)


def test_a_pdf_is_drawn_without_complaints_about_its_fonts():
    command = [sys.executable, "-m", "ssc_cli", "plot", ROOT / "results/paper", "--figure", "3", "--format", "pdf"]
    finished = subprocess.run([*command, "--out", "o"], capture_output=True, text=True, check=True)
    assert finished.stderr == "" and Path("o/fig03.pdf").exists()
