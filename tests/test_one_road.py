"""The same data, options and seed give the same labels through `cluster`, `benchmark` and the estimator."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import outlines, run, union
from PIL import Image
from scipy import io, sparse

from ssc_cli import SparseSubspaceClustering
from ssc_cli.experiments import benchmark

pytestmark = [pytest.mark.filterwarnings("ignore::UserWarning"), pytest.mark.usefixtures("small_limits")]
SEED = 7


@pytest.fixture
def small_limits(monkeypatch):
    """So that small data counts as large."""
    monkeypatch.setattr("ssc_cli.core.reduction.DENSE_UP_TO", 2000)
    monkeypatch.setattr("ssc_cli.core.images.shrinking._KEPT_WHOLE_UP_TO", 100_000)
    monkeypatch.setattr("ssc_cli.core.images.shrinking._MOST_PIXELS", 16 * 16)


class Unshuffled:
    """Stands in for a trial's random numbers, so that the benchmark has the other roads' order and seed."""

    def permutation(self, count):
        return np.arange(count)

    def integers(self, most):
        return SEED


def noisy():
    """Noisy enough that any difference in the preparation moves some labels."""
    return union(affinity=0.6, epsilon=1.0, each=30)


def with_gaps():
    X, y = noisy()
    return np.where(np.random.default_rng(0).random(X.shape) < 0.2, np.nan, X), y


def counts():
    X, y = union(affinity=0.6, epsilon=1.0, ambient=150, each=40)
    return sparse.csr_matrix(np.round(10 * X).clip(0)), y


def images(side):
    pictures, y = outlines(side=side)
    return (pictures + np.random.default_rng(0).normal(0, 90, pictures.shape)).reshape(len(y), -1), y


CASES = {
    "dense": (noisy, {}),
    "pca": (noisy, {"pca": 9}),
    "more dimensions than features": (noisy, {"pca": 200}),
    "gaps": (with_gaps, {"missing": "complete"}),
    "sparse": (counts, {}),
    "sparse with pca": (counts, {"pca": 9}),
    "small images": (lambda: images(24), {}),
    "large images": (lambda: images(48), {"image_shape": "48x48"}),
    "large images, recognised": (lambda: images(48), {"pca": 20}),
    "maps with pca": (lambda: images(48), {"features": "gradients", "image_shape": "48x48", "pca": 9}),
}


@pytest.mark.parametrize("method", ["auto", "tsc"])
@pytest.mark.parametrize("case", CASES)
def test_each_road_gives_the_same_labels(case, method, monkeypatch):
    make, options = CASES[case]
    X, y = make()
    model = SparseSubspaceClustering(3, method, random_state=SEED, **options).fit(X)

    io.savemat("d.mat", {"fea": X, "gnd": y})
    flags = ["--method", method, *(f"--{key.replace('_', '-')}={value}" for key, value in options.items())]
    run("cluster", "d.mat", "-k", 3, "--seed", SEED, *flags, "--out", "c")
    by_command = pd.read_csv("c/labels.csv")

    scored = []
    score = benchmark.label_scores
    monkeypatch.setattr(benchmark, "trial_rng", lambda *cell: Unshuffled())
    monkeypatch.setattr(benchmark, "label_scores", lambda *given: scored.append(given[2]) or score(*given))
    run("benchmark", "d.mat", *flags, "--jobs", 1, "--out", "b")

    assert by_command["cluster"].tolist() == scored[0].tolist() == model.labels_.tolist()
    np.testing.assert_allclose(by_command["confidence"], model.confidence_, atol=6e-4)
    assert model.predict(X[:20]).tolist() == model.predict(X)[:20].tolist() and len(model.bases_[0]) == X.shape[1]


@pytest.mark.parametrize("as_folder", [False, True])
def test_a_score_does_not_depend_on_who_else_runs(as_folder):
    X, y = images(48)
    pictures = np.uint8(X.clip(0, 255)).reshape(-1, 48, 48)
    np.savez("d.npz", X=pictures, y=y)
    for number, picture in enumerate(pictures if as_folder else ()):
        Path(f"d/{y[number]}").mkdir(parents=True, exist_ok=True)
        Image.fromarray(picture).save(f"d/{y[number]}/{number}.png")

    def rows(*methods):
        flags = [f"--method={method}" for method in methods]
        run("benchmark", "d" if as_folder else "d.npz", *flags, "--jobs", 1, "--out", "o", "--overwrite")
        return (
            pd.read_csv("o/benchmark.csv")[["method", "features", "ccr", "nmi", "subspace_error"]].to_numpy().tolist()
        )

    together = rows("tsc", "auto")
    assert together == rows("tsc") + rows("auto") and [row[1] for row in together] == [48 * 48, 16 * 16]


def test_every_road_says_when_pca_has_nothing_to_do():
    X, y = noisy()
    np.savez("d.npz", X=X, y=y)
    for command in ("cluster", "benchmark"):
        assert "only 30 features" in run(command, "d.npz", "--method", "tsc", "--pca", 31)
    with pytest.warns(UserWarning, match="only 30 features"):
        SparseSubspaceClustering(3, "tsc", pca=31).fit(X)
    with pytest.raises(ValueError, match="pca must be"):
        SparseSubspaceClustering(3, pca=0).fit(X)
