"""Weka's ARFF, dense or sparse."""

import re

import arff
import pandas as pd

from ssc_cli.datasets.dataset import LABEL_NAMES
from ssc_cli.datasets.files import Source, check_size
from ssc_cli.datasets.text import open_text

# The library would cut an "integer" 1.5 down to 1, where Weka keeps it, and it has no dates.
_TYPE = re.compile(r"""(?im)^[ \t]*(@attribute\s+(?:'[^'\n]*'|"[^"\n]*"|\S+)\s+)(integer|date)\b.*$""")


def read_frame(source: Source) -> pd.DataFrame:
    """`attrs["labels"]` names the last attribute if it is the class, as it is by Weka's convention."""
    with open_text(source.file) as stream:
        text = re.sub(r"(?im)^[ \t]*(@relation|@attribute)\s+", r"\1 ", stream.read().lstrip("\ufeff"))
    text = _TYPE.sub(lambda match: match[1] + ("string" if match[2].lower() == "date" else "numeric"), text)
    content = arff.loads(text, return_type=arff.DENSE_GEN)
    names = [name for name, _ in content["attributes"]]
    check_size(source, (max(text.count("\n") - len(names), 0), len(names)))
    frame = pd.DataFrame(content["data"], columns=names)
    if isinstance(content["attributes"][-1][1], list) and not LABEL_NAMES & {name.lower() for name in names}:
        frame.attrs["labels"] = names[-1]
    return frame
