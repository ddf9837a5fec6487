import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ssc_cli import inner_product_bounds
from ssc_cli.core.arrays import unit_rows
from ssc_cli.core.methods import Method
from ssc_cli.core.synthetic import draw_noise, sample_subspaces, subspace_bases
from ssc_cli.theory import theorem
from ssc_cli.theory.geometry import (
    Bounds,
    ClusterGeometry,
    cluster_geometry,
    cluster_inradius,
    inradius,
    inradius_bounds,
)
from ssc_cli.theory.lemma import attained_products, searched_bounds
from ssc_cli.theory.theorem import Status, audit_picks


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


def test_table_three_and_the_counterexample():
    clean, noisy, labels, epsilon = theorem.counterexample()
    geometry = cluster_geometry(clean, labels, None)
    cluster = geometry[0]
    assert (cluster.coherence, cluster.angle, *cluster.inradius) == pytest.approx(
        (0.6, np.arccos(0.6), 0.5**0.5, 0.5**0.5)
    )
    assert theorem.coherence_limit(0.6, 0.5**0.5, epsilon, printed=True) == pytest.approx(0.667, abs=5e-4)
    assert theorem.coherence_limit(0.6, 0.5**0.5, epsilon) == pytest.approx(0.307, abs=5e-4)
    for method in ("mp", "omp"):
        audit = audit_picks(clean, labels, geometry, Method(method, 1).code(noisy, keep_residuals=True), epsilon)
        assert audit.printed[0, 0] and not audit.correct[0, 0] and not audit.guaranteed[0, 0]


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


def against_point_zero(sample, noisy, epsilon, direction):
    """Noise that makes every outsider most like `direction`, and every insider least."""
    signs = np.sign(sample.clean @ direction) * np.where(sample.labels == 0, -1, 1)
    worst = sample.clean + epsilon * np.outer(signs, direction / np.linalg.norm(direction))
    worst[0] = noisy[0]
    return worst


def audits(noise):
    for seed in range(120):
        rng = np.random.default_rng(seed)
        d, epsilon = rng.integers(2, 4), rng.uniform(0, 0.15)
        sample = sample_subspaces(rng, subspace_bases(rng, "equiangular", rng.uniform(0, 0.75), 2 * d + 1, d, 2), 5 * d)
        geometry = cluster_geometry(sample.clean, sample.labels, rng)
        method = Method(["mp", "omp"][seed % 2], 3)
        noisy = sample.clean + draw_noise(rng, "ball", epsilon, sample.clean.shape)
        if noise != "random":
            rivals = sample.clean[sample.labels == 1]
            products = rivals @ sample.clean[0]
            noisy[0] = (
                sample.clean[0] + epsilon * np.sign(products[abs(products).argmax()]) * rivals[abs(products).argmax()]
            )
            noisy = against_point_zero(sample, noisy, epsilon, noisy[0])
        if noise == "worst for the second pick":
            coding = method.code(noisy, keep_residuals=True)
            kept = noisy[coding.picks[0, 0]]
            noisy = against_point_zero(sample, noisy, epsilon, coding.residuals[0, 0])
            noisy[coding.picks[0, 0]] = kept
        assert np.linalg.norm(noisy - sample.clean, axis=1).max() <= epsilon + 1e-12
        yield audit_picks(sample.clean, sample.labels, geometry, method.code(noisy, keep_residuals=True), epsilon)


@pytest.mark.parametrize("noise", ["random", "worst for the first pick", "worst for the second pick"])
def test_the_corrected_theorem_is_sound(noise):
    found = list(audits(noise))
    assert sum(audit.violations for audit in found) == 0
    assert np.mean([audit.guaranteed[0, 0] for audit in found]) > 0.3
    assert np.mean([audit.guaranteed[0, 1] for audit in found]) > 0.15
    assert np.mean([audit.correct.mean() for audit in found]) < 0.95
