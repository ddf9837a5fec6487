import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import code_point
from sklearn.metrics import roc_auc_score

from ssc_cli import inner_product_bounds
from ssc_cli.core.arrays import unit_rows
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.metrics import Trace
from ssc_cli.core.synthetic import draw_noise, sample_subspaces, subspace_bases
from ssc_cli.theory import adversary, theorem
from ssc_cli.theory.geometry import (
    Bounds,
    ClusterGeometry,
    cluster_geometry,
    cluster_inradius,
    inradius,
    inradius_bounds,
)
from ssc_cli.theory.lemma import attained_products, searched_bounds
from ssc_cli.theory.theorem import Status, audit_selections


def test_known_bounds_and_broadcasting():
    low, high = inner_product_bounds([[np.pi / 3], [np.pi / 4]], [0.2, 0.8])
    np.testing.assert_allclose(low.diagonal(), [0.11290473, -0.88572767], atol=1e-8)
    np.testing.assert_allclose(high.diagonal(), [0.92488083, 2.8716356], atol=1e-7)
    assert all(isinstance(bound, float) for bound in inner_product_bounds(1, 0.1))


@pytest.mark.parametrize("phi", [0, 1e-11, 0.7, np.pi / 2, 2.5, np.pi])
@pytest.mark.parametrize("epsilon", [0, 0.2, 0.5, 1, 1 + 1e-11, 1.7])
def test_bounds_match_brute_force_where_the_quartic_degenerates(phi, epsilon):
    np.testing.assert_allclose(inner_product_bounds(phi, epsilon), searched_bounds(phi, epsilon), atol=1e-6)


@given(st.floats(0, np.pi), st.floats(0, 2))
def test_bounds_are_the_attained_extremes_of_f(phi, epsilon):
    theta = np.linspace(0, 2 * np.pi, 20001)
    products = np.cos(phi) + 2 * epsilon * np.cos(phi / 2 + theta) + epsilon**2 * np.cos(2 * theta)
    bounds = inner_product_bounds(phi, epsilon)
    np.testing.assert_allclose(bounds, [products.min(), products.max()], atol=1e-6)
    np.testing.assert_allclose(attained_products(np.asarray(phi), epsilon), bounds, atol=1e-12)


@pytest.mark.parametrize(("phi", "epsilon"), [(60, 0.1), (-0.1, 0.1), (1, -0.1), (np.nan, 0.1)])
def test_bounds_refuse_degrees_and_negative_noise(phi, epsilon):
    with pytest.raises(ValueError, match=r"phi|epsilon"):
        inner_product_bounds(phi, epsilon)


@pytest.mark.parametrize("count", [3, 4, 9])
def test_inradius_of_regular_polygons(count):
    angles = np.pi * np.arange(count) / count
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    assert inradius(points) == pytest.approx(np.cos(np.pi / (2 * count)))
    assert cluster_inradius(points, None) == pytest.approx((np.cos(np.pi / count),) * 2)


@pytest.mark.parametrize("d", [1, 2, 3, 5])
def test_inradius_of_the_cross_polytope(d):
    assert inradius(np.eye(d)) == pytest.approx(d**-0.5)
    assert cluster_inradius(np.eye(d), None) == (0, 0)


def test_bounds_enclose_the_cross_polytope_in_high_dimension():
    low, high = cluster_inradius(np.vstack([np.eye(20)] * 2), np.random.default_rng(0))
    assert 0.1 < low < 20**-0.5 <= high < 0.3


@given(st.integers(0, 10**6), st.integers(2, 4), st.integers(1, 20))
def test_bounds_enclose_the_exact_inradius(seed, d, spare):
    rng = np.random.default_rng(seed)
    points = unit_rows(rng.standard_normal((d + spare, d)))
    exact, (low, high) = cluster_inradius(points, rng).low, inradius_bounds(points, rng)
    assert 0 < low <= exact <= high < exact + 0.1


def test_the_searched_bound_does_not_depend_on_the_axes():
    rng = np.random.default_rng(0)
    points = unit_rows(rng.standard_normal((60, 10)))
    turned = points @ np.linalg.qr(rng.standard_normal((10, 10)))[0]
    first, second = (inradius_bounds(each, np.random.default_rng(1)) for each in (points, turned))
    assert first == pytest.approx(second, abs=1e-11)


def test_table_three_and_the_counterexample():
    clean, noisy, labels, epsilon = adversary.counterexample()
    geometry = cluster_geometry(clean, labels, None)
    cluster, radius = geometry[0], np.cos(np.radians(52.5))  # Without the 0° point, the widest gap is 105°.
    assert np.linalg.norm(noisy - clean, axis=1).max() <= epsilon
    assert (cluster.coherence, cluster.angle, *cluster.inradius) == pytest.approx((0, np.pi / 2, radius, radius))
    assert theorem.coherence_limit(0, radius, epsilon, printed=True) == pytest.approx(0.251, abs=5e-4)
    assert theorem.coherence_limit(0, radius, epsilon) == pytest.approx(-0.584, abs=5e-4)
    for method in ("mp", "omp"):
        audit = audit_selections(clean, labels, geometry, Method(method, 2).code(noisy, keep_residuals=True), epsilon)
        assert audit.printed[0, 0] and not audit.correct[0, 0] and not audit.guaranteed[0, 0]
        assert audit.condition_10[0].all() and audit.refutations == 1
        for r in code_point(noisy, 0, method, 2)[2]:  # (10) read literally; θ_k is a right angle.
            assert abs(r[2]) / np.linalg.norm(r) + 2 * epsilon < np.abs(clean[1:4] @ r).max() / np.linalg.norm(r)


@pytest.mark.parametrize(("coherence", "status"), [(0.1, "holds"), (0.25, "undecided"), (0.4, "fails")])
def test_an_enclosed_inradius_can_leave_a_condition_undecided(coherence, status):
    cluster = ClusterGeometry(np.eye(2), coherence, np.pi / 2, Bounds(0.2, 0.3))
    assert theorem.condition_9(cluster, 0.001) == theorem.condition_4(cluster) == status


@pytest.mark.parametrize(("affinity", "status"), [(0.05, Status.HOLDS), (0.95, Status.FAILS)])
def test_noise_free_conditions(affinity, status):
    rng = np.random.default_rng(0)
    sample = sample_subspaces(rng, subspace_bases(rng, "equiangular", affinity, 6, 3, 2), 30)
    cluster = cluster_geometry(sample.clean, sample.labels, rng)[0]
    assert theorem.condition_4(cluster) == theorem.condition_5(cluster, sample.clean[:30], sample.clean[30:]) == status


def small_model(seed):
    rng = np.random.default_rng(seed)
    d, epsilon = rng.integers(2, 4), rng.uniform(0, 0.25)
    sample = sample_subspaces(rng, subspace_bases(rng, "equiangular", rng.uniform(0, 0.75), 2 * d + 1, d, 2), 5 * d)
    return rng, sample, cluster_geometry(sample.clean, sample.labels, rng), epsilon, Method(["mp", "omp"][seed % 2], 3)


def audits(seed):
    """Under random noise, and under noise aimed at one point's first and second picks."""
    rng, sample, geometry, epsilon, method = small_model(seed)
    random = method.code(sample.clean + draw_noise(rng, "ball", epsilon, sample.clean.shape), keep_residuals=True)
    attacked = [coding for _, coding in adversary.attacks(sample.clean, sample.labels, 0, epsilon, method)]
    return [audit_selections(sample.clean, sample.labels, geometry, coding, epsilon) for coding in (random, *attacked)]


@given(st.integers(0, 10**6))
def test_the_corrected_theorem_and_the_certificate_are_sound(seed):
    for audit in audits(seed):
        assert audit.violations == 0 and not (audit.certified & ~audit.correct).any()
        assert not (audit.stepwise & ~audit.certified).any()  # The certificate drops only the worst case.
        assert not (audit.tight & ~audit.correct).any() and not (audit.guaranteed & ~audit.tight).any()


@pytest.mark.parametrize("epsilon", [0.05, 0.4, 0.9])
def test_both_bounds_fall_as_the_angle_grows(epsilon):
    """The step that the paper's proof leaves out."""
    for bound in inner_product_bounds(np.linspace(0, np.pi, 200), epsilon):
        assert np.diff(bound).max() < 1e-12 and bound[-1] < bound[0] - 1


def test_the_attacks_bite_where_random_noise_does_not():
    random, first, second = zip(*map(audits, range(100)), strict=True)

    def count(found, flags):
        return sum(flags(audit) for audit in found)

    assert count(random, lambda audit: (audit.printed & ~audit.correct).sum()) == 0
    assert count(first, lambda audit: audit.printed[0, 0] and not audit.correct[0, 0]) > 0
    assert count(second, lambda audit: audit.correct[0, 1]) < count(random, lambda audit: audit.correct[0, 1])
    assert count(first, lambda audit: audit.certified[0, 0]) > count(first, lambda audit: audit.guaranteed[0, 0]) > 10
    assert count(second, lambda audit: audit.certified[0, 1]) > 10
    assert count(first, lambda audit: audit.tight[0, 0]) > count(first, lambda audit: audit.guaranteed[0, 0])
    assert count(first, lambda audit: audit.tight[0, 0] and not audit.correct[0, 0]) == 0


@given(st.integers(0, 10**6))
def test_an_attack_stays_within_epsilon(seed):
    _, sample, _, epsilon, method = small_model(seed)
    seen = [noisy for noisy, _ in adversary.attacks(sample.clean, sample.labels, 0, epsilon, method)]
    np.testing.assert_allclose(np.linalg.norm(seen - sample.clean, axis=2).max(axis=1), epsilon)


@pytest.mark.parametrize("method", ["mp", "omp"])
def test_sdp_and_the_aods_foresight_match_literal_counts(method):
    rng = np.random.default_rng(0)
    sample = sample_subspaces(rng, subspace_bases(rng, "equiangular", 0.5, 20, 5, 3), 20)
    Y, labels = sample.clean + draw_noise(rng, "ball", 0.4, sample.clean.shape), sample.labels
    curves = Trace(Y, Method(method, 5).code(Y, keep_residuals=True), labels, sample.bases).curves()
    runs = [code_point(Y, i, method, 5) for i in range(len(Y))]
    right = np.array([labels[picks] == labels[i] for i, (_, picks, _) in enumerate(runs)])
    assert curves["sdp"].tolist() == [np.mean([row[:m].all() for row in right]) for m in range(1, 6)]
    assert 0 < curves["sdp"][-1] < curves["p_correct"][-1]
    cosines = [
        np.linalg.norm(r[2] @ sample.bases[label]) / np.linalg.norm(r[2])
        for (*_, r), label in zip(runs, labels, strict=True)
    ]
    assert curves["aod_auc"][3] == pytest.approx(roc_auc_score(right[:, 3], cosines))


def test_repeats_match_a_literal_count():
    rng = np.random.default_rng(0)
    sample = sample_subspaces(rng, subspace_bases(rng, "equiangular", 0.7, 12, 3, 3), 10)
    Y, labels = sample.clean + draw_noise(rng, "ball", 0.2, sample.clean.shape), sample.labels
    found = Trace(Y, Method("mp", 9).code(Y, keep_residuals=True), labels, sample.bases).repeats()
    picks = [list(code_point(Y, i, "mp", 9)[1]) for i in range(30)]
    new = [labels[row[-1]] == labels[i] for i, row in enumerate(picks) if row[-1] not in row[:-1]]
    assert 0 < len(new) < 30
    assert (found["repeats"][-1], found["p_correct_new"][-1]) == pytest.approx((1 - len(new) / 30, np.mean(new)))
