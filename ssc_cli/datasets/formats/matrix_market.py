"""Matrix Market."""

import io
from typing import Any

from scipy.io import mminfo, mmread

from ssc_cli.datasets.files import Source, check_size
from ssc_cli.datasets.text import open_text
from ssc_cli.datasets.variables import COMPLEX, NUMBERS, Variable


def list_variables(source: Source) -> list[Variable]:
    with open_text(source.file) as stream:  # SciPy's parser wants plain bytes and a final newline.
        content = stream.read().lstrip("\ufeff \n").encode() + b"\n"
    rows, columns, entries, _, field, _ = mminfo(io.BytesIO(content))

    def read() -> Any:
        check_size(source, [entries])
        return mmread(io.BytesIO(content))

    return [Variable("matrix", (rows, columns), COMPLEX if field == "complex" else NUMBERS, read)]
