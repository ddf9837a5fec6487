"""Tables for a manuscript. Each is a bare tabular, which needs no package."""

import re
import unicodedata
from collections.abc import Iterable

import pandas as pd

from ssc_cli.results.axes import AXES

_GREEK = {
    letter: rf"$\{unicodedata.name(letter).split()[-1].lower().replace('lamda', 'lambda')}$"
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
_ESCAPES = str.maketrans(
    {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "ℓ": r"$\ell$",
        "±": r"$\pm$",
        "−": "$-$",
        **_GREEK,
        **{mark: f"\\{mark}" for mark in "&%$#_{}"},
    }
)
_VARIABLES = {axis.symbol for axis in AXES.values() if re.fullmatch(r"[a-zA-Z](_\w)?", axis.symbol)}


def tabular(title: str, frame: pd.DataFrame, keys: int) -> str:
    """The first `keys` columns name the rows."""
    headings = [f"${name}$" if place < keys and name in _VARIABLES else _text(name) for place, name in enumerate(frame)]
    body = [_line(map(_text, row)) for row in frame.itertuples(index=False)]
    columns = "@{}" + "l" * keys + "r" * (frame.shape[1] - keys) + "@{}"
    opening = [
        f"% {' '.join(title.split())}",
        rf"\begin{{tabular}}{{{columns}}}",
        r"\hline",
        _line(headings),
        r"\hline",
    ]
    return "\n".join([*opening, *body, r"\hline", r"\end{tabular}", ""])


def _text(cell: object) -> str:
    return re.sub("-(?=-)", "-{}", " ".join(str(cell).split()).translate(_ESCAPES))  # Two hyphens would be a dash.


def _line(cells: Iterable[str]) -> str:
    # After the \\ that ends the line above, a bracket or a star would be read as its option.
    return re.sub(r"^[\[*]", r"{}\g<0>", " & ".join(cells)) + r" \\"
