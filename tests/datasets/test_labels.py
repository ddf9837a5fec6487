from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from scipy import io
from writers import read

from ssc_cli.errors import InputError

X = np.random.default_rng(0).standard_normal((12, 4)).round(4)
IDS = [f"S{index:02}" for index in range(12)]
TABLE = pd.DataFrame(X, IDS, list("abcd"))
TRUTH = list("xxxxyyyyzzzz")
META = pd.DataFrame({"sample": IDS, "tissue": TRUTH}).sample(frac=1, random_state=0, ignore_index=True)
EXTRA = pd.concat([META, pd.DataFrame({"sample": ["S98", "S99"], "tissue": "w"})], ignore_index=True)


@pytest.mark.parametrize("table", [TABLE, TABLE.T], ids=["rows", "columns"])
@pytest.mark.parametrize(
    "text",
    [
        pytest.param(META.to_csv(index=False), id="plain"),
        pytest.param(META.to_csv(), id="behind an index"),
        pytest.param(META.to_csv(index=False, header=False), id="no header"),
        pytest.param(META[["tissue", "sample"]].to_csv(index=False, sep="\t"), id="ids second"),
        pytest.param(EXTRA.to_csv(index=False), id="extra ids"),
        pytest.param(META.set_index("sample").to_csv(sep=" ", index_label=False), id="R"),
        pytest.param(META.T.to_csv(header=False), id="across"),
        pytest.param("Our samples\n\n" + META.to_csv(index=False), id="title"),
        pytest.param(pd.get_dummies(META.set_index("sample")["tissue"], dtype=int).to_csv(), id="one-hot"),
        pytest.param(META.assign(barcode=META["sample"] + "-1", site="here").to_csv(), id="other columns"),
    ],
)
def test_labels_are_joined_by_id(table, text):
    table.to_csv("t.csv")
    Path("m.csv").write_text(text)
    data = read("t.csv", labels="m.csv")
    np.testing.assert_array_equal(data.points, X)
    assert (data.ids, data.truth.tolist()) == (IDS, TRUTH) and "by id" in " ".join(data.notes)


@pytest.mark.parametrize("suffix", ["xlsx", "csv.gz"])
def test_a_label_file_may_be_of_another_format(suffix):
    TABLE.to_csv("t.csv")
    (META.to_excel if suffix == "xlsx" else META.to_csv)(f"m.{suffix}")
    assert read("t.csv", labels=f"m.{suffix}").truth.tolist() == TRUTH


def test_numbers_as_ids():
    TABLE.set_axis(range(1, 13)).to_csv("t.csv", index_label="id")
    META.assign(sample=META["sample"].str[1:].astype(int) + 1).to_csv("m.csv")
    assert read("t.csv", labels="m.csv").truth.tolist() == TRUTH
    pd.Series(TRUTH, name="tissue").to_csv("m.csv")  # Its row numbers start at 0, and are no ids.
    assert read("t.csv", labels="m.csv").truth.tolist() == TRUTH


def test_a_column_of_numbers_that_both_files_have_is_the_ids():
    numbers = np.random.default_rng(0).permutation(40)[:12]
    TABLE.assign(patient=numbers).to_csv("t.csv", index=False)
    pd.DataFrame({"patient": numbers, "tissue": TRUTH})[::-1].to_csv("m.csv", index=False)
    data = read("t.csv", labels="m.csv")
    assert (data.points.tolist(), data.truth.tolist(), data.id_name) == (X.tolist(), TRUTH, "patient")


@pytest.mark.parametrize(
    ("meta", "message"),
    [
        (META.replace({"S07": "X07"}), "no label for 'S07'"),
        (META[META["sample"] != "S03"], "no label for 'S03'"),
        (META.assign(sample=META["sample"].str.lower()), "no label for 'S00', nor for any other"),
        (pd.concat([META, META[:1].assign(tissue="q")]), "two labels"),
        (META.assign(batch=[1, 2] * 6), "'tissue', 'batch'.*--label-column"),
    ],
)
def test_a_doubtful_label_file_is_refused(meta, message):
    TABLE.to_csv("t.csv")
    meta.to_csv("m.csv", index=False)
    with pytest.raises(InputError, match=message):
        read("t.csv", labels="m.csv")


@pytest.mark.parametrize("column", ["tissue", "Tissue", "2"])
def test_label_column(column):
    TABLE.to_csv("t.csv")
    META.assign(batch=[1, 2] * 6).to_csv("m.csv", index=False)
    assert read("t.csv", labels="m.csv", label_column=column).truth.tolist() == TRUTH


def test_images_are_joined_by_file_name():
    Path("images").mkdir()
    for name in IDS:
        Image.new("L", (2, 2), 9).save(f"images/{name}.png")
    META.to_csv("m.csv", index=False)
    assert read("images", labels="m.csv").truth.tolist() == TRUTH


@pytest.mark.parametrize("other", ["Café", "café.", "cafe\u0301"])
def test_labels_that_differ_only_in_spelling(other):
    TABLE.assign(label=[other, *["café"] * 5, *["tea"] * 6]).to_csv("t.csv")
    (warning,) = read("t.csv").warnings
    assert all(repr(name) in warning or ascii(name) in warning for name in (other, "café"))


@pytest.mark.parametrize(("value", "flag"), [(0, "0"), (np.nan, "nan"), (-1, "-1.0")])
def test_unlabelled_points(value, flag):
    TABLE.assign(label=[value, 1, 2] * 4).to_csv("t.csv")
    assert read("t.csv", unlabelled=flag).truth.tolist() == ["", "1", "2"] * 4


def test_a_row_of_labels_settles_the_orientation():
    pd.concat([pd.DataFrame([TRUTH], ["class"], IDS), TABLE.T]).to_csv("t.csv")
    data = read("t.csv")
    assert (data.points.tolist(), data.truth.tolist(), data.ids) == (X.tolist(), TRUTH, IDS)


def test_a_map_in_a_text_file():
    np.save("cube.npy", X.reshape(2, 6, 4))
    np.savetxt("map.csv", np.arange(12).reshape(2, 6) // 4, "%d", ",")
    assert read("cube.npy", labels="map.csv").truth.tolist() == list("000011112222")


def test_bytes_and_long_lines():
    np.savez("d.npz", X=X, y=np.array(["é".encode(), b"\xe8"] * 6))
    assert read("d.npz").truth.tolist() == ["é", "è"] * 6
    np.save("d.npy", np.ones((70_000, 2)))
    Path("y.txt").write_text("10 11 " * 35_000)
    assert read("d.npy", labels="y.txt").truth.tolist() == ["10", "11"] * 35_000


def test_one_hot_columns_of_a_table_are_labels():
    pd.get_dummies(TABLE.assign(label=TRUTH), dtype=int).to_csv("t.csv")
    data = read("t.csv")
    assert (data.points.tolist(), data.truth.tolist()) == (X.tolist(), [f"label_{name}" for name in TRUTH])


@pytest.mark.parametrize("points", [X, X.T], ids=["rows", "columns"])
@pytest.mark.parametrize("labels", ["m.csv", "m.npz"])
def test_ids_beside_an_array_are_joined_on(points, labels):
    io.savemat("d.mat", {"X": points, "features": np.array(list("abcd"), object), "cells": np.array(IDS, object)})
    META.to_csv("m.csv", index=False)
    np.savez("m.npz", names=META["sample"].to_numpy(str), labels=META["tissue"].to_numpy(str))
    data = read("d.mat", labels=labels)
    np.testing.assert_array_equal(data.points, X)
    assert data.truth.tolist() == TRUTH


def test_shuffled_ids_that_the_points_lack_are_warned_of():
    np.save("d.npy", X)
    META.to_csv("shuffled.csv", index=False)
    META.sort_values("sample").to_csv("sorted.csv", index=False)
    assert "Check that the order" in read("d.npy", labels="shuffled.csv").warnings[0]
    assert not read("d.npy", labels="sorted.csv").warnings


def test_labels_in_a_column_of_an_array():
    classes = np.arange(12) // 6
    np.save("d.npy", np.column_stack([X, classes]))
    assert "give --labels 5" in read("d.npy").warnings[0]
    for column in ("5", "last"):
        data = read("d.npy", labels=column)
        np.testing.assert_array_equal(data.points, X)
        assert data.truth.tolist() == classes.astype(str).tolist() and not data.warnings
    with pytest.raises(InputError, match="no such column"):
        read("d.npy", labels="6")


@pytest.mark.parametrize("index", [range(12), range(100, 112), [f"cell {i}" for i in range(12)]])
def test_names_that_both_files_hold_outrank_their_row_numbers(index):
    TABLE.assign(sample=IDS).set_axis(index).to_csv("t.csv")
    META.to_csv("l.csv")
    assert read("t.csv", labels="l.csv").truth.tolist() == TRUTH


@pytest.mark.parametrize("text", ["[0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2]", str(TRUTH).replace("'", '"')])
def test_a_json_list_is_not_split_into_labels_with_brackets(text):
    TABLE.to_csv("t.csv")
    Path("l.json").write_text(text)
    with pytest.raises(InputError, match="is JSON"):
        read("t.csv", labels="l.json")


def test_labels_in_a_row_and_times_in_a_column_of_an_array_are_pointed_out():
    np.save("by_column.npy", np.vstack([X.T, np.arange(12) // 6]))
    np.save("timed.npy", np.column_stack([np.arange(12) / 25, X]))
    np.save("plain.npy", X.T)
    assert "The last row" in read("by_column.npy", points_in="columns").warnings[0]
    assert "ids or times" in read("timed.npy").warnings[0]
    assert read("plain.npy", points_in="columns").warnings == []


def test_one_hot_labels_may_be_true_and_false():
    TABLE.to_csv("t.csv")
    pd.get_dummies(META.set_index("sample").tissue).to_csv("l.csv")
    assert read("t.csv", labels="l.csv").truth.tolist() == TRUTH


def test_each_column_keeps_its_own_warning():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.standard_normal((30, 4))).add_prefix("v").assign(stamp=5000 + 60 * np.arange(30))
    table.insert(0, "case", rng.permutation(900)[:30] + 100)
    table.to_csv("t.csv", index=False)
    table[["case"]].assign(label=np.arange(30) % 3).to_csv("m.csv", index=False)
    assert len(read("t.csv").warnings) == 2
    for options in ({"labels": "m.csv"}, {"id_column": "case"}, {"id_column": "none"}):
        (warning,) = read("t.csv", **options).warnings
        assert "'stamp'" in warning
