"""The pieces of a Markdown page."""

import re
from collections.abc import Collection, Iterable

import pandas as pd

from ssc_cli.results.axes import MATH
from ssc_cli.results.csv_files import cell_text


def escape(text: object) -> str:
    """Text from a user's files stays text. An underscore inside a word is already inert."""
    one_line = " ".join(str(text).replace(MATH, "$").split())
    return re.sub(r"([\\`*\[\]<>|$&]|(?<!\w)_|_(?!\w))", r"\\\1", one_line)


def table(frame: pd.DataFrame, as_code: Collection[str] = ()) -> str:
    """The columns in `as_code` are to be typed as they stand."""

    def line(texts: Iterable[str]) -> str:
        return "| " + " | ".join(texts) + " |"

    def text(column: str, cell: object) -> str:
        return f"`{cell}`" if column in as_code else escape(cell_text(cell))

    heading = line(escape(cell_text(column)) for column in frame.columns)
    rule = line("---" for _ in frame.columns)
    body = [line(map(text, frame.columns, row)) for row in frame.itertuples(index=False)]
    return "\n".join([heading, rule, *body])


def anchor(heading: str) -> str:
    """As GitHub makes it."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def bullets(items: Iterable[str]) -> str:
    return "\n".join(f"- {item}" for item in items)


def in_prose(names: list[str]) -> str:
    """Such as 'a, b and c'."""
    *most, last = names
    return f"{', '.join(most)} and {last}" if most else last


def in_points(mean: float, half_width: float) -> str:
    """A difference in percentage points, such as '+3.9 ± 2.0'. It is empty without an interval."""
    return "" if pd.isna(half_width) else f"{100 * mean:+z.1f} ± {100 * half_width:.1f}".replace("-", "−")


def page(blocks: list[str]) -> bytes:
    return ("\n\n".join(block for block in blocks if block) + "\n").encode()
