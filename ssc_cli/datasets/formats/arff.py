"""Weka's ARFF, dense or sparse, and KEEL's dialect of it."""

import re
from dataclasses import dataclass

import pandas as pd

from ssc_cli.datasets.dataset import LABEL_NAMES
from ssc_cli.datasets.files import Source, check_size
from ssc_cli.datasets.text import open_text
from ssc_cli.errors import InputError

# A quoted value, a brace, a comment or a bare value. Commas, spaces and tabs all separate them.
_TOKEN = re.compile(r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|[{}]|%.*|[^\s,{}%]+""")
_WEIGHT = re.compile(r"(?<=\S)[\s,]*\{\s*[-+.\deE]+\s*\}\s*(%.*)?$")  # Each point counts once, whatever this says.
_NEEDS_TOKENS = re.compile(r"""['"{%]""")
_NUMERIC = ("numeric", "real", "integer")
_MISSING = ("?", "<null>", "")


@dataclass(frozen=True)
class _Attribute:
    name: str
    is_numeric: bool
    values: list[str]  # of a nominal one

    @property
    def zero(self) -> str:
        """What a sparse row means by leaving it out."""
        return self.values[0] if self.values else "0"


def read_frame(source: Source, encoding: str) -> pd.DataFrame:
    """`attrs["labels"]` names the class: KEEL's output, or by Weka's convention the last attribute."""
    with open_text(source.file, encoding) as stream:
        lines = [line.strip("\ufeff\x1a \t\n") for line in stream]
    start = next((number for number, line in enumerate(lines, 1) if line.lower().startswith("@data")), None)
    if start is None:
        raise ValueError("it has no @data line")
    attributes, output = _read_header(source, lines[: start - 1])
    body = [(number, line) for number, line in enumerate(lines[start:], start + 1) if line[:1] not in ("", "%")]
    check_size(source, (len(body), len(attributes)))
    rows = [_read_row(source, number, line, attributes) for number, line in body]

    names = [each.name for each in attributes]
    frame = pd.DataFrame(rows, columns=names)
    if output in names:
        frame.attrs["labels"] = output
    elif attributes[-1].values and not LABEL_NAMES & {name.lower() for name in names}:
        frame.attrs["labels"] = names[-1]
    return frame


def _tokens(line: str) -> list[str]:
    return [token for token in _TOKEN.findall(line) if not token.startswith("%")]


def _unquoted(token: str) -> str:
    if len(token) > 1 and token[0] == token[-1] and token[0] in "'\"":
        return re.sub(r"\\(['\"\\%])", r"\1", token[1:-1])
    return token


def _read_header(source: Source, lines: list[str]) -> tuple[list[_Attribute], str | None]:
    attributes = []
    output = None
    for line in lines:
        keyword, *rest = _tokens(line) or [""]
        if keyword.lower() in ("@output", "@outputs") and rest:
            output = _unquoted(rest[0])
        if keyword.lower() != "@attribute":
            continue
        name, kind, *more = rest
        if kind.lower() == "relational":
            raise InputError(
                f"{source} has a relational attribute, which is not read. Save it with one number a column."
            )
        values = [_unquoted(token) for token in more if token != "}"] if kind == "{" else []
        attributes.append(_Attribute(_unquoted(name), kind.lower().startswith(_NUMERIC), values))
    return attributes, output


def _read_row(source: Source, number: int, line: str, attributes: list[_Attribute]) -> list[object]:
    cells = _cells(_WEIGHT.sub("", line) if "}" in line else line, attributes)
    if len(cells) != len(attributes):
        raise InputError(f"{source}, row {number} has {len(cells)} values, but there are {len(attributes)} attributes.")
    row: list[object] = []
    for cell, attribute in zip(cells, attributes, strict=True):
        try:
            value = float(cell) if attribute.is_numeric and cell not in _MISSING else cell
        except ValueError:
            raise InputError(f"{source}, row {number}, {attribute.name!r}: {cell[:40]!r} is not a number.") from None
        row.append(None if cell in _MISSING else value)
    return row


def _cells(line: str, attributes: list[_Attribute]) -> list[str]:
    if not _NEEDS_TOKENS.search(line) and line.count(",") == len(attributes) - 1:
        return [cell.strip() for cell in line.split(",")]  # Here a value may hold a space, or be empty.
    tokens = _tokens(line)
    if tokens[:1] != ["{"]:
        return [_unquoted(token) for token in tokens]
    if tokens[-1] != "}":
        raise ValueError("a sparse row is not closed")
    cells = [each.zero for each in attributes]
    for index, value in zip(tokens[1:-1:2], tokens[2:-1:2], strict=True):
        if not index.isdecimal():
            raise ValueError(f"a sparse row has the index {index}")
        cells[int(index)] = _unquoted(value)
    return cells
