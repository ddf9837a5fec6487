"""The methods of examples/build_on_the_paper.py, against literal readings that share no code with them."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, run, union
from hypothesis import given
from hypothesis import strategies as st
from reference import code_point
from sklearn.linear_model import orthogonal_mp

from ssc_cli.core.arrays import unit_rows
from ssc_cli.plugins.functions import Function
from ssc_cli.plugins.plugin import Plugin

PLUGIN = ROOT / "examples/build_on_the_paper.py"
EXAMPLE = Plugin.read(PLUGIN)


def coder(name):
    def code(Y, m_max=None, **arguments):
        return Function(EXAMPLE, name, arguments, 0).as_method(m_max, None, None).code(Y).matrix().toarray()

    return code


METHODS = {name: coder(name) for name in EXAMPLE.methods}
seeds = st.integers(0, 10**6)


def points(seed):
    return union(affinity=0.6, epsilon=0.3, ambient=16, each=6, seed=seed)[0]


def fitted(Y, i, picks):
    row = np.zeros(len(Y))
    row[picks] = np.linalg.solve(Y[picks] @ Y[picks].T, Y[picks] @ Y[i])
    return row


@given(seeds, st.integers(1, 4), st.integers(1, 3))
def test_gomp(seed, per_round, rounds):
    Y = points(seed)
    for i, found in enumerate(METHODS["GOMP"](Y, per_round=per_round, rounds=rounds)):
        picks, r = [], Y[i]
        for _ in range(rounds):
            scored = sorted((-abs(r @ Y[j]), j) for j in range(len(Y)) if j != i and j not in picks)
            picks += [j for _, j in scored[:per_round]]
            r = Y[i] - fitted(Y, i, picks) @ Y
        np.testing.assert_allclose(found, fitted(Y, i, picks), atol=1e-7)


def test_gomp_with_one_pick_a_round_is_scikit_learns_omp():
    Y = unit_rows(points(0))
    found = METHODS["GOMP"](Y, per_round=1, rounds=5)
    np.testing.assert_allclose(found[0, 1:], orthogonal_mp(Y[1:].T, Y[0], n_nonzero_coefs=5), atol=1e-10)


@given(seeds, st.integers(1, 9))
def test_the_mixed_methods(seed, m_max):
    Y = points(seed)
    refitted, unrefitted = (METHODS[name](Y, m_max=m_max) for name in ("MP refitted", "OMP with MP weights"))
    for i in range(0, len(Y), 5):
        np.testing.assert_allclose(refitted[i], fitted(Y, i, sorted(set(code_point(Y, i, "mp", m_max)[1]))), atol=1e-7)
        _, picks, residuals = code_point(Y, i, "omp", m_max)
        expected = np.zeros(len(Y))
        expected[picks] = [r @ Y[j] / (Y[j] @ Y[j]) for j, r in zip(picks, [Y[i], *residuals], strict=False)]
        np.testing.assert_allclose(unrefitted[i], expected, atol=1e-9)


@pytest.mark.parametrize("name", METHODS)
def test_an_exact_fit_or_a_zero_point_makes_no_false_edge(name):
    Y, labels = union(affinity=0, epsilon=0, dimension=3)
    Y[0] = 0
    C = METHODS[name](Y)
    assert not C[0].any() and C[1:].any(axis=1).all() and not C[labels[:, None] != labels].any()


def with_settings(config, text, code=0):
    config.write_text(config.read_text() + text)
    return run("synth", "--config", config, "--plugin", PLUGIN, "--jobs", 1, "--out", "o", code=code)


def test_a_config_gives_a_plugins_method_its_arguments(config):
    settings = "{one by one: {method: gomp, arguments: {per_round: 1, rounds: 4}}}"
    with_settings(config, f"methods: [omp, one by one, GOMP]\nmethod_settings: {settings}\n")
    errors = pd.read_csv("o/synth_ccr.csv").pivot_table("subspace_error", ["snr_db", "trial"], "method")
    assert set(errors) == {"omp", "one by one", "GOMP"} and not np.allclose(errors["GOMP"], errors["omp"])
    np.testing.assert_allclose(errors["one by one"], errors["omp"], atol=1e-7)
    recorded = json.loads(Path("o/manifest.json").read_text())["runs"]["synth"]["settings"]["method_settings"]
    assert recorded["one by one"]["arguments"] == {"per_round": 1, "rounds": 4}
    again = run("synth", "--config", "o/synth.settings.yaml", "--plugin", PLUGIN, "--jobs", 1, "--out", "o")
    assert "Reused 9 of 9" in again


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("{GOMP: {arguments: {round: 2}}}", "Did you mean 'rounds'?"),
        ("{GOMP: {m_max: 2}}", "go under 'arguments'"),
        ("{omp: {arguments: {m_max: 2}}}", "is for a plug-in's methods"),
    ],
)
def test_wrong_arguments_stop_before_any_work(config, settings, message):
    assert message in with_settings(config, f"method_settings: {settings}\n", code=2)


def test_a_clusterer_takes_arguments_too():
    X, y = union()
    np.savez("a.npz", X=X + 3 * y[:, None], y=y)
    Path("mine.py").write_text("from sklearn.cluster import DBSCAN\nMETHODS = {'dbscan': DBSCAN}")
    settings = "method_settings={near: {method: dbscan, arguments: {eps: 1e-3}}, dbscan: {arguments: {eps: 2.5}}}"
    flags = ("--method", "near", "--method", "dbscan", "--set", settings, "--jobs", 1, "--out", "o")
    run("benchmark", "a.npz", "--plugin", "mine.py", *flags)
    assert pd.read_csv("o/benchmark.csv")["ccr"].round(2).tolist() == [0.33, 1]
