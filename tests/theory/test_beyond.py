"""The margin and the prediction, against literal readings, the worst outsider and simulation."""

import numpy as np
import pandas as pd
import pytest
from helpers import run
from hypothesis import given
from hypothesis import strategies as st
from reference import code_point
from scipy import integrate, stats

from ssc_cli import inner_product_bounds
from ssc_cli.core.arrays import unit_rows
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.synthetic import draw_noise, sample_subspaces, subspace_bases
from ssc_cli.theory.adversary import attacks
from ssc_cli.theory.beyond import chances_of_no_mistake, covered_by_margin, pursue_own_cluster
from ssc_cli.theory.tail import chance_of_reaching

N, D, EACH, PICKS = 18, 5, 20, 4
both_methods = pytest.mark.parametrize("name", ["mp", "omp"])
SMALL = "sizes=[{name: s, ambient_dim: 18, subspace_dim: 5, subspaces: 3, points_per_subspace: 20, m_max: 4}]"


def model(seed, affinity, epsilon, construction="equiangular"):
    rng = np.random.default_rng(seed)
    sample = sample_subspaces(rng, subspace_bases(rng, construction, affinity, N, D, 3), EACH)
    return rng, sample, sample.clean + draw_noise(rng, "ball", epsilon, sample.clean.shape)


def moments(Y, i, name):
    """The residual before each pick of point i among its own cluster, and the score that then wins."""
    _, picks, residuals = code_point(Y[:EACH], i, name, PICKS)
    return [(r, abs(r @ Y[j])) for r, j in zip([Y[i], *residuals], picks, strict=False)]


def reach(a, s, e, d, n):
    return chance_of_reaching(*np.atleast_1d(float(a), float(s), float(e)), d, n).item()


@given(st.floats(0.01, 1.2), st.integers(2, 40))
def test_the_tail_has_its_closed_forms(a, n):
    assert reach(a, 1, 0, 1, n) == (a <= 1)
    assert reach(a, 1, 0, 2, n) == pytest.approx(2 / np.pi * np.arccos(min(a, 1)), abs=1e-7)
    assert reach(a, 1, 0, 3, n) == pytest.approx(max(1 - a, 0))  # Archimedes
    cap = max(1 - a, 0)
    assert reach(a, 0, 1, 2, 3) == pytest.approx(cap**2 * (3 - cap) / 2)  # Two caps of the unit ball.
    assert reach(a, 0, 0, 2, n) == 0


@pytest.mark.parametrize(("d", "n"), [(1, 2), (1, 30), (2, 3), (2, 30), (3, 12), (5, 6), (20, 100), (200, 5000)])
@pytest.mark.parametrize("epsilon", [0, 0.02, 0.5, 3])
def test_the_tail_is_what_real_outsiders_score(d, n, epsilon):
    rng = np.random.default_rng(0)
    count = 4 * 10**6 // max(n, 100)
    basis = subspace_bases(rng, "random", 0, n, d, 1)
    outsiders = sample_subspaces(rng, basis, count).clean + draw_noise(rng, "ball", epsilon, (count, n))
    r = basis[0, :, 0] + rng.normal(size=n) / n**0.5
    scores = np.abs(outsiders @ r)
    for a in np.quantile(scores, [0.1, 0.5, 0.9, 0.99]) * 1.000001:
        p = reach(a, np.linalg.norm(r @ basis[0]), epsilon * np.linalg.norm(r), d, n)
        assert abs(np.mean(scores >= a) - p) <= 4 * np.sqrt(p * (1 - p) / count) + 1e-9


@given(st.sampled_from([2, 3, 4, 5, 8, 20]), st.integers(1, 60), st.floats(0.01, 3), st.floats(0.05, 1))
def test_the_quadrature_is_as_exact_as_the_manual_says(d, more, e, share):
    n, a = d + more, share * (1 + e)
    own, noise = (stats.beta((k - 1) / 2, (k - 1) / 2, -1, 2) for k in (d, n + 2))
    lowest = max((a - 1) / e, -1)
    exact = 2 * integrate.fixed_quad(lambda t: noise.pdf(t) * own.sf(a - e * t), lowest, 1, n=2000)[0]
    assert reach(a, 1, e, d, n) == pytest.approx(exact, abs=1e-3 if d == 2 else 1e-4)


@both_methods
def test_both_match_their_formulas_read_literally(name):
    _, sample, Y = model(0, 0.15, 0.15)
    own = pursue_own_cluster(Y, sample.labels, 0, sample.bases, Method(name, PICKS))
    projections = [basis @ basis.T for basis in sample.bases[1:]]
    margins, bounds = np.zeros((EACH, PICKS), bool), np.zeros((2, EACH, PICKS))
    for i in range(EACH):
        holds, p = True, []
        for m, (r, a) in enumerate(moments(Y, i, name)):
            holds &= all(a > np.linalg.norm(P @ r) + 0.15 * np.linalg.norm(r) for P in projections)
            p.append([reach(a, np.linalg.norm(P @ r), 0.15 * np.linalg.norm(r), D, N) for P in projections])
            margins[i, m] = holds
            bounds[:, i, m] = [np.prod((1 - wins).clip(0) ** EACH) for wins in (np.sum(p, 0), np.max(p, 0))]
    np.testing.assert_array_equal(covered_by_margin(own, 0.15), margins)
    np.testing.assert_allclose(chances_of_no_mistake(own, 0.15, EACH), bounds, atol=1e-9)
    assert 0.2 < margins.mean() < 0.95 and 0.2 < bounds.mean() < 0.99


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
        assert (coding.selected[:EACH][covered] < EACH).all()


@both_methods
@pytest.mark.parametrize(
    ("construction", "epsilon", "tau"),
    [("equiangular", 0.3, 0), ("intersecting", 0, 0), ("random", 0.1, 0), ("equiangular", 0.3, 0.4)],
)
def test_fresh_outsiders_give_chances_between_the_two_bounds(name, construction, epsilon, tau):
    rng, sample, Y = model(2, 0.6, epsilon, construction)
    method = Method(name, PICKS, tau)
    low, high = chances_of_no_mistake(pursue_own_cluster(Y, sample.labels, 0, sample.bases, method), epsilon, EACH)
    draws = 400
    unspoilt = np.zeros((EACH, PICKS))
    for _ in range(draws):
        outsiders = sample_subspaces(rng, sample.bases[1:], EACH).clean
        outsiders += draw_noise(rng, "ball", epsilon, outsiders.shape)
        picks = method.code(np.vstack([Y[:EACH], outsiders])).lengthened(PICKS).selected[:EACH]
        unspoilt += np.logical_and.accumulate(picks < EACH, axis=1)
    assert (stats.binom.cdf(unspoilt, draws, low) > 1e-5).all()
    assert (stats.binom.sf(unspoilt - 1, draws, high) > 1e-5).all()
    assert (high - low).mean() < 0.06 and 0.2 < unspoilt.mean() / draws < 0.97  # They say something.


def check(*flags, code=0):
    settings = ("--set", SMALL, "--set", "affinity=0.2", "--set", "epsilon=[0, 0.15]", *flags)
    return run("theorem-check", *settings, "--trials", 2, "--jobs", 1, "--out", "o", code=code)


@pytest.mark.parametrize("change", ["tau=0", "tau=0.5", "tau=5", "construction=random", "construction=intersecting"])
def test_the_command_records_both_and_no_prediction_under_attack(change):
    check("--set", change)
    random, attacked = pd.read_csv("o/theorem.csv"), pd.read_csv("o/theorem_adversarial.csv")
    means = random.groupby(["epsilon", "method"]).mean(numeric_only=True)
    assert "expected_at_least" not in attacked and random.columns[-6] == "expected_at_least"
    assert means.eval("expected_at_least - 0.05 <= right_so_far <= expected_at_most + 0.05").all()
    assert means.eval("sdp_at_least - 0.1 <= sdp <= sdp_at_most + 0.1 and sdp_margin <= sdp").all()
    for table in (random, attacked):
        assert table.eval("guaranteed <= guaranteed_margin <= right_so_far <= correct").all()
    assert (random["guaranteed_margin"].max() > 0) == (change != "tau=5")
    assert change != "tau=0" or attacked["guaranteed_margin"].max() > 0


def test_the_command_fails_if_the_margin_covers_a_wrong_pick(monkeypatch):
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


@pytest.mark.parametrize("ambient", [30, 3000, 10**6])
def test_the_chance_of_reaching_a_score_in_many_dimensions(ambient):
    """T_3 is uniform on [−1, 1], and so little noise never carries it past an end."""
    found = chance_of_reaching(np.array([0.4]), np.array([1.0]), np.array([0.2]), 3, ambient)
    assert found == pytest.approx([0.6])
