import json
import pickle
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io
from helpers import outlines, real_data, run, union
from PIL import Image
from scipy import ndimage, sparse
from sklearn.datasets import load_digits
from writers import read

from ssc_cli import SparseSubspaceClustering
from ssc_cli.core.clustering.auto.features import Features, choose_features
from ssc_cli.core.metrics import correct_clustering_rate as ccr
from ssc_cli.datasets.options import ReadOptions
from ssc_cli.datasets.reader import read_dataset

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def result(folder):
    return json.loads(Path(folder, "manifest.json").read_text())["runs"]["cluster"]["result"]


def test_the_estimator_works_in_the_users_own_features():
    X, y = load_digits(return_X_y=True)
    model = SparseSubspaceClustering(10, random_state=0, sample=900).fit(X[:1200])
    model = pickle.loads(pickle.dumps(model))
    assert model.features_ == "gradients" and {len(basis) for basis in model.bases_} == {64}
    assert ccr(y, np.concatenate([model.labels_, model.predict(X[1200:])])) > 0.9


def test_only_auto_chooses_for_itself():
    images, y = outlines()
    X = images.reshape(90, -1)
    plain = SparseSubspaceClustering(3, "tsc", random_state=0).fit(X)
    mapped = SparseSubspaceClustering(3, "tsc", random_state=0, features="gradients", image_shape=(24, 24)).fit(X)
    assert (plain.features_, mapped.features_) == ("given", "gradients") and ccr(y, mapped.labels_) == 1
    assert SparseSubspaceClustering(3, features="given").fit(X).features_ == "given"
    with pytest.raises(ValueError, match="needs images"):
        SparseSubspaceClustering(3, features="gradients").fit(union()[0])


def test_sparse_images_get_their_maps(monkeypatch):
    monkeypatch.setattr("ssc_cli.core.reduction.DENSE_UP_TO", 100)
    images, y = outlines()
    X = sparse.csr_matrix(images.reshape(90, -1))
    model = SparseSubspaceClustering(3, random_state=0).fit(X)
    assert model.features_ == "gradients" and ccr(y, model.predict(X)) == 1 and len(model.bases_[0]) == 576
    scipy.io.savemat("d.mat", {"fea": X, "gnd": y})
    run("cluster", "d.mat", "-k", 3, "--out", "o")
    assert result("o")["described_by"] == "gradients"


def test_pixels_win_where_only_colour_tells_the_classes_apart():
    rng = np.random.default_rng(0)
    texture = 1 + ndimage.gaussian_filter(rng.normal(size=(90, 12, 12, 1)), (0, 1, 1, 0))
    images = texture * np.tile(np.eye(3) + 0.2, (30, 1))[:, None, None] + rng.normal(0, 0.05, (90, 12, 12, 3))
    assert choose_features(images.reshape(90, -1), (12, 12, 3), 3, 0) is not Features.MAPS


@pytest.mark.parametrize("people", [2, 3, 6])
def test_pixels_win_under_changing_light(people):
    faces = read(real_data("SSC_YALEB_MAT"))
    for seed in range(2):
        own = np.isin(faces.truth, np.random.default_rng(seed).choice(np.unique(faces.truth), people, replace=False))
        model = SparseSubspaceClustering(people, random_state=0).fit(faces.points[own])
        assert model.features_ == "given" and ccr(faces.truth[own], model.labels_) > 0.9


def test_the_command_says_what_it_saw_and_chose():
    images, y = outlines()
    scipy.io.savemat("d.mat", {"fea": images[:, :, 2:].transpose(0, 2, 1).reshape(90, -1), "gnd": y})
    printed = run("cluster", "d.mat", "-k", 3, "--out", "a")
    assert (
        "images of 24 x 22 pixels" in printed and "HOG-like features" in printed and result("a")["scores"]["ccr"] == 1
    )
    assert "HOG-like features" not in run("cluster", "d.mat", "-k", 3, "--features", "given", "--out", "b")
    assert "differs in features" in run("cluster", "d.mat", "-k", 3, "--out", "b", code=2)
    assert "makes 100 values, but a point has 528" in run("cluster", "d.mat", "--image-shape", "10x10", code=2)
    np.save("other.npy", union()[0])
    assert "needs images" in run("cluster", "other.npy", "--features", "gradients", code=2)


def test_benchmark_gives_any_method_the_maps():
    images, y = outlines()
    np.savez("d.npz", X=images, y=y)
    Path("c.yaml").write_text("features: gradients")
    for out, flags, expected in (("a", [], "given"), ("b", ["--config", "c.yaml", "--pca", 20], "gradients")):
        run("benchmark", "d.npz", "--method", "kmeans", "--method", "auto", "--jobs", 1, "--out", out, *flags)
        table = pd.read_csv(f"{out}/benchmark.csv").set_index("method")
        assert table["described_by"].tolist() == [expected, "gradients"]
        assert (table.loc["kmeans", "ccr"] == 1) == (expected == "gradients")


def test_large_images_are_shrunk_as_they_are_read():
    images, _ = outlines(30)
    peaks = []
    for side in (600, 1200):
        folder = Path(str(side))
        folder.mkdir()
        for number, image in enumerate(images):
            Image.fromarray(image.astype(np.uint8)).resize((side, side)).convert("RGB").save(folder / f"{number}.jpg")
        tracemalloc.start()
        data = read_dataset(folder, ReadOptions(), may_shrink=True)
        peaks.append(tracemalloc.get_traced_memory()[1] / (4 * side**2))
        tracemalloc.stop()
        assert data.points.shape[1] <= 4096 and "shrunk" in " ".join(data.notes)
    assert max(peaks) < 8  # images' worth, of the thirty
    assert read_dataset(Path("600"), ReadOptions(), keeps_pixels=True).points.shape == (30, 360_000)


def test_smoothing_a_cube():
    rng = np.random.default_rng(0)
    truth = np.repeat([0, 1], 10)[:, None].repeat(12, axis=1)
    shown = np.where(rng.random(truth.shape) < 0.1, 1 - truth, truth)
    cube = rng.random((2, 9))[shown] + rng.normal(0, 0.01, (20, 12, 9))
    scipy.io.savemat("d.mat", {"cube": cube, "gt": truth + 1})
    assert "--smooth" in run("cluster", "d.mat", "-k", 2, "--out", "a")
    run("cluster", "d.mat", "-k", 2, "--smooth", 5, "--out", "b")
    assert result("a")["scores"]["ccr"] < 0.93 < 0.97 < result("b")["scores"]["ccr"]
    run("benchmark", "d.mat", "--method", "kmeans", "--smooth", 5, "--jobs", 1, "--out", "c")
    assert pd.read_csv("c/benchmark.csv")["ccr"].item() == pytest.approx(result("b")["scores"]["ccr"])
    scipy.io.savemat("zeros.mat", {"cube": cube, "gt": truth})
    from_zero = ("cluster", "zeros.mat", "-k", 2, "--method", "tsc")
    assert "--unlabelled 0" in run(*from_zero) and "--unlabelled 0" not in run(*from_zero, "--unlabelled", 0)
    assert "must be odd" in run("cluster", "d.mat", "--smooth", 4, code=2)
    np.save("flat.npy", union()[0])
    assert "needs a cube" in run("cluster", "flat.npy", "--smooth", 3, code=2)
