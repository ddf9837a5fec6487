"""Labelled matrices saved as other programs save them. Each writer returns the reading options that the file needs."""

import re
import struct
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import tifffile
from helpers import h5py
from PIL import Image
from scipy import io, sparse
from sklearn.datasets import dump_svmlight_file

from ssc_cli.datasets.options import ReadOptions
from ssc_cli.datasets.reader import read_dataset


def read(name, **options):
    return read_dataset(Path(name), ReadOptions(**options))


def cell(*members):
    array = np.empty((1, len(members)), object)
    for index, member in enumerate(members):
        array[0, index] = member
    return array


def save_mat73(name, variables):
    def put(group, key, value):
        if isinstance(value, dict):
            item, kind = group.create_group(key), "struct"
            for field, member in value.items():
                put(item, field, member)
        elif isinstance(value, str):
            item, kind = (
                group.create_dataset(key, data=np.frombuffer(value.encode("utf-16-le"), "<u2")[:, None]),
                "char",
            )
        elif np.asarray(value).dtype == object:
            store = group.file.require_group("#refs#")
            references = [[put(store, f"{key}{index}", member).ref] for index, member in enumerate(value.flat)]
            item, kind = group.create_dataset(key, data=references, dtype=h5py.ref_dtype), "cell"
        else:
            item, kind = group.create_dataset(key, data=np.atleast_2d(value).T), "double"
        item.attrs["MATLAB_class"] = np.bytes_(kind)
        return item

    with h5py.File(name, "w", userblock_size=512) as file:
        for key, value in variables.items():
            put(file, key, value)
    with Path(name).open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


def octave_text(name, value):
    if isinstance(value, dict):
        fields = "".join(octave_text(*field) for field in value.items())
        return f"# name: {name}\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: {len(value)}\n{fields}\n\n"
    if isinstance(value, str):
        return f"# name: {name}\n# type: sq_string\n# elements: 1\n# length: {len(value)}\n{value}\n\n\n"
    value = np.atleast_2d(value)
    head = f"# rows: {len(value)}\n# columns: {value.shape[1]}\n"
    if value.dtype == object:
        return f"# name: {name}\n# type: cell\n{head}" + "".join(
            octave_text("<cell-element>", each) for each in value.flat
        )
    if value.ndim > 2:
        head, value = f"# ndims: {value.ndim}\n {' '.join(map(str, value.shape))}\n", value.ravel("F")[:, None]
    rows = "".join(f" {' '.join(map(repr, row))}\n" for row in value.tolist())
    return f"# name: {name}\n# type: matrix\n{head}{rows}\n\n"


def save_octave(name, variables):
    Path(name).write_text("# Created by Octave 9.2.0\n" + "".join(octave_text(*each) for each in variables.items()))


def save_hdf5(name, variables):
    with h5py.File(name, "w") as file:
        file.update(variables)


def save_npz(name, variables):
    with Path(name).open("wb") as file:
        np.savez_compressed(file, **variables)


def save_idx(name, array):
    Path(name).write_bytes(
        struct.pack(f">4B{array.ndim}I", 0, 0, 0x0E, array.ndim, *array.shape) + array.astype(">f8").tobytes()
    )


MATLAB_SAVERS = {
    "mat": lambda name, found: io.savemat(name, found, appendmat=False),
    "mat, compressed": lambda name, found: io.savemat(name, found, appendmat=False, do_compression=True),
    "mat 7.3": save_mat73,
    "octave": save_octave,
}
SAVERS = MATLAB_SAVERS | {"npz": save_npz, "hdf5": save_hdf5}


def _frame(X, y):
    ids = [f"p{index}" for index in range(len(X))]
    return pd.DataFrame(X, ids).add_prefix("f").assign(label=y)


def _named(saver, arrange, **options):
    def write(name, X, y):
        saver(name, arrange(X, y))
        return options

    return write


def _with_label_file(save):
    def write(name, X, y):
        save(name, X)
        np.savetxt("truth.txt", y, "%d")
        return {"labels": "truth.txt"}

    return write


def _into_stream(save):
    def write(name, X):
        with Path(name).open("wb") as file:
            save(file, X)

    return write


def _anndata(name, X, y):
    with h5py.File(name, "w") as file:
        matrix, (names, codes) = sparse.csr_matrix(X), np.unique(y.astype(str), return_inverse=True)
        file.update({f"X/{part}": getattr(matrix, part) for part in ("data", "indices", "indptr")})
        file["X"].attrs.update({"encoding-type": "csr_matrix", "shape": X.shape})
        file["obs/barcode"] = _frame(X, y).index.tolist()
        file["obs"].attrs["_index"] = "barcode"
        file["obs/cell_type/categories"], file["obs/cell_type/codes"] = names.tolist(), codes
        file["obsm/X_pca"] = X[:, :2] + 0.5
    return {"labels": "cell_type"}


def _arff(name, X, y):
    head = "".join(f"@ATTRIBUTE\t'feature {j}'  {('INTEGER', 'real')[j % 2]}\n" for j in range(X.shape[1]))
    kinds, rows = ",".join(map(str, np.unique(y))), _frame(X, y).to_csv(header=False)
    Path(name).write_text(
        f"% made\n@relation r\n@attribute name string\n{head}@attribute kind {{{kinds}}}\n@data\n{rows}"
    )


def _xlsx(name, X, y):
    with Path(name).open("wb") as file, pd.ExcelWriter(file, engine="openpyxl") as book:
        pd.DataFrame(["About this file"]).to_excel(book, sheet_name="notes", index=False, header=False)
        _frame(X, y).to_excel(book, sheet_name="data", startrow=2)


def _labels_by_id(name, X, y):
    _frame(X, y).drop(columns="label").T.to_csv(name, sep="\t")
    _frame(X, y)["label"].iloc[::-1].rename("kind").to_csv("truth.csv", sep=";")
    return {"labels": "truth.csv"}


def _tiff(file, X):
    first, *rest = (Image.fromarray(np.float32(row[None])) for row in X)
    first.save(file, "TIFF", save_all=True, append_images=rest)


def _word2vec(name, X, y):
    words = ['"', "#", "id", "Total", "1", "café au lait", *(f'"w{index}' for index in range(len(X) - 6))]
    lines = (f"{word} {' '.join(map(str, row))} \n" for word, row in zip(words, X, strict=True))
    Path(name).write_text(f"{len(X)} {X.shape[1]}\n{''.join(lines)}", encoding="utf-8")
    np.savetxt("truth.txt", y, "%d")
    return {"labels": "truth.txt"}


def _vectors(show):
    def write(name, X, y):
        pd.DataFrame({"text": _frame(X, y).index + ", at length", "vector": [*map(show, X)], "label": y}).to_csv(name)

    return write


def _geotiff(**options):
    def write(name, X):
        cube = np.float32(X.reshape(2, -1, X.shape[1]))
        stored = cube.transpose(2, 0, 1) if options["planarconfig"] == "separate" else cube
        tifffile.imwrite(name, stored, photometric="minisblack", **options)

    return _with_label_file(write)


def save_envi(name, X, interleave="bil", dtype=">f8", more=""):
    cube = X.reshape(2, -1, X.shape[1])
    order = {"bsq": (2, 0, 1), "bil": (0, 2, 1), "bip": (0, 1, 2)}[interleave]
    Path(name).write_bytes(b"seven b" + cube.transpose(order).astype(dtype).tobytes())
    type_code = {"i2": 2, "f4": 4, "f8": 5}[dtype[1:]]
    Path(f"{name}.hdr").write_text(
        f"ENVI\r\ndescription = {{\r\n  bands = 1 }}\r\nSamples = {cube.shape[1]}\r\nlines   = 2\r\n"
        f"bands = {X.shape[1]}\r\nheader offset = 7\r\ndata type = {type_code}\r\n"
        f"interleave = {interleave.upper()}\r\nbyte order = {int(dtype[0] == '>')}\r\n{more}"
    )


def _cell_ranger_2(name, X, y):
    with h5py.File(name, "w") as file:
        matrix = sparse.csc_matrix(X.T)
        file.update({f"GRCh38/{part}": getattr(matrix, part) for part in ("data", "indices", "indptr", "shape")})
        file["GRCh38/barcodes"] = _frame(X, y).index.tolist()
        file["GRCh38/genes"] = [f"g{index}" for index in range(X.shape[1])]
    _frame(X, y)["label"].iloc[::-1].to_csv("truth.csv")
    return {"labels": "truth.csv"}


def _loom(name, X, y):
    with h5py.File(name, "w") as file:
        file.update({"matrix": X.T, "layers/spliced": X.T + 1, "col_attrs/Clusters": y})
        file["col_attrs/CellID"] = _frame(X, y).index.tolist()
        file["row_attrs/Gene"] = [f"g{index}" for index in range(X.shape[1])]
    return {"labels": "Clusters"}


def _netcdf(name, X, y):
    with h5py.File(name, "w") as file:
        file.update({"field": np.int16(64 * (X - 2)), "label": y})
        file["field"].attrs.update({"scale_factor": [1 / 64], "add_offset": [2.0], "_FillValue": np.int16([-32767])})


def _fortran_market(name, X):
    entries = (f" {i + 1} {j + 1:.1e} {value:+.8e}\n".replace("e", "D") for (i, j), value in np.ndenumerate(X))
    head = f"%%MatrixMarket matrix coordinate integer general\n% made\n{len(X)} {X.shape[1]} {X.size}\n"
    Path(name).write_text(head + "".join(entries))


def _weka(sparse_rows):
    def row(values, label):
        if sparse_rows:
            cells = [f"{place} {value}" for place, value in enumerate([*values, label]) if value != 0]
            return f"{{{', '.join(cells)}}}, {{0.5}} % weighed\n"
        return "\t".join(map(str, values)) + f" ,'{label}', {{2}} % it's seen\n"

    def write(name, X, y):
        head = "".join(f"@attribute f{j} real % a comment\n" for j in range(X.shape[1]))
        rows = "".join(map(row, X, y))
        Path(name).write_text(f"@relation r\n{head}@attribute kind{{0, 1,'2'}}\n@DATA\n% rows\n{rows}")

    return write


def _strict_xlsx(name, X, y):
    _xlsx("usual.xlsx", X, y)
    with zipfile.ZipFile("usual.xlsx") as usual, zipfile.ZipFile(name, "w") as strict:
        for member in usual.namelist():
            pattern = rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006"
            strict.writestr(member, re.sub(pattern, rb"purl.oclc.org/ooxml/\1", usual.read(member)))


def _one_hot(y):
    return (y[:, None] == np.arange(y.max() + 1)).astype(float)


_LAYOUTS = {
    "rows": lambda X, y: {"X": X, "y": y},
    "columns": lambda X, y: {"data": X.T, "labels": y[:, None]},
    "one-hot": lambda X, y: {"A": X, "T": _one_hot(y)},
    "stack": lambda X, y: {"x_train": X.reshape(len(X), 2, -1), "y_train": y},
    "stack, points last": lambda X, y: {"images": X.T.reshape(2, -1, len(X)), "gnd": y},
    "cube": lambda X, y: {"scene": X.reshape(2, -1, X.shape[1]), "scene_gt": y.reshape(2, -1)},
    "cube, bands first": lambda X, y: {"scene": X.T.reshape(X.shape[1], 2, -1), "map": y.reshape(2, -1)},
}
_NESTED = {
    "struct": lambda X, y: {"obj": {"X": X.T, "cids": y, "about": "faces"}},
    "cell": lambda X, y: {"data": cell(X), "truelabel": cell(*map(str, y))},
}
WRITERS = {
    **{
        f"{kind}: {layout}": _named(saver, arrange)
        for kind, saver in SAVERS.items()
        for layout, arrange in _LAYOUTS.items()
    },
    **{
        f"{kind}: {layout}": _named(saver, arrange)
        for kind, saver in MATLAB_SAVERS.items()
        for layout, arrange in _NESTED.items()
    },
    "hdf5: groups": _named(
        save_hdf5,
        lambda X, y: {"train/data": X + 1, "train/target": y[::-1], "test/data": X, "test/target": y},
        variable="/test/data",
    ),
    "anndata": _anndata,
    "arff": _arff,
    "xlsx": _xlsx,
    "libsvm": lambda name, X, y: dump_svmlight_file(X, y, name, zero_based=False),
    "parquet": lambda name, X, y: _frame(X, y).to_parquet(name),
    "csv": lambda name, X, y: _frame(X, y).to_csv(name),
    "csv, points in columns": lambda name, X, y: _frame(X, y.astype(str)).T.to_csv(name),
    "csv, labels by id": _labels_by_id,
    "R": lambda name, X, y: _frame(X, y).set_axis(np.arange(len(X))[::-1] * 3).to_csv(name, sep=" ", index_label=False),
    "save -ascii": _with_label_file(lambda name, X: np.savetxt(name, X, "%16.8e")),
    "npy": _with_label_file(_into_stream(np.save)),
    "sparse npz": _with_label_file(_into_stream(lambda file, X: sparse.save_npz(file, sparse.csr_matrix(X)))),
    "matrix market": _with_label_file(_into_stream(lambda file, X: io.mmwrite(file, sparse.coo_matrix(X)))),
    "idx": _with_label_file(save_idx),
    "tiff": _with_label_file(_tiff),
    "word2vec": _word2vec,
    "csv, lists": _vectors(lambda row: row.tolist()),
    "csv, lists of NumPy's numbers": _vectors(list),
    "csv, printed arrays": _vectors(lambda row: np.array2string(row, max_line_width=30)),
    "geotiff, by pixel": _geotiff(planarconfig="contig"),
    "geotiff, by band": _geotiff(planarconfig="separate", compression="zlib", byteorder=">"),
    "envi": _with_label_file(save_envi),
    "cell ranger": _cell_ranger_2,
    "loom": _loom,
    "netcdf": _netcdf,
    "matrix market, Fortran": _with_label_file(_fortran_market),
    "matrix market, array": _with_label_file(_into_stream(io.mmwrite)),
    "arff, tabs and weights": _weka(sparse_rows=False),
    "arff, sparse": _weka(sparse_rows=True),
    "xlsx, strict": _strict_xlsx,
}
