import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import run, union
from scipy import sparse
from sklearn.datasets import load_digits

from ssc_cli import self_represent
from ssc_cli.core.metrics import correct_clustering_rate

X, Y = union(each=40)


def test_outputs_are_in_input_order_and_ignore_the_true_labels():
    order = np.random.default_rng(0).permutation(len(X))
    np.savez("d.npz", X=X[order], y=Y[order], wrong=Y)
    output = run("cluster", "d.npz", "--out", "a")
    for phrase in ("120 points x 30 features", "very stable", "Estimated K = 3", "sizes: 40, 40, 40", "CCR 1.000"):
        assert phrase in output
    assert "Warning" not in output
    assert correct_clustering_rate(Y[order], pd.read_csv("a/labels.csv")["cluster"]) == 1
    assert json.loads(Path("a/manifest.json").read_text())["runs"]["cluster"]["result"]["scores"]["nmi"] == 1
    assert "CCR 1.000" not in run("cluster", "d.npz", "--labels", "wrong", "--out", "b")
    assert Path("a/labels.csv").read_bytes() == Path("b/labels.csv").read_bytes()


def test_settings_reach_the_pursuit():
    np.save("d.npy", X.T)
    flags = "--points-in columns -k 3 --method damped-mp --step 0.5 --m-max 7 --tau 0.2 --no-normalize --out o"
    run("cluster", "d.npy", *flags.split())
    assert (sparse.load_npz("o/coefficients.npz") != self_represent(X, "damped-mp", 7, 0.2, step=0.5)).nnz == 0
    assert "sizes: 40, 40, 40" in run("cluster", "d.npy", "--points-in", "columns", "-k", 3, "--pca", 12)


def test_users_text_stays_text():
    ids = ["=1+1", "@cmd", "[bold]x[/red]", "-5", "007", 'a,"b"', *map("p{}".format, range(114))]
    pd.DataFrame(X, ids).rename_axis("[/oops]").to_csv("d.csv")
    assert "[/oops]" in run("cluster", "d.csv", "-k", 3, "--out", "o")
    assert pd.read_csv("o/labels.csv", dtype=str)["[/oops]"].tolist() == ["'=1+1", "'@cmd", *ids[2:]]


@pytest.mark.parametrize(
    ("points", "flags"),
    [(load_digits().data, ["-k", 10, "--method", "omp"]), (np.random.default_rng(0).normal(size=(300, 40)), ["-k", 3])],
)
def test_warns_when_the_graph_has_no_structure(points, flags):
    np.save("d.npy", points)
    assert "no clear cluster structure" in run("cluster", "d.npy", *flags)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-k", 121], "120 points"),
        (["--method", "lasso"], "Unknown method"),
        (["--labels", "none.txt"], "none.txt"),
        (["--delimiter", "tab"], "does not apply"),
        (["--labels", "labels.csv", "--out", ".", "--overwrite"], "would replace the input"),
        (["--out", "."], "already has labels.csv"),
    ],
)
def test_refusals_lose_nothing(flags, message):
    np.save("d.npy", X)
    np.savetxt("labels.csv", Y)
    assert message in run("cluster", "d.npy", *flags, code=2)
    assert np.loadtxt("labels.csv").tolist() == Y.tolist() and not Path("results").exists()


def test_a_cube_gives_rows_and_columns_and_dropped_points_keep_their_rows():
    cube, truth = X.reshape(10, 12, 30).copy(), np.where(np.arange(120) % 4, Y + 1, 0).reshape(10, 12)
    cube[1, 2, 5] = np.nan
    np.savez("d.npz", cube=cube, gt=truth)
    assert "position 2, 3, 6" in run("cluster", "d.npz", code=2)
    output = run(
        "cluster", "d.npz", "-k", 3, "--method", "tsc", "--missing", "drop-points", "--unlabelled", 0, "--out", "o"
    )
    labels = pd.read_csv("o/labels.csv")
    assert "119 points" in output and "CCR 1.000" in output
    assert labels[labels["cluster"].isna()][["row", "column"]].to_numpy().tolist() == [[2, 3]]
    coefficients = sparse.load_npz("o/coefficients.npz")
    assert coefficients.shape == (120, 120) and np.nonzero(coefficients.getnnz(axis=1) == 0)[0].tolist() == [14]


def test_images_and_labels_in_any_script_are_drawn():
    np.savez("d.npz", images=X.reshape(120, 5, 6), labels=np.array(["$x_", "猫", "a\tb"])[Y])
    assert "Warning" not in run("cluster", "d.npz", "-k", 3, "--method", "tsc", "--out", "o")
    assert Path("o/clusters.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("command", ["cluster", "benchmark"])
def test_a_true_label_of_minus_one_draws_a_hint(command):
    X, y = union()
    np.savez("d.npz", X=X, y=y - 1)
    assert "--unlabelled '-1'" in run(command, "d.npz", "--method", "tsc", *["--jobs", 1] * (command == "benchmark"))


def test_a_point_with_no_edge_has_no_confidence():
    rng = np.random.default_rng(0)
    topics = np.kron(np.eye(3), np.ones((30, 20))) * rng.poisson(1, (90, 60))
    sparse.save_npz("d.npz", sparse.block_diag([topics, np.eye(30)], "csr"))  # The last have a word each of their own.
    assert "30 of 120 points have no edge" in run("cluster", "d.npz", "-k", 3, "--out", "o")
    confidence = pd.read_csv("o/labels.csv")["confidence"]
    assert (confidence[90:] == 0).all() and confidence[:90].mean() > 0.3
