"""The pieces of a Markdown page."""

import re
from collections.abc import Iterable

import pandas as pd

from ssc_cli.results.tables import cell_text


def escape(text: object) -> str:
    """Text from a user's files stays text. An underscore inside a word is already inert."""
    one_line = " ".join(str(text).split())
    return re.sub(r"([\\`*\[\]<>|$&]|(?<!\w)_|_(?!\w))", r"\\\1", one_line)


def table(frame: pd.DataFrame) -> str:
    def line(cells: Iterable[object]) -> str:
        return "| " + " | ".join(escape(cell_text(cell)) for cell in cells) + " |"

    rule = line("---" for _ in frame.columns)
    body = [line(row) for row in frame.itertuples(index=False)]
    return "\n".join([line(frame.columns), rule, *body])


def bullets(items: Iterable[str]) -> str:
    return "\n".join(f"- {item}" for item in items)


def in_prose(names: list[str]) -> str:
    """Such as 'a, b and c'."""
    *most, last = names
    return f"{', '.join(most)} and {last}" if most else last


def page(blocks: list[str]) -> bytes:
    return ("\n\n".join(block for block in blocks if block) + "\n").encode()
