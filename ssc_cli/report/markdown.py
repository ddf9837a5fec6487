"""The pieces of a Markdown page."""

import re
from collections.abc import Iterable

import pandas as pd

from ssc_cli.results.tables import cell_text


class Code(str):
    """A table's cell that is to be typed as it stands."""


def escape(text: object) -> str:
    """Text from a user's files stays text. An underscore inside a word is already inert."""
    one_line = " ".join(str(text).split())
    return re.sub(r"([\\`*\[\]<>|$&]|(?<!\w)_|_(?!\w))", r"\\\1", one_line)


def table(frame: pd.DataFrame) -> str:
    def line(cells: Iterable[object]) -> str:
        texts = (f"`{cell}`" if isinstance(cell, Code) else escape(cell_text(cell)) for cell in cells)
        return "| " + " | ".join(texts) + " |"

    rule = line("---" for _ in frame.columns)
    body = [line(row) for row in frame.itertuples(index=False)]
    return "\n".join([line(frame.columns), rule, *body])


def bullets(items: Iterable[str]) -> str:
    return "\n".join(f"- {item}" for item in items)


def in_prose(names: list[str]) -> str:
    """Such as 'a, b and c'."""
    *most, last = names
    return f"{', '.join(most)} and {last}" if most else last


def in_points(difference: pd.Series) -> str:
    """A difference of shares, with its `mean` and `half`, such as '+3.9 ± 2.0'. It is empty without an interval."""
    if pd.isna(difference["half"]):
        return ""
    return f"{100 * difference['mean']:+z.1f} ± {100 * difference['half']:.1f}".replace("-", "−")


def page(blocks: list[str]) -> bytes:
    return ("\n\n".join(block for block in blocks if block) + "\n").encode()
