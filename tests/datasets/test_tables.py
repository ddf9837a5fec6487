import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ssc_cli.core.coding.methods import Method
from ssc_cli.core.preparation import Recipe, prepare
from ssc_cli.datasets.options import ReadOptions
from ssc_cli.datasets.reader import read_dataset
from ssc_cli.datasets.tables import rows
from ssc_cli.errors import InputError

X = np.random.default_rng(0).standard_normal((12, 4)).round(4)
FRAME = pd.DataFrame(X, columns=["höhe", "b c", "d", "e"])
PLAIN = FRAME.to_csv(index=False)
IDS = [f"sample {i}" for i in range(12)]


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "t.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_dataset(tmp_path / "t.csv", ReadOptions(**options))

    return read


@settings(max_examples=300)
@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,", "|.", ",,"]),
    ending=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    title=st.sampled_from(["", "My data\n", "Run 3, on day 2 of May\n\n", "# exported\n# by hand\n"]),
    header=st.booleans(),
    index=st.sampled_from([None, "numbers", "names"]),
)
def test_any_mix_of_spellings(read, encoding, marks, ending, title, header, index):
    frame = FRAME.set_axis(IDS) if index == "names" else FRAME
    text = title + frame.to_csv(sep=marks[0], decimal=marks[1], header=header, index=bool(index), lineterminator="\n")
    data = read(text.replace("\n", ending).encode(encoding))
    np.testing.assert_array_equal(data.points, X)
    assert data.ids == (index and [str(name) for name in frame.index])


def savetxt(**options):
    stream = io.StringIO()
    np.savetxt(stream, X, **options)
    return stream.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        pytest.param(pd.DataFrame(X).to_csv(), id="pandas' default"),
        pytest.param(pd.DataFrame(X).to_csv(index=False), id="numbered columns"),
        pytest.param(pd.DataFrame(X).assign(label=1).to_csv(index=False), id="numbered columns and a label"),
        pytest.param(pd.DataFrame(X, IDS, [400, 410, 425, 440]).to_csv(index_label="name"), id="wavelengths"),
        pytest.param(pd.DataFrame(X).to_string(), id="printed by pandas"),
        pytest.param(FRAME.assign(id=IDS)[["id", *FRAME]].to_csv(), id="index and id"),
        pytest.param(FRAME.set_axis(IDS).to_csv(sep=" ", index_label=False, quoting=2), id="R"),
        pytest.param(FRAME.set_axis([f"#{i}" for i in range(12)]).to_csv(), id="ids with a hash"),
        pytest.param(savetxt(), id="savetxt"),
        pytest.param(savetxt(header="a b c d", footer="the end"), id="savetxt with a header"),
        pytest.param(savetxt(fmt="%12.4f"), id="aligned"),
        pytest.param(savetxt().replace("e", "D"), id="Fortran"),
        pytest.param(PLAIN.replace(",", " , "), id="padded"),
        pytest.param(PLAIN.replace("\n", ",,\n"), id="trailing separators"),
        pytest.param("".join(f",{line}\n,,,,\n" for line in PLAIN.splitlines()), id="empty column and rows"),
        pytest.param(PLAIN.replace("-", "\u2212"), id="minus signs"),
        pytest.param("sep=,\n" + PLAIN + "Source: our lab\n", id="sep line and footnote"),
        pytest.param(PLAIN.replace("\n", "\n-,m,-,kg\n", 1), id="units"),
        pytest.param(FRAME.assign(remarks=["odd"] + [""] * 11).to_csv(index=False), id="remarks"),
        pytest.param(FRAME[:5].to_csv(index=False) + FRAME[5:].to_csv(index=False), id="two files joined"),
        pytest.param(FRAME.set_axis(IDS).to_csv() + "Total,1,2,3,4\n", id="totals"),
    ],
)
def test_other_tools_tables(read, text):
    np.testing.assert_array_equal(read(text).points, X)


def test_thousands_separators(read):
    assert read("a;b\n1.234,5;2\n1 000;3,25\n").points.tolist() == [[1234.5, 2], [1000, 3.25]]
    assert read('a,b\n"1,234.5",2\n"1,000",3\n').points.tolist() == [[1234.5, 2], [1000, 3]]


@pytest.mark.parametrize(
    ("text", "flag", "options", "first_row"),
    [
        ("a\tb\n1,234\t2\n3\t4,567\n", "--decimal", {"decimal": "comma"}, [1.234, 2]),
        ("Run 3\n0.5 2\n7 4\n", "--skip-rows", {"skip_rows": 1}, [0.5, 2]),
        ("1,2,3\n5,1,7\n4,4,2\n", "--no-header", {"header": False}, [1, 2, 3]),
        ("".join(f"{7 * i + 100},0.5,{i}.5\n" for i in range(12)), "--id-column 1", {"id_column": "1"}, [0.5, 0.5]),
        ("0.1,0.2,1st\n0.3,0.4,2nd\n", "--labels 3", {"labels": "3"}, [0.1, 0.2]),
        ("a,note,b\n0.1,5 kg,2\n0.3,7 kg,4\n", "--ignore-column 2", {"ignore_column": ("note",)}, [0.1, 2]),
    ],
)
def test_an_ambiguous_table_names_the_flag_that_settles_it(read, text, flag, options, first_row):
    with pytest.raises(InputError, match=flag):
        read(text)
    assert read(text, **options).points[0].tolist() == first_row


@pytest.mark.parametrize("bad", ["", "NaN", "inf", "abc", "#N/A", "1_0", "1e999"])
@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize(("row", "column"), [(0, 0), (0, 3), (5, 1), (11, 0), (11, 3)])
def test_a_bad_cell_is_named(read, bad, header, row, column):
    frame = FRAME.astype(object)
    frame.iloc[row, column] = bad
    with pytest.raises(InputError, match=rf"t\.csv, row {row + 1 + header}, column {column + 1}"):
        read(frame.to_csv(index=False, header=header))


def test_labels_and_ids_are_never_features(read):
    data = read(
        FRAME.assign(Class=[1.0, 2] * 6, PatientID=range(12))[["PatientID", "Class", *FRAME]].to_csv(index=False)
    )
    np.testing.assert_array_equal(data.points, X)
    assert data.truth.tolist() == ["1", "2"] * 6 and data.id_name == "PatientID"


@pytest.mark.parametrize(
    "labels",
    [
        "sep=,\nOur labels\nlabel\n" + "a\nb\n" * 6,
        "a\nb\n" * 6,
        "kind\n" + "a\nb\n" * 6,
        "a b " * 6,
        "a,b," * 6,
        pd.Series(["a", "b"] * 6).to_csv(),
        "0\n" + "a\nb\n" * 6,
    ],
)
def test_a_label_file_settles_the_orientation(read, tmp_path, labels):
    (tmp_path / "y.txt").write_text(labels)
    data = read(FRAME.set_axis(IDS).T.to_csv(), labels="y.txt")
    np.testing.assert_array_equal(data.points, X)
    assert data.truth.tolist() == ["a", "b"] * 6 and data.ids == IDS


def test_labels_are_matched_by_id(read, tmp_path):
    pd.Series(range(12), IDS, name="label")[::-1].to_csv(tmp_path / "y.csv")
    assert read(FRAME.set_axis(IDS).to_csv(), labels="y.csv").truth.tolist() == [str(i) for i in range(12)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        ("a,b\n", "no numbers"),
        (b"PK\3\4\0\0\0", "truncated or damaged"),
        (PLAIN + "1,2,3,4,5\n", "row 14 has 5 cells"),
    ],
)
def test_files_that_are_not_tables(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_too_many_rows(read, monkeypatch):
    monkeypatch.setattr(rows, "MAX_POINTS", 5)
    with pytest.raises(InputError, match="the limit is 5"):
        read(PLAIN * 30)


@pytest.mark.parametrize("names", [np.arange(12)[::-1] * 7, np.arange(12) + 0.5])
@pytest.mark.parametrize("separator", " ,\t")
def test_a_header_that_is_one_cell_short(read, names, separator):
    data = read(FRAME.set_axis(names).to_csv(sep=separator, index_label=False))
    assert (data.points.tolist(), data.ids) == (X.tolist(), list(map(str, names)))


@pytest.mark.parametrize("ids", [{"name": IDS}, {"gene": IDS}, {"patient_id": list(range(900, 888, -1))}])
def test_ids_in_the_last_column(read, ids):
    data = read(FRAME.assign(**ids).to_csv(index=False))
    assert (data.points.tolist(), data.ids) == (X.tolist(), list(map(str, *ids.values())))


def test_a_feature_that_looks_like_ids_or_labels_is_pointed_out(read):
    ids = np.random.default_rng(0).permutation(12) + 10**6
    first, last = read(FRAME.assign(k=[1, 2] * 6).set_axis(ids).to_csv(header=False)).warnings
    assert "--id-column 1" in first and "--labels 6" in last


@pytest.mark.parametrize("mark", ["", "NA", "?"])
@pytest.mark.parametrize("column", [0, 3])
def test_remedies_for_missing_values(read, mark, column):
    holed = FRAME.set_axis(IDS)
    holed.iloc[:8, column] = np.nan
    text = holed.assign(**{"label": 1} if mark else {}).to_csv(na_rep=mark)
    with pytest.raises(InputError):
        read(text)
    np.testing.assert_array_equal(read(text, missing="drop-points").points, X[8:])
    np.testing.assert_array_equal(read(text, missing="drop-features").points, np.delete(X, column, axis=1))
    filled = prepare(read(text, missing="mean").points, Recipe(missing="mean"), Method("tsc"), 0).points
    np.testing.assert_allclose(filled, holed.fillna(holed.mean()))


def test_a_legacy_code_page_is_warned_of_and_can_be_named(read):
    text = FRAME.set_axis([f"проба {i}" for i in range(12)]).set_axis(list("abcd"), axis=1).to_csv()
    assert "garbled" in read(text.encode("cp1251")).warnings[0]
    for saved, named in (("cp1251", "cp1251"), ("utf-16-le", "utf-16"), ("utf-16-be", "UTF16")):
        data = read(text.encode(saved), encoding=named)
        assert data.ids[0] == "проба 0" and not data.warnings


@pytest.mark.parametrize("widths", [(4, 1), (1, 4), (4, 4), (6, 2, 1)])
def test_frames_joined_side_by_side_keep_their_numbers_as_a_header(read, widths):
    values = np.random.default_rng(1).standard_normal((12, sum(widths))).round(4)
    parts = np.split(values, np.cumsum(widths)[:-1], axis=1)
    data = read(pd.concat(map(pd.DataFrame, parts), axis=1).to_csv(index=False))
    np.testing.assert_array_equal(data.points, values)


@pytest.mark.parametrize("names", [np.geomspace(400, 2500, 11).round(1), np.arange(4000, 3989, -1), np.arange(11) ** 2])
def test_a_first_row_that_alone_is_sorted_may_be_wavelengths(read, names):
    values = np.random.default_rng(2).random((12, 11)).round(4)
    text = pd.DataFrame(values, columns=names).to_csv(index=False)
    with pytest.raises(InputError, match="--header or --no-header"):
        read(text)
    np.testing.assert_array_equal(read(text, header=True).points, values)


@pytest.mark.parametrize(
    "values",
    [
        np.random.default_rng(3).random((12, 11)).cumsum(axis=1).round(4),
        np.arange(72).reshape(12, 6),
        np.vstack([[0, 1, 0, 1, 0, 0], np.random.default_rng(4).integers(0, 2, (11, 6))]),
    ],
    ids=["growth curves", "ramps", "binary"],
)
def test_an_orderly_first_point_is_not_a_header(read, values):
    text = pd.DataFrame(values).to_csv(index=False, header=False)
    np.testing.assert_array_equal(read(text, id_column="none").points, values)


def test_rows_of_units_are_said_to_be_skipped(read):
    header, rest = PLAIN.split("\n", 1)
    data = read(f"{header}\nm,m,kg,kg\n{rest}")
    np.testing.assert_array_equal(data.points, X)
    assert "Skipped 1 row between the header and the data." in data.notes


@pytest.mark.parametrize("end", [0, 30])
def test_labels_beside_pixels_are_noticed_though_the_file_is_sorted(read, end):
    pixels = np.random.default_rng(5).integers(0, 256, (900, 30))
    pixels[:, [0, -1]] = pixels[:, [0, -1]] > 240  # Corners are nearly always dark.
    table = np.insert(pixels, end, np.repeat(np.arange(3), 300), axis=1)
    assert read(pd.DataFrame(pixels).to_csv(index=False, header=False)).warnings == []
    (warning,) = read(pd.DataFrame(table).to_csv(index=False, header=False)).warnings
    assert f"--labels {end + 1}." in warning


KEEL = """@relation flowers
@attribute kind{a, b}
@attribute length real[0.5,7.9]
@attribute 'leaf count' integer [1, 9]
@attribute soil {dry, wet}
@inputs length, leaf count, soil
@outputs kind
@data
a, 0.5, 1, dry
b, 7.9, <null>, dry
a, 2.5, 9, wet
"""


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_keels_dialect_of_arff(read, ending):
    data = read(KEEL.replace("\n", ending), missing="mean")
    np.testing.assert_array_equal(data.points, [[0.5, 1], [7.9, np.nan], [2.5, 9]])
    assert data.truth.tolist() == ["a", "b", "a"]


def test_a_relational_arff_is_not_called_damaged(read):
    with pytest.raises(InputError, match="relational attribute"):
        read("@relation r\n@attribute bag relational\n@attribute x numeric\n@end bag\n@data\n'1\\n2'\n")


@pytest.mark.parametrize(
    "index",
    [np.random.default_rng(6).permutation(50)[:12], np.arange(12) * 0.04, 1.7e9 + np.arange(12), np.arange(12) % 6],
    ids=["shuffled", "seconds", "timestamps", "two runs"],
)
@pytest.mark.parametrize("header", [True, False])
def test_a_first_column_of_ids_or_times_is_not_used_in_silence(read, index, header):
    text = FRAME.set_axis(pd.Index(index, name="t")).to_csv(header=header)
    (warning,) = read(text).warnings
    assert "--id-column 1." in warning
    data = read(text, id_column="1")
    assert data.warnings == []
    np.testing.assert_array_equal(data.points, X)


@pytest.mark.parametrize(
    "names",
    [[7105, 64102, 8813, 57147], pd.MultiIndex.from_product([["left", "right"], [0, 1]])],
    ids=["gene ids", "two levels"],
)
def test_a_first_row_of_whole_numbers_is_not_used_in_silence(read, names):
    text = FRAME.set_axis(names, axis=1).to_csv(index=False)
    (warning,) = read(text).warnings
    advised = int(warning.split("--skip-rows ")[1].split()[0])
    np.testing.assert_array_equal(read(text, skip_rows=advised, header=False).points, X)


@pytest.mark.parametrize("summary", [FRAME.describe(), FRAME.agg(["mean", "std"]), FRAME.agg(["median", "min", "max"])])
def test_statistics_below_the_data_are_not_points(read, summary):
    np.testing.assert_array_equal(read(pd.concat([FRAME.set_axis(IDS), summary]).to_csv()).points, X)


def test_a_last_id_that_is_spelled_like_a_statistic_is_a_point(read):
    assert read(FRAME.set_axis([*IDS[:-1], "Max"]).to_csv()).ids[-1] == "Max"


@pytest.mark.parametrize("index", [True, False])
def test_a_repeated_header_of_numbers_is_not_a_point(read, index):
    frame = pd.DataFrame(X)
    np.testing.assert_array_equal(read(frame[:6].to_csv(index=index) + frame[6:].to_csv(index=index)).points, X)


def test_a_table_in_long_form_is_not_used_in_silence(read):
    (warning,) = read(pd.DataFrame(X).reset_index().melt("index").to_csv(index=False)).warnings
    assert "(row, column, value)" in warning


def test_a_code_for_missing_values_is_not_used_in_silence(read):
    (warning,) = read(FRAME.mask(X > 1, -9999).to_csv(index=False)).warnings
    assert warning.startswith("-9999 is used as a value")
    assert read((1000 * FRAME).clip(lower=-999).to_csv(index=False)).warnings == []


@pytest.mark.parametrize(
    "top",
    [
        "@relation r\n" + "".join(f"@attribute {name} real\n" for name in "abcd") + "@data\n",
        "# name: x\n# type: matrix\n# rows: 12\n# columns: 4\n",
    ],
    ids=["arff", "octave"],
)
def test_a_text_format_can_still_be_read_as_a_plain_table(read, top):
    text = top + FRAME.to_csv(index=False, header=False, sep="," if "@" in top else " ")
    data = read(text, skip_rows=top.count("\n"), header=False, ignore_column=("2",))
    np.testing.assert_array_equal(data.points, X[:, [0, 2, 3]])


def test_an_arff_in_a_legacy_code_page(read):
    content = "@relation r\n@attribute a real\n@attribute b real\n@attribute c {да,нет}\n@data\n1,2,да\n3,4,нет\n"
    assert "garbled" in read(content.encode("cp1251")).warnings[0]
    assert read(content.encode("cp1251"), encoding="cp1251").truth.tolist() == ["да", "нет"]
