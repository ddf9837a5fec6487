"""A setting takes effect, or the user is told that it did not."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import run, union, write_fake_faces
from hypothesis import given
from hypothesis import strategies as st
from typer.main import get_command

from ssc_cli.cli import app
from ssc_cli.config.loading import Changes, shipped_configs
from ssc_cli.config.yaml_file import as_yaml, read_yaml
from ssc_cli.results.journal import Journal
from ssc_cli.running.runner import Parallelism, run_plan
from ssc_cli.workflow.from_python import _plan

PLUGIN = """
import numpy as np
from sklearn.cluster import KMeans
METHODS = {"plain": lambda X: np.abs(X @ X.T) ** 4, "labels": KMeans(n_init=1)}
"""
SIZE = {"ambient_dim": 14, "subspace_dim": 3, "subspaces": 3, "points_per_subspace": 8}
START = {
    "synth": SIZE | {"affinity": 0.8, "epsilon": 0.4, "snr_db": -6},
    "yaleb": {"subjects": 3, "reduced_dim": 12},
    "benchmark": {"datasets": "d.npz"},
    "lemma-check": {"epsilon": 0.2, "angles": 2},
    "theorem-check": {"sizes": [SIZE | {"name": "s", "m_max": 2}], "affinity": 0.5, "epsilon": 0.1},
}
OTHER = {
    **{key: value + 1 for key, value in SIZE.items()},
    **{"trials": 3, "seed": 1, "m_max": 3, "tau": 0.9, "affine": True, "methods": "omp", "timings": True},
    **{"method_settings": {"mp": {"m_max": 1}}, "m_max_sweep": 2, "tau_sweep": 0.5, "kmeans_start": "random"},
    **{"construction": "intersecting", "noise": "gaussian", "affinity": 0.3, "epsilon": 0.7, "snr_db": 3},
    **{"ccr_epsilon": 0.3, "subjects": 2, "reduced_dim": 2, "include_bad": True, "datasets": "e.npz", "angles": 3},
    "sizes": [SIZE | {"name": "t"}],
}
# `digits` has only keys that `benchmark` shares, and `cost` writes only times, which differ anyway.
RUNS = [
    *[("synth", name) for name in ("mp", "tsc", "l1", "kmeans", "plain", "labels")],
    *[("yaleb", name) for name in ("mp", "plain")],
    *[("benchmark", name) for name in ("mp", "l1", "labels")],
    ("theorem-check", "mp"),
    ("lemma-check", None),
]


def outcome(command, *flags):
    """The tables, and the warnings."""
    said = json.loads(run(command, *flags, "--json").splitlines()[-1])
    files = [name for name in said["files"] if name.endswith((".csv", ".npz")) and name != "benchmark_times.csv"]
    return {name: Path(said["out"], name).read_bytes() for name in files}, said["warnings"]


def planned_outcome(command, plugin, changes):
    """The same from the plan alone, which spares the summaries and the files."""
    plan = _plan(command, Path("c.yaml"), plugin, None, Changes(changes))
    Path(".saved").mkdir(exist_ok=True)
    computed = run_plan(plan, Journal(Path(), command), {}, Parallelism(1))
    tables = {name: rows.to_csv() for name, rows in computed.tables.items()}
    tables.pop("benchmark_times", None)
    return tables, [*plan.settings.warnings, *plan.warnings, *computed.warnings]


@pytest.fixture
def data():
    for seed, name in enumerate("de"):
        X, y = union(affinity=0.9, epsilon=1.5, each=15, seed=seed)
        np.savez(f"{name}.npz", X=X, y=y)


@pytest.mark.parametrize(("command", "method"), RUNS)
def test_every_key_changes_the_tables_or_draws_a_warning(command, method, data, monkeypatch):
    monkeypatch.setenv("SSC_YALEB", "faces")
    write_fake_faces(Path("faces"))
    # The start of k-means seldom shows in so small a table, so it is made to.
    monkeypatch.setattr(
        "ssc_cli.core.clustering.table_two.spectral_labels",
        lambda spectrum, k, seed, start: np.random.default_rng([seed, len(start)]).integers(
            k, size=len(spectrum.linked)
        ),
    )
    Path("mine.py").write_text(PLUGIN)
    Path("c.yaml").write_text(yaml.safe_dump(START[command] | {"trials": 2} | ({"methods": method} if method else {})))
    plugin = Path("mine.py") if method in ("plain", "labels") else None
    before, usual_warnings = planned_outcome(command, plugin, {})
    keys = read_yaml(shipped_configs() / f"{command}.yaml").keys() - {"study", "display_names"}  # They are only text.
    keys -= {"model", "model_arguments", "model_sweep"}  # They need one another, as test_own_models.py has them.
    if command == "benchmark":
        keys -= {"timings"}  # It always times. The key shows in its summary, as tests/results checks.
    if command == "yaleb" and method != "mp":
        keys -= {"include_bad"}  # The one bad image is black, and only a pursuit's curves show it.
    for key in sorted(keys | ({"affine"} if method and command != "theorem-check" else set())):
        after, warnings = planned_outcome(command, plugin, {key: OTHER[key]})
        assert after != before or warnings != usual_warnings or key in "".join(warnings), (
            f"{key} did nothing in silence"
        )


@pytest.mark.parametrize("method", ["omp", "tsc", "l1", "ssc"])
def test_every_flag_of_the_method_changes_the_clustering_or_is_named(method, data):
    flags = ("d.npz", "-k", 3, "--method", method)
    before, usual_warnings = outcome("cluster", *flags)
    values = {"m_max": 2, "tau": 0.9, "step": 0.5, "gamma": 3, "l1_ratio": 0.5, "keep": 0.5, "pca": 4, "smooth": 3}
    values |= {"features": "gradients", "sample": 30}
    for option in get_command(app).commands["cluster"].params:
        if option.name not in values and getattr(option, "rich_help_panel", None) not in (
            "Hyperparameters",
            "Preprocessing",
        ):
            continue
        change = (option.secondary_opts or option.opts) if option.is_flag else (option.opts[0], values[option.name])
        if method == "tsc" and option.name == "normalize":
            continue  # It goes by angles, so it is the same method on points of any length.
        try:
            after, warnings = outcome("cluster", *flags, *change)
        except AssertionError as refusal:
            assert "Error: " in str(refusal)
            continue
        assert after["coefficients.npz"] != before["coefficients.npz"] or warnings != usual_warnings, option.name


def test_the_defaults_and_a_saved_config_draw_no_warning(config):
    tables, warnings = outcome("synth", "--config", config, "--jobs", 1, "--out", "o")
    assert outcome("synth", "--config", "o/synth.settings.yaml", "--jobs", 1) == (tables, warnings) and not warnings


@pytest.mark.parametrize("flag", [("--m-max", 2), ("--set", "tau=0.6")])
def test_a_flag_works_on_a_saved_config(config, flag):
    first = outcome("synth", "--config", config, "--jobs", 1, "--out", "o")
    again = outcome("synth", "--config", "o/synth.settings.yaml", *flag, "--jobs", 1)
    assert again == outcome("synth", "--config", config, *flag, "--jobs", 1) != first


def test_a_methods_own_setting_still_wins_and_is_named(config):
    config.write_text(config.read_text() + "method_settings: {omp: {m_max: 3}}")
    assert outcome("synth", "--config", config, "--jobs", 1)[1] == []
    (warning,) = outcome("synth", "--config", config, "--m-max", 2, "--jobs", 1, "--out", "o")[1]
    assert "m_max has no effect on omp:" in warning
    assert pd.read_csv("o/synth_iterations.csv").groupby("method")["m"].max().to_dict() == {"mp": 2, "omp": 3}


def test_the_last_of_a_repeated_flag_wins_and_the_others_are_named(config, data):
    flags = ("--config", "absent.yaml", f"--config={config}", "--seed", 1, "--seed", 2, "--jobs", 1, "--jobs", 1)
    tables, (about_config, about_seed) = outcome("synth", *flags, "--snr", 1, "--snr", 2)
    assert "replaces --config absent.yaml" in about_config and "--seed 2 replaces --seed 1" in about_seed
    assert (tables, []) == outcome("synth", "--config", config, "--seed", 2, "--jobs", 1, "--snr", 1, "--snr", 2)
    assert "--clusters 3 replaces --clusters 2" in run("cluster", "d.npz", "-k2", "--clusters", 3, "--method", "tsc")


def test_arguments_are_read_as_yaml_reads_them():
    text = "{a: '007', b: 1e-3, c: {d: 2, e: [1.5, 'true', no, ~]}, f: ' 1,5', g: word}"
    Path("c.yaml").write_text(f"method_settings: {{mine: {{arguments: {text}}}}}")
    assert read_yaml(Path("c.yaml"))["method_settings"]["mine"]["arguments"] == yaml.safe_load(text) | {"b": 0.001}


leaves = st.sampled_from(["007", "08", "1e-3", "none", "yes", "nan", "", "a b", "1,5", None, True, 3, 1e-7, 2.5])


@given(st.recursive(leaves, lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from("abc"), inner)))
def test_saved_arguments_are_read_back_as_they_were(value):
    config = {"method_settings": {"mine": {"arguments": {"x": value}}}}
    Path("c.yaml").write_text(as_yaml(config))
    assert read_yaml(Path("c.yaml")) == config
