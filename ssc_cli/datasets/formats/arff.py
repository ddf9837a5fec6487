"""Weka's ARFF, dense or sparse, and KEEL's dialect of it."""

import re

import arff
import pandas as pd

from ssc_cli.datasets.dataset import LABEL_NAMES
from ssc_cli.datasets.files import Source, check_size
from ssc_cli.datasets.text import open_text
from ssc_cli.errors import InputError

# The library would cut an "integer" 1.5 down to 1, where Weka keeps it, and it has no dates or ranges.
_ATTRIBUTE = re.compile(r"""(?im)^(@attribute (?:'[^'\n]*'|"[^"\n]*"|[^\s{]+))[ \t]*(\w*)(.*)$""")
_TYPES = {"integer": "numeric", "real": "numeric", "numeric": "numeric", "date": "string"}
_ROLES = re.compile(r"(?im)^[ \t]*@(input|output)s?[ \t]+(.*)$")


def _plain_attribute(match: re.Match[str]) -> str:
    return f"{match[1]} {_TYPES.get(match[2].lower(), match[2] + match[3])}"


def read_frame(source: Source, encoding: str) -> pd.DataFrame:
    """`attrs["labels"]` names the class: KEEL's output, or by Weka's convention the last attribute."""
    with open_text(source.file, encoding) as stream:
        text = re.sub(r"(?im)^[ \t]*(@relation|@attribute)\s+", r"\1 ", stream.read().lstrip("\ufeff"))
    if any(kind.lower() == "relational" for _, kind, _ in _ATTRIBUTE.findall(text)):
        raise InputError(f"{source} has a relational attribute, which is not read. Save it with one number a column.")
    outputs = [name.strip() for role, name in _ROLES.findall(text) if role.lower() == "output"]
    text = _ATTRIBUTE.sub(_plain_attribute, _ROLES.sub("", text)).replace("<null>", "?")
    content = arff.loads(text, return_type=arff.DENSE_GEN)
    names = [name for name, _ in content["attributes"]]
    check_size(source, (max(text.count("\n") - len(names), 0), len(names)))
    frame = pd.DataFrame(content["data"], columns=names)
    if outputs and outputs[0] in names:
        frame.attrs["labels"] = outputs[0]
    elif isinstance(content["attributes"][-1][1], list) and not LABEL_NAMES & {name.lower() for name in names}:
        frame.attrs["labels"] = names[-1]
    return frame
