"""The labelled sets that a path names: one file, one folder of images, or a folder of files."""

import re
from collections import Counter
from pathlib import Path

from ssc_cli.datasets.folders import files_under

_DATA_FILE = re.compile(
    r"(?i)(?!readme|licen[cs]e|copying|notes?\.)(.+?)"
    r"\.(mat|np[yz]|h5|hdf5?|h5ad|csv|tsv|txt|data?|xlsx|arff|mtx|svm|libsvm|parquet|pt|pkl|rds|rdata|xls)(\.(gz|bz2|xz|zip))?"
)


def set_name(path: Path) -> str:
    """The file's name without the endings of its format, or the folder's name."""
    name = path.resolve().name if path.name == ".." else path.absolute().name
    match = _DATA_FILE.fullmatch(name)
    return match[1] if match and not path.is_dir() else name


def data_files(folder: Path, label_file: Path | None) -> tuple[dict[str, Path], list[Path]]:
    """The folder's data files at any depth, by name, and the other files."""
    found = [path for path in files_under(folder) if not (label_file and path.resolve() == label_file.resolve())]
    data = [path for path in found if _DATA_FILE.fullmatch(path.name)]
    uses = Counter(map(set_name, data))
    named = {}
    for path in data:
        is_unique = uses[set_name(path)] == 1
        named[set_name(path) if is_unique else path.relative_to(folder).as_posix()] = path
    return named, sorted(set(found) - set(data))
