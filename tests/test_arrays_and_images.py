import pickle
from pathlib import Path

import h5py
import numpy as np
import pytest
from PIL import Image
from scipy import io, sparse

from ssc_cli.datasets.dataset import ReadOptions
from ssc_cli.datasets.reader import read_dataset
from ssc_cli.errors import InputError

X = np.random.default_rng(0).integers(0, 256, (6, 4), dtype=np.uint8)
Y = np.array([1, 1, 2, 2, 3, 3])


def read(name, **options):
    return read_dataset(Path(name), ReadOptions(**options))


def save_mat73(name, variables):
    with h5py.File(name, "w", userblock_size=512) as file:
        for key, value in variables.items():
            file[key] = np.atleast_2d(value).T
    with Path(name).open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


@pytest.mark.parametrize(
    ("name", "save"),
    [("d.mat", io.savemat), ("d.mat", save_mat73), ("d.npz", lambda name, found: np.savez(name, **found))],
)
@pytest.mark.parametrize(
    "variables",
    [
        {"X": X, "y": Y},
        {"X": X.T, "labels": Y, "rate": 44.1},
        {"fea": X, "gnd": Y[:, None]},
        {"EYALEB_DATA": X.T, "EYALEB_LABEL": Y},
        {"Y": X.T.reshape(4, 2, 3, order="F")},
    ],
    ids=lambda variables: "+".join(variables),
)
def test_variables_are_recognised_in_every_format(name, save, variables):
    save(name, variables)
    data = read(name)
    np.testing.assert_array_equal(data.points, X)
    assert np.unique(data.truth, return_inverse=True)[1].tolist() == [0, 0, 1, 1, 2, 2]


def test_sparse_matrices_and_text_labels():
    io.savemat("d.mat", {"A": sparse.csc_matrix(X.astype(float)), "who": np.array(["a", "bb"] * 3, object)})
    sparse.save_npz("d.npz", sparse.csr_matrix(X))
    assert read("d.mat", labels="who").truth.tolist() == ["a", "bb"] * 3
    np.testing.assert_array_equal(read("d.mat").points, X)
    np.testing.assert_array_equal(read("d.npz").points, X)


def test_ambiguous_arrays_name_the_flag():
    np.savez("d.npz", first=X, second=X[:4], y=Y[:4])
    with pytest.raises(InputError, match="--variable"):
        read("d.npz")
    with pytest.raises(InputError, match="--points-in"):
        read("d.npz", variable="second")
    np.testing.assert_array_equal(read("d.npz", variable="second", points_in="columns").points, X[:4].T)


class Trap:
    def __reduce__(self):
        return Path.touch, (Path("unpickled"),)


@pytest.mark.parametrize("name", ["d.npy", "d.npz", "raw.npy", "d.pkl"])
def test_pickles_are_never_loaded(name):
    np.save("d.npy", np.array([Trap()]))
    np.savez("d.npz", X=np.array([Trap()]))
    for raw in ("raw.npy", "d.pkl"):
        Path(raw).write_bytes(pickle.dumps(Trap()))
    with pytest.raises(InputError, match="pickle"):
        read(name)
    assert not Path("unpickled").exists()


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda whole: whole[:150], "truncated"),
        (lambda whole: b"version https://git-lfs.github.com/spec/v1\noid sha256:0", "Git LFS"),
        (lambda whole: b"\n<!DOCTYPE html><title>404</title>", "HTML"),
    ],
)
@pytest.mark.parametrize("save", [io.savemat, save_mat73])
def test_damaged_files_are_named(damage, cause, save):
    save("d.mat", {"X": X})
    Path("d.mat").write_bytes(damage(Path("d.mat").read_bytes()))
    with pytest.raises(InputError, match=rf"d\.mat.*{cause}"):
        read("d.mat")


def test_nan_and_oversized_arrays():
    np.save("d.npy", np.where(np.arange(24).reshape(6, 4) == 9, np.nan, X))
    with pytest.raises(InputError, match="row 3, column 2"):
        read("d.npy")
    with Path("d.npy").open("wb") as file:
        np.lib.format.write_array_header_1_0(file, {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)})
    with pytest.raises(InputError, match="the limit is 200,000,000"):
        read("d.npy")


def test_a_folder_of_images(tmp_path):
    names = ["a/2.png", "a/10.png", "a/11.PNG", "b/1.bmp", "b/2.tif", "b/3.pgm"]
    for name, pixels in zip(names, X, strict=True):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        Image.fromarray(pixels.reshape(2, 2)).save(name)
    Path("a/._2.png").write_text("a resource fork")
    data = read(tmp_path)
    np.testing.assert_array_equal(data.points, X)
    assert (data.ids, data.truth.tolist()) == (names, list("aaabbb"))
    Image.new("RGB", (3, 2)).save("b/4.png")
    with pytest.raises(InputError, match=r"4\.png is 3 x 2 pixels"):
        read(tmp_path)
