"""What the files of particular fields say about themselves: cells, scenes, packed values and embeddings."""

import gzip
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import tifffile
from helpers import h5py, run
from scipy import io, sparse
from writers import WRITERS, read, save_envi

from ssc_cli.errors import InputError

X = np.random.default_rng(5).integers(1, 90, (14, 5)).astype(float)
IDS = [f"AAC{row}-1" for row in range(14)]


@pytest.mark.parametrize(("prefix", "ending"), [("", ""), ("GSM7_", ".gz")])
def test_cell_rangers_folder_and_its_matrix(prefix, ending):
    Path("outs").mkdir()
    opener = gzip.open if ending else open
    matrix = f"outs/{prefix}matrix.mtx{ending}"
    with opener(matrix, "wb") as file:
        io.mmwrite(file, sparse.coo_matrix(X.T))
    with opener(f"outs/{prefix}barcodes.tsv{ending}", "wt") as file:
        file.write("\n".join(IDS))
    for data in (read("outs"), read(matrix), read(matrix, points_in="columns")):
        np.testing.assert_array_equal(data.points, X)
        assert data.ids == IDS


def test_cell_rangers_matrix_alone_is_known_by_its_comment():
    io.mmwrite("m.mtx", sparse.coo_matrix(X.T), comment='metadata_json: {"software_version": "cellranger-7.1.0"}')
    np.testing.assert_array_equal(read("m.mtx").points, X)


@pytest.mark.parametrize("symmetry", ["symmetric", "skew-symmetric"])
@pytest.mark.parametrize("form", [np.array, sparse.coo_matrix])
def test_mirrored_matrix_market(symmetry, form):
    square = X[:5] + X[:5].T if symmetry == "symmetric" else X[:5] - X[:5].T
    io.mmwrite("m.mtx", form(square), symmetry=symmetry)
    np.testing.assert_array_equal(read("m.mtx").points, square)


@pytest.mark.parametrize("entry", ["1 1 2.5x", "1 3 2", "1.5 1 2", "1 1"])
def test_a_bad_matrix_market_entry_is_never_half_read(entry):
    Path("m.mtx").write_text(f"%%MatrixMarket matrix coordinate real general\n2 2 2\n2 2 1\n{entry}\n")
    with pytest.raises(InputError, match="damaged"):
        read("m.mtx")


def test_anndata_without_x_keeps_its_ids():
    WRITERS["anndata"]("d.h5ad", X, np.arange(14) % 2)
    with h5py.File("d.h5ad", "a") as file:
        del file["X"]
    assert read("d.h5ad").ids[:2] == ["p0", "p1"]


def with_gap(code):
    values = X.copy()
    values[3, 2] = code
    return values


def netcdf_with_gap():
    with h5py.File("scene", "w") as file:
        file["v"] = np.int16(with_gap(-7))
        file["v"].attrs["_FillValue"] = np.int16(-7)


@pytest.mark.parametrize(
    "write",
    [
        netcdf_with_gap,
        lambda: save_envi("scene", with_gap(-3.4e38), "bsq", "<f4", "data ignore value = -3.4e+38"),
        lambda: tifffile.imwrite(
            "scene",
            np.uint16(with_gap(0).reshape(2, 7, 5)),
            photometric="minisblack",
            planarconfig="contig",
            extratags=[(42113, "s", 0, "0", True)],
        ),
    ],
    ids=["netCDF", "ENVI", "GeoTIFF"],
)
def test_a_declared_no_data_value_is_missing(write):
    write()
    with pytest.raises(InputError, match="--missing complete"):
        read("scene")
    np.testing.assert_array_equal(read("scene", missing="drop-points").points, np.delete(X, 3, axis=0))


@pytest.mark.parametrize("interleave", ["bsq", "bil", "bip"])
def test_envi_by_either_of_its_files(interleave):
    save_envi("scene.img", X, interleave, "<i2")
    Path("scene.img.hdr").rename("scene.hdr")
    for name in ("scene.hdr", "scene.img"):
        data = read(name)
        assert data.map_shape == (2, 7) and data.points.tolist() == X.tolist()
    Path("scene.img").unlink()
    with pytest.raises(InputError, match="not beside it"):
        read("scene.hdr")


def test_a_colour_tiff_is_a_scene_only_if_it_is_on_the_map():
    picture = np.uint8(X[:, :3].reshape(2, 7, 3))
    tifffile.imwrite("photo.tif", picture)
    tifffile.imwrite("map.tif", picture, extratags=[(34735, "H", 4, (1, 1, 0, 0), True)])
    assert read("map.tif").points.tolist() == X[:, :3].tolist()
    with pytest.raises(InputError, match="single image"):
        read("photo.tif")


def test_a_missing_hdf5_filter_is_named():
    with h5py.File("d.h5", "w") as file:
        dataset = file.create_dataset("X", X.shape, "f8", chunks=X.shape, compression=400, allow_unknown_filter=True)
        dataset.id.write_direct_chunk((0, 0), X.tobytes())
    with pytest.raises(InputError, match=r"filter 400.*hdf5plugin"):
        read("d.h5")


def test_multi_label_libsvm():
    Path("d.svm").write_text("1,3 1:0.5 2:1\n2 1:2\n 2:3\n")
    data = read("d.svm")
    assert data.points.tolist() == [[0.5, 1], [2, 0], [0, 3]] and data.truth.tolist() == ["1+3", "2", "none"]


def test_numbered_nodes_are_ids_even_in_a_file_cut_short():
    nodes = np.random.default_rng(0).permutation(14)
    np.savetxt("g.emb", np.c_[nodes, X], "%d", header="900 5", comments="")
    data = read("g.emb")
    assert data.points.tolist() == X.tolist() and data.ids == [str(node) for node in nodes]
    assert read("g.emb", skip_rows=1, id_column="none").points.shape == (14, 6)


def test_vectors_in_a_cell_that_are_missing_shortened_or_unwanted():
    table = pd.DataFrame({"a": X[:, 0] / 7, "v": [None, *X[1:].tolist()], "b": X[:, 1] / 7})
    table.to_csv("t.tsv", sep="\t", index=False)
    with pytest.raises(InputError, match=r"row 2, column 2.*--missing"):
        read("t.tsv")
    assert read("t.tsv", missing="drop-points").points.shape == (13, 7)
    assert read("t.tsv", ignore_column=("2",)).points.shape == (14, 2)
    table.assign(v=[np.arange(2000.0)] * 14).to_csv("t.csv", index=False)
    with pytest.raises(InputError, match="shortened"):
        read("t.csv")


def test_parquet_with_a_null_vector_two_levels_or_arrows_own_lists():
    pa = pytest.importorskip("pyarrow")
    lists = pd.Series([*X[:-1].tolist(), None], IDS, pd.ArrowDtype(pa.list_(pa.float64())))
    lists.to_frame("v").to_parquet("lists.parquet")
    data = read("lists.parquet", missing="drop-points")
    assert data.points.tolist() == X[:-1].tolist() and data.ids == IDS
    levels = pd.DataFrame(X, IDS, pd.MultiIndex.from_product([["gene"], list("abcde")]))
    levels.assign(label=np.arange(14) % 2).to_parquet("levels.parquet")
    data = read("levels.parquet")
    assert data.points.tolist() == X.tolist() and data.ids == IDS and set(data.truth) == {"0", "1"}


TABLE = pd.DataFrame(X / 8, columns=list("abcde"))


@pytest.mark.parametrize(
    ("write", "more"),
    [
        (lambda: TABLE.to_json("d"), ""),
        (lambda: TABLE.to_json("d", orient="values"), ""),
        (lambda: pd.DataFrame({"v": (X / 8).tolist()}).to_json("d", orient="records", lines=True), ", lines=True"),
        (lambda: TABLE.to_stata("d", write_index=False), ""),
        (lambda: pytest.importorskip("pyarrow") and TABLE.to_feather("d"), ""),
    ],
    ids=["JSON", "JSON arrays", "JSON Lines", "Stata", "Feather"],
)
def test_the_advice_for_a_refused_format_leads_to_the_right_points(write, more):
    write()
    advice = re.search(r"pandas\..*?\.csv'\)", run("cluster", "d", code=2))[0]
    eval(advice.replace("FILE", f"'d'{more}"), {"pandas": pd})
    np.testing.assert_array_equal(read("x.csv").points, X / 8)
