"""Octave's text format: each variable's values follow comment lines that give its name, type and shape."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from scipy import sparse

from ssc_cli.datasets.files import MAX_VARIABLES, Source, too_many_variables
from ssc_cli.datasets.text import open_text
from ssc_cli.datasets.variables import NUMBERS, SPARSE, TEXT, Variable

_KEY = re.compile(r"[#%] (name|type|rows|columns|ndims|length|elements|nnz): *(.*?)\s*")
_REAL = re.compile(r"(global )?((float |bool |u?int\d+ )?(matrix|scalar)|bool)")


@dataclass
class _Section:
    keys: dict[str, str] = field(default_factory=dict)
    lines: range = range(0)  # of its values
    dims: tuple[int, ...] | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        return self.dims or tuple(int(self.keys[key]) for key in ("rows", "columns", "elements") if key in self.keys)


def list_variables(source: Source) -> list[Variable]:
    sections = iter(_sections(source))
    return [found for section in sections for found in _walk(source, section.keys["name"], section, sections)]


def _sections(source: Source) -> list[_Section]:
    sections: list[_Section] = []
    with open_text(source.file) as stream:
        for number, line in enumerate(stream):
            match = _KEY.fullmatch(line.lstrip("\ufeff"))
            if match:
                key, value = match.groups()
                if key == "name":
                    sections.append(_Section())
                sections[-1].keys[key] = value
                if len(sections) > 10 * MAX_VARIABLES:
                    raise too_many_variables(source)
            elif sections and line.strip():
                last = sections[-1]
                if "ndims" in last.keys and last.dims is None:
                    last.dims = tuple(map(int, line.split()))
                else:
                    last.lines = range(last.lines.start or number, number + 1)
    return sections


def _walk(source: Source, name: str, section: _Section, rest: Iterator[_Section]) -> list[Variable]:
    kind = section.keys["type"]
    shape = section.shape
    if kind.endswith("struct"):
        fields = islice(rest, int(section.keys["length"]))
        return [found for each in fields for found in _walk(source, f"{name}.{each.keys['name']}", each, rest)]
    if kind == "cell":
        return _walk_cell(source, name, math.prod(shape), rest)
    if kind.endswith("string"):
        return [Variable(name, shape, TEXT, partial(_lines, source, section.lines))]
    if kind in ("sparse matrix", "sparse bool matrix"):
        return [Variable(name, shape, SPARSE, partial(_sparse, source, section))]
    what = NUMBERS if _REAL.fullmatch(kind) else f"an Octave {kind}"
    return [Variable(name, shape, what, partial(_numbers, source, section))]


def _walk_cell(source: Source, name: str, count: int, rest: Iterator[_Section]) -> list[Variable]:
    """Its members, or the cell as one list if each member is a single word."""
    members = []
    for number, section in enumerate(islice(rest, count), 1):
        members += _walk(source, f"{name}{{{number}}}", section, rest)
    if len(members) < 2 or not all(each.kind == TEXT and each.size == 1 for each in members):
        return members
    spans = [each.read.args[1] for each in members if isinstance(each.read, partial)]
    lines = range(spans[0].start, spans[-1].stop)
    return [Variable(name, (len(members),), TEXT, partial(_lines, source, lines))]


def _lines(source: Source, span: range) -> list[str]:
    with open_text(source.file) as stream:
        lines = islice(stream, span.start, span.stop)
        return [line.strip() for line in lines if line.strip() and not _KEY.fullmatch(line)]


def _numbers(source: Source, section: _Section) -> Any:
    values = np.loadtxt([line.replace("NA", "nan") for line in _lines(source, section.lines)], ndmin=2)
    return values.reshape(section.dims, order="F") if section.dims else values


def _sparse(source: Source, section: _Section) -> Any:
    rows, columns, values = np.loadtxt(_lines(source, section.lines), ndmin=2).T
    return sparse.coo_matrix((values, (rows.astype(int) - 1, columns.astype(int) - 1)), section.shape)
