"""The plain example and the fast code, on the same points."""

import ast
import runpy
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import ROOT

from ssc_cli import SparseSubspaceClustering, self_represent
from ssc_cli.core.metrics import correct_clustering_rate, subspace_affinity

PATH = ROOT / "examples" / "the_paper_in_one_page.py"
page = SimpleNamespace(**runpy.run_path(str(PATH)))


@pytest.mark.parametrize("method", ["mp", "omp"])
def test_it_equals_the_fast_code(method):
    Y, truth = page.draw_data(np.random.default_rng(0), rho=0.5, epsilon=1.0)
    pursuit = getattr(page, method)
    plain = np.array([pursuit(Y, i, 10) for i in range(len(Y))])
    np.testing.assert_allclose(self_represent(Y, method=method, m_max=10).toarray(), plain, atol=1e-10)

    labels = page.cluster(Y, pursuit, L=3)
    fast = SparseSubspaceClustering(3, method=method, normalize=False, random_state=0).fit_predict(Y)
    assert correct_clustering_rate(labels, fast) > 0.99  # The two k-means start differently.
    assert page.ccr(truth, labels) == correct_clustering_rate(truth, labels) < 1


def test_it_draws_the_papers_model():
    X, truth = page.draw_data(np.random.default_rng(0), rho=0.5, epsilon=0)
    noisy = page.draw_data(np.random.default_rng(0), rho=0.5, epsilon=0.3)[0]
    bases = [np.linalg.svd(X[truth == label].T)[0][:, :20] for label in range(3)]
    assert [subspace_affinity(bases[k], bases[k - 1]) for k in range(3)] == pytest.approx([0.5] * 3)
    assert np.linalg.norm(X, axis=1) == pytest.approx(1)
    assert 0.29 < np.linalg.norm(noisy - X, axis=1).max() <= 0.3


def test_it_is_one_page_and_stands_alone():
    text = PATH.read_text(encoding="utf-8")
    modules = {node.module.split(".")[0] for node in ast.walk(ast.parse(text)) if isinstance(node, ast.ImportFrom)}
    assert modules == {"scipy", "sklearn"} and "ssc_cli" not in text
    assert len(text.splitlines()) < 100
