import pickle
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy import io, sparse
from writers import read, save_mat73

from ssc_cli.errors import InputError

X = np.random.default_rng(0).integers(0, 256, (6, 4), dtype=np.uint8)
Y = np.array([1, 1, 2, 2, 3, 3])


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
    assert read(tmp_path).points.shape == (7, 4)


def two_images(save):
    for name in ("a", "b"):
        Path("images", name).mkdir(parents=True)
        save(f"images/{name}/1")


def test_linked_folders_are_followed_but_not_round_a_loop():
    two_images(lambda stem: Image.fromarray(X).save(f"{stem}.png"))
    Path("images/b").rename("elsewhere")
    Path("images/b").symlink_to("../elsewhere")
    Path("images/a/up").symlink_to("..")
    assert read("images").ids == ["a/1.png", "b/1.png"]


def test_a_tiff_is_turned_as_its_tag_says():
    two_images(lambda stem: Image.fromarray(X).save(f"{stem}.tif", tiffinfo={274: 6}))
    np.testing.assert_array_equal(read("images").points[0], np.rot90(X, -1).ravel())


@pytest.mark.parametrize(("ink", "expected", "note"), [(0, 255 - X, "over white"), (255, X, "over black")])
def test_a_drawing_on_transparency_stays_visible(ink, expected, note):
    two_images(lambda stem: Image.fromarray(np.dstack([np.full_like(X, ink)] * 3 + [X])).save(f"{stem}.png"))
    data = read("images")
    np.testing.assert_allclose(data.points[0], expected.ravel(), atol=0.51)
    assert note in data.notes[0]


def test_each_frame_is_a_point_in_colour():
    frames = [Image.new("RGB", (2, 2), colour) for colour in ("red", "blue")]
    two_images(lambda stem: frames[0].save(f"{stem}.tif", save_all=True, append_images=frames[1:]))
    data = read("images")
    assert data.ids[:2] == ["a/1.tif#1", "a/1.tif#2"] and data.truth.tolist() == list("aabb")
    assert data.points[1].tolist() == [0, 0, 255] * 4 and "frame" in data.notes[0]


def test_a_nan_pixel_names_its_file():
    two_images(lambda stem: Image.fromarray(np.float32(X) * (np.nan if "/b/" in stem else 1)).save(f"{stem}.tif"))
    with pytest.raises(InputError, match=r"b.1\.tif"):
        read("images")


@pytest.mark.parametrize("order", [(0, 1, 2), (0, 2, 1), (2, 1, 0), (1, 2, 0)])
def test_tracks_in_any_order_of_axes(order):
    np.savez("d.npz", tracks=np.stack([X[:, ::2], X[:, 1::2], np.ones((6, 2))]).transpose(order), labels=Y)
    np.testing.assert_array_equal(read("d.npz").points, X)


def test_a_sparse_matrix_saved_as_bare_triplets_is_warned_of():
    entries = sparse.coo_matrix(X)
    np.savetxt("entries.txt", np.column_stack([entries.row + 1, entries.col + 1, entries.data]), "%d")
    np.savetxt("points.txt", np.random.default_rng(0).integers(0, 9, (30, 3)), "%d")
    assert "sparse matrix" in read("entries.txt").warnings[0] and not read("points.txt").warnings
