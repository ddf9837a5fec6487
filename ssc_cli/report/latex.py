"""Tables for a manuscript. Each is a bare tabular, which needs no package."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable
from itertools import zip_longest

import pandas as pd

from ssc_cli.report.score_tables import Entry, ScoreTable
from ssc_cli.results.axes import AXES, MATH

RULE = r"\hline"
_MOST_COLUMNS = 4
_LETTERS_A_KEY, _LETTERS_A_SCORE = 8, 20  # of small type
_BOLD = "Bold is the best, or within a paired 95% confidence interval of it."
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
        "†": r"$^\dagger$",
        "–": "-",
        **_GREEK,
        **{letter: rf"{{\{command}}}" for letter, command in _LETTERS.items()},
        **{mark: f"\\{mark}" for mark in "&%$#_{}"},
    }
)
_VARIABLES = {axis.symbol for axis in AXES.values() if re.fullmatch(r"[a-zA-Z](_\w)?", axis.symbol)}


def tabular(table: ScoreTable) -> str:
    """Where settings stand under the scores, a cell is wide. So many methods take the rows, in blocks that fit."""
    cases, entries = table.cases, table.entries
    has_settings = any(entry.settings for entry in entries.to_numpy().flat)
    if has_settings and entries.shape[1] > _MOST_COLUMNS:
        names = [", ".join(f"{key} = {value}" for key, value in row.items() if value) for _, row in cases.iterrows()]
        cases, entries = pd.DataFrame({"": entries.columns}), entries.T.set_axis(names, axis=1)
    width = min(entries.shape[1], _MOST_COLUMNS) if has_settings else entries.shape[1]
    headings = [f"${name}$" if name in _VARIABLES else text(name) for name in cases]
    lines = []
    for start in range(0, entries.shape[1], width):
        block = entries.iloc[:, start : start + width]
        lines += [line([*headings, *map(text, block)]), RULE]
        for case, row in zip(cases.to_numpy(), block.to_numpy(), strict=True):
            lines.append(line([*map(text, case), *map(_score, row)]))
            for settings in zip_longest(*(entry.settings for entry in row), fillvalue=""):
                lines.append(line([*[""] * len(case), *map(_small, settings)]))
        lines.append(RULE)

    bold = [_BOLD] * any(entry.is_best for entry in entries.to_numpy().flat)
    letters = _LETTERS_A_KEY * len(headings) + _LETTERS_A_SCORE * width  # So that the notes do not widen the table.
    for note in textwrap.wrap(" ".join([*table.notes, *bold]), letters):
        lines.append(line([rf"\multicolumn{{{len(headings) + width}}}{{@{{}}l}}{{{_small(note)}}}"]))
    columns = "l" * len(headings) + ("c" if has_settings else "r") * width
    title = " ".join(table.title.replace(MATH, "$").split()).encode("ascii", "backslashreplace").decode()
    return "\n".join([f"% {title}", rf"\begin{{tabular}}{{@{{}}{columns}@{{}}}}", RULE, *lines, r"\end{tabular}", ""])


def _score(entry: Entry) -> str:
    return rf"\textbf{{{text(entry.score)}}}" if entry.is_best else text(entry.score)


def _small(words: str) -> str:
    return rf"{{\scriptsize {text(words)}}}" if words else ""


def text(cell: object) -> str:
    """Any mathematics in a display name stays as it was written."""
    parts = " ".join(str(cell).split()).split(MATH)
    return "".join(f"${part}$" if place % 2 else _escaped(part) for place, part in enumerate(parts))


def _escaped(words: str) -> str:
    words = unicodedata.normalize("NFC", words)  # macOS may store a letter and its accent apart.
    escaped = "".join(map(_in_ascii, words))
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
