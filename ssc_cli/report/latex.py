"""Tables for a manuscript. Each is a bare tabular, which needs no package."""

import re
import unicodedata
from collections.abc import Iterable

import pandas as pd

from ssc_cli.results.axes import AXES

RULE = r"\hline"
_GREEK = {
    letter: rf"$\{unicodedata.name(letter).split()[-1].lower().replace('lamda', 'lambda')}$"
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
_GREEK |= {letter.upper(): _GREEK[letter].title() for letter in "γδθλξπσυφψω"}
_GREEK |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))  # TeX has no commands for these.
_LETTERS = {"ß": "ss", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "ı": "i"}
_MARKS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_ACCENTS = dict(zip(_MARKS, "`'^~=u.\"rHvc", strict=True))
_SCRIPTS = {"<sub>": "_", "<super>": "^"}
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
        "†": r"$\dagger$",
        "–": "-",
        **_GREEK,
        **{letter: rf"{{\{command}}}" for letter, command in _LETTERS.items()},
        **{mark: f"\\{mark}" for mark in "&%$#_{}"},
    }
)
_VARIABLES = {axis.symbol for axis in AXES.values() if re.fullmatch(r"[a-zA-Z](_\w)?", axis.symbol)}


def tabular(title: str, frame: pd.DataFrame, keys: int) -> str:
    """The first `keys` columns name the rows."""
    headings = [f"${name}$" if place < keys and name in _VARIABLES else text(name) for place, name in enumerate(frame)]
    body = [line(map(text, row)) for row in frame.itertuples(index=False)]
    return environment(title, "l" * keys + "r" * (frame.shape[1] - keys), [line(headings), RULE, *body, RULE])


def environment(title: str, columns: str, lines: list[str]) -> str:
    opening = [f"% {' '.join(title.split())}", rf"\begin{{tabular}}{{@{{}}{columns}@{{}}}}", RULE]
    return "\n".join([*opening, *lines, r"\end{tabular}", ""])


def text(cell: object) -> str:
    escaped = "".join(map(_in_ascii, " ".join(str(cell).split())))
    return re.sub("-(?=-)", "-{}", escaped)  # Two hyphens would be a dash.


def _in_ascii(character: str) -> str:
    """What pdflatex can set. A Unicode engine gets any other character itself, and pdflatex its number."""
    if character.isascii() or ord(character) in _ESCAPES:
        return character.translate(_ESCAPES)
    base, *marks = list(unicodedata.normalize("NFD", character))
    if len(marks) == 1 and marks[0] in _ACCENTS and base.isascii():
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    plainer = unicodedata.normalize("NFKC", character)
    if plainer != character:
        inner = "".join(map(_in_ascii, plainer))
        script = _SCRIPTS.get(unicodedata.decomposition(character).partition(" ")[0])
        return rf"${{}}{script}{{\mbox{{\scriptsize {inner}}}}}$" if script else inner
    number = f"{ord(character):04X}"
    return rf'\ifdefined\Umathcode\char"{number}\else(U+{number})\fi{{}}'


def line(cells: Iterable[str]) -> str:
    # After the \\ that ends the line above, a bracket or a star would be read as its option.
    return re.sub(r"^[\[*]", r"{}\g<0>", " & ".join(cells)) + r" \\"
