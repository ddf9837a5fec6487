"""libsvm's lines of `label index:value ...`. The shape is known only once the sparse values are read."""

import io
import re

import numpy as np

from ssc_cli.datasets.files import Source
from ssc_cli.datasets.text import open_text
from ssc_cli.datasets.variables import NUMBERS, SPARSE, TEXT, Variable

_NOT_ONE_LABEL = re.compile(r"^[ \t]*([^\s#:]*,|\d+:)", re.MULTILINE)


def list_variables(source: Source) -> list[Variable]:
    """In a multi-label file, each combination of labels counts as one class."""
    from sklearn.datasets import load_svmlight_file  # Slow to import.

    with open_text(source.file) as stream:
        text = stream.read().lstrip("\ufeff")
    is_multilabel = _NOT_ONE_LABEL.search(text) is not None
    points, labels = load_svmlight_file(io.BytesIO(text.encode()), multilabel=is_multilabel)
    if is_multilabel:
        labels = np.array(["+".join(f"{label:g}" for label in each) or "none" for each in labels])
    return [
        Variable("X", points.shape, SPARSE, lambda: points, "rows"),
        Variable("y", labels.shape, TEXT if is_multilabel else NUMBERS, lambda: labels),
    ]
