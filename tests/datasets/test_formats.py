"""Every format and layout gives back what was saved, and a damaged file gives one message."""

import bz2
import gzip
import lzma
import os
import struct
import zipfile
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import h5py
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import io
from writers import MATLAB_SAVERS, SAVERS, WRITERS, cell, read, save_mat73

from ssc_cli.datasets import files, identify
from ssc_cli.errors import InputError

PACKERS = [bytes, gzip.compress, bz2.compress, lzma.compress]
every_writer = pytest.mark.parametrize("kind", [kind for kind in WRITERS if kind != "parquet" or find_spec("pyarrow")])


def labelled(seed, pairs=6, feature_pairs=2):
    """In 64ths, which every format holds exactly. No two axes of any layout have the same length."""
    rng = np.random.default_rng(seed)
    X = (2 * rng.integers(-200, 200, (2 * pairs, 2 * feature_pairs)) + 1) / 64
    return X, rng.permutation(np.arange(len(X)) % 3)


X, Y = labelled(0)


@every_writer
@settings(max_examples=6)
@given(seed=st.integers(0, 10**6), pairs=st.integers(9, 20), features=st.integers(2, 4), pack=st.sampled_from(PACKERS))
def test_any_format_and_layout_gives_the_same_points_and_labels(kind, seed, pairs, features, pack):
    X, y = labelled(seed, pairs, features)
    options = WRITERS[kind]("no-telling-name", X, y) or {}
    Path("no-telling-name").write_bytes(pack(Path("no-telling-name").read_bytes()))
    data = read("no-telling-name", **options)
    np.testing.assert_array_equal(data.points, X)
    assert data.truth.tolist() == y.astype(str).tolist()
    assert not data.warnings


@every_writer
def test_a_damaged_file_is_read_or_refused(kind):
    """SSC_FUZZ sets the number of mutations, for a longer run."""
    options, rng = WRITERS[kind]("whole", X, Y) or {}, np.random.default_rng(0)
    assert read("whole", **options).points.shape == X.shape
    target = Path({"csv, labels by id": "truth.csv", "envi": "whole.hdr"}.get(kind, "whole"))
    whole = target.read_bytes()
    for _ in range(int(os.environ.get("SSC_FUZZ", 4))):
        start = rng.integers(len(whole))
        end = start + rng.choice([1, 2, 20, len(whole)])
        filling = [b"", whole[start:end] * 2, b"\n", b","][rng.integers(4)]
        target.write_bytes(whole[:start] + (filling if rng.random() < 0.6 else rng.bytes(1)) + whole[end:])
        with suppress(InputError):
            assert np.isfinite(read("whole", **options).points).all()


@pytest.mark.parametrize("save", MATLAB_SAVERS.values(), ids=MATLAB_SAVERS)
def test_members_are_listed_by_their_full_names(save):
    save("d.mat", {"views": cell(X, X[:, :3]), "Y": np.eye(3)[Y], "s": {"inner": {"Z": X[:5]}}})
    with pytest.raises(InputError, match=r"views\{1\} \(12 x 4\), views\{2\} \(12 x 3\).*--variable") as error:
        read("d.mat")
    assert "s.inner.Z (5 x 4)" in str(error.value)
    with pytest.raises(InputError, match=r"choose among views\{1\}"):
        read("d.mat", variable="views")
    np.testing.assert_array_equal(read("d.mat", variable="views{2}").points, X[:, :3])
    np.testing.assert_array_equal(read("d.mat", variable="s.inner.Z").points, X[:5])


def test_a_struct_array_and_version_4():
    records = np.array([[(X,), (2 * X,)]], [("X", object)])
    io.savemat("d.mat", {"run": records})
    np.testing.assert_array_equal(read("d.mat", variable="run(2).X").points, 2 * X)
    io.savemat("d.mat", {"X": X}, format="4")
    np.testing.assert_array_equal(read("d.mat").points, X)


@pytest.mark.parametrize("save", SAVERS.values(), ids=SAVERS)
def test_motion_tracks(save):
    tracks = np.stack([X, -X, np.ones_like(X)])
    save("d", {"x": tracks, "y": 2 * tracks, "K": np.eye(3), "s": Y[:, None]})
    data = read("d")
    np.testing.assert_array_equal(data.points, np.stack([X, -X], axis=2).reshape(12, 8))
    assert data.truth.tolist() == Y.astype(str).tolist() and "motion tracks" in " ".join(data.notes)


def test_three_axes_without_labels_follow_a_stated_convention():
    cube = X.reshape(2, 6, 4)
    io.savemat("d.mat", {"scene": cube})
    np.save("d.npy", cube)
    assert (read("d.mat").map_shape, read("d.npy").image_shape) == ((2, 6), (6, 4))
    assert "--points-in" in read("d.npy").notes[0]
    np.testing.assert_array_equal(read("d.npy", points_in="pixels").points, X)
    assert read("d.mat", points_in="columns").points.shape == (4, 12)


def test_a_cube_named_as_the_faces_are_follows_its_map():
    io.savemat("d.mat", {"Y": X.reshape(2, 6, 4), "gt": Y.reshape(2, 6)})
    np.testing.assert_array_equal(read("d.mat").points, X)


def test_labels_that_fit_two_axes_name_both():
    np.savez("d.npz", X=X.reshape(4, 3, 4), y=Y[:4])
    with pytest.raises(InputError, match="--points-in rows or columns"):
        read("d.npz")


def with_matlab_string(name, variables):
    io.savemat(name, variables)
    fields = b"".join(struct.pack("<II", 1, len(text)) + text.ljust(8, b"\0") for text in (b"note", b"MCOS", b"string"))
    body = struct.pack("<6I", 6, 8, 17, 0, 0, 0)[:16] + fields + struct.pack("<II", 14, 0)
    plain = Path(name).read_bytes()
    Path(name).write_bytes(plain[:128] + struct.pack("<II", 14, len(body)) + body + plain[128:])


@pytest.mark.parametrize(
    ("save", "other", "kind"),
    [
        (with_matlab_string, {}, "MATLAB object"),
        (io.savemat, {"note": 1j * X}, "complex"),
        (lambda name, found: SAVERS["npz"](name, found), {"note": np.array([{}, {}])}, "pickled"),
    ],
)
def test_what_cannot_be_used_is_passed_over_aloud_or_named(save, other, kind):
    save("d.mat", {"X": X} | other)
    data = read("d.mat")
    np.testing.assert_array_equal(data.points, X)
    assert "Passed over: note" in " ".join(data.notes)
    with pytest.raises(InputError, match=kind):
        read("d.mat", variable="note")


def test_a_label_matrix_never_stands_in_for_unusable_points():
    io.savemat("d.mat", {"X": 1j * X, "Y": np.eye(3)[Y]})
    with pytest.raises(InputError, match="complex"):
        read("d.mat")


def test_only_what_is_chosen_is_loaded():
    with h5py.File("d.h5", "w") as file:
        file["X"] = X
        for index in range(50):
            file.create_dataset(f"huge{index}", (10**5, 10**5), "f8", chunks=(100, 100))
    np.testing.assert_array_equal(read("d.h5", variable="X").points, X)
    with pytest.raises(InputError, match="the limit is 200,000,000"):
        read("d.h5", variable="huge7")


def test_only_matlab_reverses_hdf5s_axes():
    save_mat73("a.h5", {"X": X})
    SAVERS["hdf5"]("b.mat", {"X": X})
    assert read("a.h5").points.tolist() == read("b.mat").points.tolist() == X.tolist()


def test_anndata_gives_ids_that_a_label_file_can_use():
    WRITERS["anndata"]("d.h5ad", X, Y)
    pd.Series(Y, [f"p{index}" for index in range(12)], name="label")[::-1].to_csv("y.csv")
    data = read("d.h5ad", labels="y.csv")
    assert data.ids[:2] == ["p0", "p1"] and data.truth.tolist() == Y.astype(str).tolist()


def test_anndata_as_the_label_file_is_joined_by_id():
    WRITERS["anndata"]("d.h5ad", X, Y)
    pd.DataFrame(X, [f"p{index}" for index in range(12)]).add_prefix("f")[::-1].to_csv("d.csv")
    assert read("d.csv", labels="d.h5ad", label_column="cell_type").truth.tolist() == Y[::-1].astype(str).tolist()


def test_a_workbook_with_two_tables_names_both():
    with pd.ExcelWriter("d.xlsx") as book:
        for name, factor in (("before", 1), ("after", 2)):
            pd.DataFrame(factor * X).to_excel(book, sheet_name=name)
    with pytest.raises(InputError, match=r"'before', 'after'.*--variable"):
        read("d.xlsx")
    np.testing.assert_array_equal(read("d.xlsx", variable="after").points, 2 * X)


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        (gzip.compress(b"RDX3\nX\n\0\0\0\3"), "RData.*write.csv"),
        (lzma.compress(b"X\n\0\0\0\3\0\4"), "RDS"),
        (b'!Series_title\t"x"\n"ID_REF"\t"a"\t"b"\n1\t2\t3\n', "GEO series matrix.*grep"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", r"\.xls"),
        (b"[[1, 2],\n[3, 4],\n[5, 6]]", "JSON"),
        (b"\x01\x02\x00\x03" * 9, "not a text file"),
        (gzip.compress(b"1,2\n" * 999)[:-9], "truncated"),
    ],
    # gzip's bytes hold the time, and every test process must collect the same names.
    ids=["RData", "RDS", "GEO", "xls", "JSON", "binary", "truncated"],
)
def test_other_formats_are_refused_by_name(content, phrase):
    Path("d.csv").write_bytes(content)
    with pytest.raises(InputError, match=rf"d\.csv .*{phrase}"):
        read("d.csv")


def test_zip_archives():
    for name, members in {"d.pt": ["archive/data.pkl"], "one.zip": ["a.csv"], "two.zip": ["a.csv", "b.csv"]}.items():
        with zipfile.ZipFile(name, "w", zipfile.ZIP_LZMA) as archive:
            for member in members:
                archive.writestr(member, pd.DataFrame(X).to_csv())
    np.testing.assert_array_equal(read("one.zip").points, X)
    whole = Path("one.zip").read_bytes()
    Path("bad.zip").write_bytes(whole[:60] + bytes(20) + whole[80:])
    for name, phrase in {"d.pt": "PyTorch", "two.zip": "Unpack", "bad.zip": "damaged"}.items():
        with pytest.raises(InputError, match=phrase):
            read(name)


def test_limits_are_met_before_the_work(monkeypatch):
    Path("line.csv").write_text("1," * (3 * files.MAX_POINTS))
    with pytest.raises(InputError, match="a line past the limit"):
        read("line.csv")
    Path("bomb.gz").write_bytes(gzip.compress(bytes(2**21)))
    monkeypatch.setattr(identify, "MAX_FILE_BYTES", 2**20)
    with pytest.raises(InputError, match="unpacks to more than"):
        read("bomb.gz")


def test_a_matlab_array_of_no_known_type_is_refused():
    io.savemat("d.mat", {"X": X})
    Path("d.mat").write_bytes(
        Path("d.mat").read_bytes().replace(struct.pack("<II", 9, X.nbytes), struct.pack("<II", 200, X.nbytes))
    )
    with pytest.raises(InputError, match="no known type"):
        read("d.mat")


def test_a_parquet_column_of_vectors_holds_the_points():
    pytest.importorskip("pyarrow")
    vectors = np.random.default_rng(0).standard_normal((6, 3))
    pd.DataFrame({"text": list("uvwxyz"), "embedding": list(vectors), "label": [0, 1] * 3}).to_parquet("e.parquet")
    data = read("e.parquet")
    np.testing.assert_array_equal(data.points, vectors)
    assert (data.ids, data.truth.tolist()) == (list("uvwxyz"), ["0", "1"] * 3)
