"""The variables in a file of arrays, by name. Only those that are asked for are loaded."""

import re
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ssc_cli.datasets.files import Source, damage_reported
from ssc_cli.datasets.formats import envi, idx, libsvm, matlab, matrix_market, numpy_files, octave, tiff, word2vec
from ssc_cli.datasets.text import decode
from ssc_cli.datasets.variables import TEXT, Variable, listing
from ssc_cli.errors import InputError, suggestion


def _is_matlab_7_3(source: Source) -> bool:
    """Some versions of Python have no h5py yet, so it is imported only for a file that needs it."""
    if source.format != "hdf5":
        return False
    if not find_spec("h5py"):
        raise InputError(f"{source} is an HDF5 file, which needs h5py: pip install h5py")
    from ssc_cli.datasets.formats import matlab_hdf5

    return matlab_hdf5.is_matlab(source)


def _list_hdf5(source: Source) -> list[Variable]:
    is_matlab = _is_matlab_7_3(source)
    from ssc_cli.datasets.formats import hdf5, matlab_hdf5

    return (matlab_hdf5 if is_matlab else hdf5).list_variables(source)


LISTERS = {
    "npy": numpy_files.list_npy,
    "npz": numpy_files.list_npz,
    "matlab": matlab.list_variables,
    "matlab-4": matlab.list_version_4,
    "hdf5": _list_hdf5,
    "octave": octave.list_variables,
    "matrix-market": matrix_market.list_variables,
    "libsvm": libsvm.list_variables,
    "idx": idx.list_variables,
    "word2vec": word2vec.list_variables,
    "geotiff": tiff.list_variables,
    "envi": envi.list_variables,
}
_PEEK_UP_TO = 2 * 10**7  # values loaded, in all, to see whether variables are labels


class Catalogue:
    def __init__(self, source: Source) -> None:
        self.source = source
        self._loaded: dict[str, NDArray[Any]] = {}
        with damage_reported(source):
            is_7_3 = _is_matlab_7_3(source)
            self.variables = LISTERS[source.format](source)
        self.by_name = {each.name: each for each in self.variables}
        self.column_major = is_7_3 or source.format in ("matlab", "matlab-4", "octave")

    def find(self, name: str, flag: str) -> Variable:
        """By its full name, with either separator, or by its last part if that is enough."""
        if name in self.by_name:
            return self.by_name[name]
        wanted = name.strip("/").replace("/", ".")
        dotted = [(each, each.name.replace("/", ".")) for each in self.variables]
        matches = [each for each, own in dotted if own == wanted]
        if not matches:
            matches = [each for each, own in dotted if own.endswith(f".{wanted}")]
        if len(matches) == 1:
            return matches[0]
        if not matches:  # It may name a struct, a cell or a group.
            matches = [each for each, own in dotted if re.match(re.escape(wanted) + r"[.{(]", own)]
        if matches:
            raise InputError(f"{flag} {name}: choose among {listing(matches)}.")
        problem = f"{self.source} has no such variable"
        if flag == "--labels":
            problem = f"no such file, and {problem}"
        raise InputError(f"{flag} {name}: {problem}. {suggestion(name, self.by_name)}")

    def load(self, variable: Variable) -> NDArray[Any]:
        """Without its axes of length 1. It is kept, so this is for small variables."""
        if variable.name not in self._loaded:
            self._loaded[variable.name] = variable.load(self.source).reshape(variable.axes or -1)
        return self._loaded[variable.name]

    def could_be_labels(self, variable: Variable) -> bool:
        """Whether it holds words or whole numbers."""
        loaded = sum(values.size for values in self._loaded.values())
        if variable.name not in self._loaded and loaded + variable.size > _PEEK_UP_TO:
            return False
        values = self.load(variable)
        if values.dtype.kind != "f":
            return True
        return bool(np.all((values == np.round(values)) | np.isnan(values)))

    def ids_of(self, count: int, labels: Variable | None = None) -> list[str] | None:
        """The first list of `count` distinct words, or of numbers under a name such as `id`."""
        for each in self.variables:
            if not each.is_usable or each is labels or each.axes != (count,):
                continue
            if each.kind == TEXT or each.words & {"id", "ids"}:
                ids = [decode(name).strip() for name in self.load(each).tolist()]
                if len(set(ids)) == count:
                    return ids
        return None
