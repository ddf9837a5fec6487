from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import code_point
from scipy import stats

from ssc_cli.core.coding.methods import Method
from ssc_cli.core.metrics import Trace
from ssc_cli.core.synthetic import affinity_reached, draw_noise, sample_subspaces, subspace_bases


@given(st.sampled_from(["equiangular", "intersecting"]), st.floats(0, 1), st.integers(1, 6), st.integers(2, 4))
def test_every_pair_has_the_stated_principal_angles(construction, affinity, d, count):
    bases = subspace_bases(np.random.default_rng(0), construction, affinity, d * count, d, count)
    shared = round(affinity**2 * d)
    cosines = [affinity] * d if construction == "equiangular" else [1] * shared + [0] * (d - shared)
    for U, V in combinations(bases, 2):
        np.testing.assert_allclose(U.T @ U, np.eye(d), atol=1e-12)
        np.testing.assert_allclose(np.linalg.svd(U.T @ V)[1], cosines, atol=1e-12)
        assert np.linalg.norm(U.T @ V) / np.sqrt(d) == pytest.approx(affinity_reached(construction, affinity, d))


def test_noise_models():
    rng = np.random.default_rng(0)
    radii = np.linalg.norm(draw_noise(rng, "ball", 0.4, (4000, 5)), axis=1)
    assert radii.max() <= 0.4
    assert stats.kstest((radii / 0.4) ** 5, "uniform").pvalue > 0.001
    with pytest.raises(ValueError, match="Unknown noise"):
        draw_noise(rng, "laplace", 0.4, (2, 2))
    assert stats.kstest(draw_noise(rng, "gaussian", 0.4, (200, 25)).ravel() / 0.08, "norm").pvalue > 0.001


@pytest.mark.parametrize("method", ["mp", "omp"])
def test_curves_follow_equations_46_and_47(method):
    rng = np.random.default_rng(0)
    sample = sample_subspaces(rng, subspace_bases(rng, "equiangular", 0.7, 15, 4, 3), 10)
    Y = sample.clean + draw_noise(rng, "ball", 0.4, sample.clean.shape)
    expected = []
    for i, label in enumerate(sample.labels):
        _, picks, residuals = code_point(Y, i, method, 5)
        inside = np.array(residuals) @ sample.bases[label] @ sample.bases[label].T
        par, perp = np.linalg.norm(inside, axis=1), np.linalg.norm(residuals - inside, axis=1)
        expected.append([par, perp, np.degrees(np.arctan(perp / par)), sample.labels[picks] == label])
    curves = Trace(Y, Method(method, 5).code(Y, keep_residuals=True), sample.labels, sample.bases).curves()
    actual = [curves[name] for name in ("r_par", "r_perp", "aod_deg", "p_correct")]
    np.testing.assert_allclose(actual, np.mean(expected, axis=0), atol=1e-9)
    assert curves["p_correct"].min() < 1
