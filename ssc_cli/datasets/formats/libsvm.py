"""libsvm's lines of `label index:value ...`. The shape is known only once the sparse values are read."""

import io

from ssc_cli.datasets.files import Source
from ssc_cli.datasets.text import open_text
from ssc_cli.datasets.variables import NUMBERS, SPARSE, Variable


def list_variables(source: Source) -> list[Variable]:
    from sklearn.datasets import load_svmlight_file  # Slow to import.

    with open_text(source.file) as stream:
        points, labels = load_svmlight_file(io.BytesIO(stream.read().lstrip("\ufeff").encode()))
    return [Variable("X", points.shape, SPARSE, lambda: points), Variable("y", labels.shape, NUMBERS, lambda: labels)]
