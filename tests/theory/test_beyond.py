"""The margin and the chance, against literal readings, the worst outsider and simulation."""

import numpy as np
import pandas as pd
import pytest
from helpers import run
from hypothesis import given
from hypothesis import strategies as st
from reference import code_point

from ssc_cli import inner_product_bounds
from ssc_cli.core.arrays import unit_rows
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.synthetic import draw_noise, sample_subspaces, subspace_bases
from ssc_cli.theory.adversary import attacks
from ssc_cli.theory.beyond import chance_at_least, covered_by_margin, pursue_own_cluster

N, D, EACH, PICKS = 18, 5, 20, 4
both_methods = pytest.mark.parametrize("name", ["mp", "omp"])
SMALL = "sizes=[{name: s, ambient_dim: 18, subspace_dim: 5, subspaces: 3, points_per_subspace: 20, m_max: 4}]"


def model(seed, affinity, epsilon):
    rng = np.random.default_rng(seed)
    sample = sample_subspaces(rng, subspace_bases(rng, "equiangular", affinity, N, D, 3), EACH)
    return rng, sample, sample.clean + draw_noise(rng, "ball", epsilon, sample.clean.shape)


def moments(Y, i, name):
    """The residual before each pick of point i among its own cluster, and the score that then wins."""
    _, picks, residuals = code_point(Y[:EACH], i, name, PICKS)
    return [(r, abs(r @ Y[j])) for r, j in zip([Y[i], *residuals], picks, strict=False)]


@both_methods
def test_both_match_their_formulas_read_literally(name):
    _, sample, Y = model(0, 0.15, 0.15)
    own = pursue_own_cluster(Y, sample.labels, 0, sample.bases, Method(name, PICKS))
    projections = [basis @ basis.T for basis in sample.bases[1:]]
    margins, chances = np.zeros((EACH, PICKS), bool), np.zeros((EACH, PICKS))
    for i in range(EACH):
        holds, risk = True, 0
        for m, (r, a) in enumerate(moments(Y, i, name)):
            holds &= all(a > np.linalg.norm(P @ r) + 0.15 * np.linalg.norm(r) for P in projections)
            for P in projections:
                risk += 2 * EACH * np.exp(-(a**2) / (2 * (r @ P @ r / D + 0.15**2 * (r @ r) / (N + 2))))
            margins[i, m], chances[i, m] = holds, max(1 - risk, 0)
    np.testing.assert_array_equal(covered_by_margin(own, 0.15), margins)
    np.testing.assert_allclose(chance_at_least(own, 0.15, EACH), chances, atol=1e-9)
    assert 0.2 < margins.mean() < 0.95 and 0.2 < chances.mean() < 0.99


@both_methods
def test_the_margin_is_exactly_what_the_worst_outsiders_leave(name):
    """For every pick, each other subspace gets the one outsider that scores most against that residual."""
    _, sample, Y = model(1, 0.2, 0.1)
    covered = covered_by_margin(pursue_own_cluster(Y, sample.labels, 0, sample.bases, Method(name, PICKS)), 0.1)
    for i in range(EACH):
        residuals = np.array([r for r, _ in moments(Y, i, name)])
        worst = [unit_rows(residuals @ basis @ basis.T) + 0.1 * unit_rows(residuals) for basis in sample.bases[1:]]
        picks = np.array(code_point(np.vstack([Y[:EACH], *worst]), i, name, PICKS)[1])
        assert covered[i].tolist() == np.logical_and.accumulate(picks < EACH).tolist()
    assert 0.2 < covered.mean() < 0.95


@given(st.integers(0, 10**6), st.floats(0, 0.6), st.floats(0, 0.3), st.sampled_from(["mp", "omp"]))
def test_no_attack_breaks_the_margin(seed, affinity, epsilon, name):
    _, sample, _ = model(seed, affinity, 0)
    method = Method(name, PICKS)
    for noisy, coding in attacks(sample.clean, sample.labels, 0, epsilon, method):
        covered = covered_by_margin(pursue_own_cluster(noisy, sample.labels, 0, sample.bases, method), epsilon)
        assert (coding.picks[:EACH][covered] < EACH).all()


@both_methods
def test_the_chance_is_below_what_fresh_outsiders_give(name):
    rng, sample, Y = model(2, 0.4, 0.3)
    method = Method(name, PICKS)
    bound = chance_at_least(pursue_own_cluster(Y, sample.labels, 0, sample.bases, method), 0.3, EACH)
    draws = 400
    right = np.zeros((EACH, PICKS))
    for _ in range(draws):
        outsiders = sample_subspaces(rng, sample.bases[1:], EACH).clean
        outsiders += draw_noise(rng, "ball", 0.3, outsiders.shape)
        right += np.logical_and.accumulate(method.code(np.vstack([Y[:EACH], outsiders])).picks[:EACH] < EACH, axis=1)
    assert (right / draws >= bound - 3 * np.sqrt(bound * (1 - bound) / draws)).all()
    assert bound.mean() > 0.2 and right.mean() / draws < 0.99  # The bound says something, and outsiders do win.


def check(*flags, code=0):
    settings = ("--set", SMALL, "--set", "affinity=0.2", "--set", "epsilon=[0, 0.15]", *flags)
    return run("theorem-check", *settings, "--trials", 2, "--jobs", 1, "--out", "o", code=code)


@pytest.mark.parametrize("tau", [0, 0.5, 5])
def test_the_command_records_both_and_no_chance_under_attack(tau, undrawn):
    check("--set", f"tau={tau}")
    random, attacked = pd.read_csv("o/theorem.csv"), pd.read_csv("o/theorem_adversarial.csv")
    assert "expected_at_least" not in attacked and (random["expected_at_least"] <= random["right_so_far"]).all()
    for table in (random, attacked):
        assert table.eval("guaranteed <= guaranteed_margin <= right_so_far <= correct").all()
        assert (table["guaranteed_margin"].max() > 0) == (tau < 5)


def test_the_command_fails_if_the_margin_covers_a_wrong_pick(monkeypatch, undrawn):
    monkeypatch.setattr("ssc_cli.experiments.theorem.covered_by_margin", lambda own, epsilon: own.winning_score > 0)
    assert "The margin covered" in check(code=1)


@given(st.floats(0, np.pi), st.floats(0.01, 2))
def test_the_other_branch_of_22_holds_no_extreme(phi, epsilon):
    theta = np.linspace(0, 2 * np.pi, 7)
    other = np.pi - phi - theta
    x = np.array([np.cos(phi / 2), np.sin(phi / 2)])
    y_i = x + epsilon * np.column_stack([np.cos(theta), np.sin(theta)])
    y_j = x * [1, -1] + epsilon * np.column_stack([np.cos(other), -np.sin(other)])
    low, high = inner_product_bounds(phi, epsilon)
    products = np.sum(y_i * y_j, axis=1)
    np.testing.assert_allclose(products, (1 - epsilon**2) * np.cos(phi), atol=1e-12)
    assert low < products[0] < high
