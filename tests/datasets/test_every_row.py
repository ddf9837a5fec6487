"""No row of a text file may vanish in silence."""

import csv
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from writers import read

from ssc_cli.errors import InputError

AWKWARD = ['"', '"We', 'said"', '5"', '""', '"a"b', "'", "#1", "%", "//x", "Total", "mean", "id", "nan", "a\\", "-"]


def skipped(notes):
    """How many rows the notes account for."""
    text = " ".join(notes)
    counted = sum(map(int, re.findall(r"Skipped (\d+) ", text)))
    return counted + len(re.findall(r"Skipped row \d+|Row \d+ is the header", text))


@settings(max_examples=400)
@given(
    words=st.lists(st.sampled_from(AWKWARD) | st.text("abc", min_size=1, max_size=4), min_size=8, max_size=30),
    delimiter=st.sampled_from(",;\t "),
    place=st.sampled_from([0, 2, 4]),
    has_header=st.booleans(),
)
def test_every_line_becomes_a_point_or_is_counted_in_a_message(words, delimiter, place, has_header):
    values = np.random.default_rng(len(words)).standard_normal((len(words), 4)).round(3)
    rows = [[*map(str, row[:place]), word, *map(str, row[place:])] for word, row in zip(words, values, strict=True)]
    header = [["w", "x", "y", "z", "v"]] if has_header else []
    Path("t.txt").write_text("".join(delimiter.join(row) + "\n" for row in header + rows))
    try:
        data = read("t.txt")
    except InputError as error:
        assert re.search(r"row \d+", str(error))
    else:
        assert len(data.points) + skipped(data.notes) == len(header) + len(rows)
        assert all((values == point).all(axis=1).any() for point in data.points)


@pytest.mark.parametrize("delimiter", ",\t ")
@pytest.mark.parametrize("strays", [{3: '"Rock'}, {3: '"Rock', 9: '"Roll'}, {3: '"Rock', 9: 'Roll"'}, {3: '"', 4: '"'}])
def test_a_stray_quote_loses_no_row(delimiter, strays):
    values = np.random.default_rng(0).standard_normal((14, 3)).round(4)
    names = [strays.get(row, f"song{row}") for row in range(14)]
    table = pd.DataFrame(values, names, ["x", "y", "z"])
    table.to_csv("t.txt", sep=delimiter, quoting=csv.QUOTE_NONE, index_label="title", quotechar="\0")
    data = read("t.txt")
    np.testing.assert_array_equal(data.points, values)
    assert data.ids == names


def test_a_stray_quote_in_a_label_file_loses_no_label():
    names = ["a", '"b', "c", "d", 'e"', "f"]
    np.save("d.npy", np.random.default_rng(0).random((6, 3)))
    Path("m.csv").write_text("name,label\n" + "".join(f"{name},{'xy'[row % 2]}\n" for row, name in enumerate(names)))
    assert "".join(read("d.npy", labels="m.csv").truth) == "xyxyxy"


@pytest.mark.parametrize("place", [0, 1, 3])
def test_a_real_field_may_run_over_several_lines(place):
    table = pd.DataFrame(np.random.default_rng(0).standard_normal((9, 3)).round(4), columns=["x", "y", "z"])
    values = table.to_numpy().copy()
    table.insert(place, "text", [f'No. {row}, "so" it says,\nand, then, on, and, on\n\nto the end' for row in range(9)])
    table.to_csv("t.csv", index=False)
    np.testing.assert_array_equal(read("t.csv").points, values)
