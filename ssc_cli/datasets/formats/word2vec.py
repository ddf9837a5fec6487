"""The text format of word2vec, fastText and node2vec: a line `N d`, and then a name and d numbers on each line."""

import re

import numpy as np

from ssc_cli.core.arrays import Floats
from ssc_cli.datasets.files import Source, check_size
from ssc_cli.datasets.text import detect_encoding, open_text
from ssc_cli.datasets.variables import NUMBERS, Variable
from ssc_cli.errors import InputError

_GAP = re.compile(r"[ \t]+")  # A name may hold any other kind of space.
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def looks_like(text: str) -> bool:
    counts, _, rest = text.partition("\n")
    match = re.fullmatch(r"\d+[ \t]+(\d{1,6})\s*", counts)
    if match is None or int(match[1]) < 2:
        return False
    _, *values = _GAP.split(rest.partition("\n")[0].strip(" \t"))
    return len(values) == int(match[1]) and all(map(_NUMBER.fullmatch, values))


def list_variables(source: Source) -> list[Variable]:
    """The count of lines is not trusted, since people cut these files short with `head`."""
    names = []
    rows: list[Floats] = []
    with open_text(source.file, detect_encoding(source.file, source.encoding)) as stream:
        lines = ((number, line.strip("\ufeff\x1a \t\n")) for number, line in enumerate(stream, 1))
        filled = ((number, _GAP.split(line)) for number, line in lines if line)
        _, (_, declared) = next(filled)
        dimension = int(declared)
        for number, cells in filled:
            check_size(source, (len(rows), dimension))
            names.append(" ".join(cells[:-dimension]))
            rows.append(_numbers(source, number, cells, dimension))
    points = np.array(rows)
    return [Variable("vectors", points.shape, NUMBERS, lambda: points, "rows", lambda: names)]


def _numbers(source: Source, line: int, cells: list[str], dimension: int) -> Floats:
    name = cells[:-dimension]
    has_extra_number = len(name) > 1 and _NUMBER.fullmatch(name[-1])
    try:
        if name and not has_extra_number:
            return np.array(cells[-dimension:], float)
    except ValueError:
        pass
    raise InputError(f"{source}, row {line} is not a name and {dimension} numbers, as its first line promises.")
