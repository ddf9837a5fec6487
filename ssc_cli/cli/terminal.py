"""Printing. Markup is off throughout, so users' text stays text."""

import logging
import os
import re
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import Lock
from typing import TYPE_CHECKING

from rich import box, progress
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ssc_cli.errors import notices, plugin_output, waiting
from ssc_cli.results.axes import MATH

if TYPE_CHECKING:
    import pandas as pd


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """A reader such as `head` has seen enough. The work goes on, and its results are written."""
        self.quiet = True
        os.dup2(os.open(os.devnull, os.O_WRONLY), self.file.fileno())


_out = _Console(markup=False, highlight=False, emoji=False)
_err = _Console(markup=False, highlight=False, emoji=False, stderr=True)
_TEXT_COLUMNS = ("claim", "verdict", "set", "sets")
_COLUMN_GAP = 2
_WARNING = "Warning: "


@dataclass
class Voice:
    """How much the running command says, and what it has warned of."""

    is_silent: bool = False  # Only warnings and errors are shown.
    warnings: list[str] = field(default_factory=list)


voice = Voice()


def _printable(text: str) -> str:
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text.replace(MATH, "$"))


def wrapped(text: str) -> str:
    """Broken only at spaces, so that a file's name stays whole. Each line keeps its indent."""
    lines = []
    for line in text.split("\n"):
        indent = " " * (len(line) - len(line.lstrip(" ")))
        lines.append(
            textwrap.fill(line, _out.width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
        )
    return "\n".join(lines)


def _print(console: Console, text: str, style: str | None = None, wrap: bool = True) -> None:
    """A log gets whole lines, which are easier to search."""
    text = _printable(text)
    console.print(wrapped(text) if wrap and console.is_terminal else text, style=style, soft_wrap=True)


def say(text: str, style: str | None = None, wrap: bool = True) -> None:
    if not voice.is_silent:
        _print(_out, text, style, wrap)


def warn(text: str) -> None:
    voice.warnings.append(text)
    _print(_err, f"{_WARNING}{text}", "yellow")


class _Notices(logging.Handler):
    """What the layers below have to say while work goes on."""

    def emit(self, record: logging.LogRecord) -> None:
        text = record.getMessage().strip()
        if record.name == waiting.name:
            _print(_err, text)
        else:
            warn(text.removeprefix(_WARNING))


@contextmanager
def notices_shown(is_quiet: bool) -> Iterator[None]:
    handler = _Notices()
    notices.addHandler(handler)
    waiting.disabled = voice.is_silent
    plugin_output.disabled = is_quiet
    try:
        yield
    finally:
        notices.removeHandler(handler)
        waiting.disabled = plugin_output.disabled = False


def complain(text: str) -> None:
    _print(_err, text, "red")


def show_table(title: str, frame: "pd.DataFrame", keys: int, note: str = "") -> None:
    """The first `keys` columns name the rows."""
    from ssc_cli.results.csv_files import cell_text

    if voice.is_silent:
        return
    say(f"\n{title}")
    for number, part in enumerate(_parts_that_fit(frame.map(cell_text), list(range(keys)))):
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for name in part.columns:
            table.add_column(Text(str(name)), justify="left" if name in _TEXT_COLUMNS else "right", overflow="fold")
        for row in part.itertuples(index=False):
            table.add_row(*(Text(_printable(cell)) for cell in row))
        if number:
            say("")
        _out.print(table)
    if note:
        say(note, style="dim")


def _parts_that_fit(texts: "pd.DataFrame", keys: list[int]) -> Iterator["pd.DataFrame"]:
    """A table too wide for the terminal goes on below, with the columns that name its rows repeated."""
    lines = ["\n".join([str(name), *column]).splitlines() for name, column in texts.items()]
    widths = [max(map(len, column)) + _COLUMN_GAP for column in lines]
    part = list(keys)
    for place in range(len(widths)):
        if place in keys:
            continue
        needed = sum(widths[each] for each in (*part, place)) - _COLUMN_GAP
        if needed > _out.width and part != keys:
            yield texts.iloc[:, sorted(part)]
            part = list(keys)
        part.append(place)
    yield texts.iloc[:, sorted(part)]


@contextmanager
def progress_bar(description: str, in_bytes: bool = False) -> Iterator[Callable[..., None]]:
    """One bar, shown only on a terminal, that clears itself. It yields a function with Rich's `update`'s keywords."""
    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(bar_width=24),
        progress.DownloadColumn() if in_bytes else progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        console=_err,
        transient=True,
        disable=voice.is_silent or not _err.is_terminal,
        refresh_per_second=4,
    )
    with bar:
        task = bar.add_task(description, total=None)
        yield lambda **changes: bar.update(task, **changes)


@contextmanager
def stage_bar() -> Iterator[Callable[[str, int, int], None]]:
    """The same for work in stages. It yields a function of the stage, how much more is done, and the stage's total."""
    current = ("", 0)
    lock = Lock()  # Threads report their own blocks.
    with progress_bar("starting") as update:

        def advance(stage: str, done: int, total: int) -> None:
            nonlocal current
            with lock:
                if (stage, total) != current:
                    current = (stage, total)
                    update(description=stage, total=total, completed=0)
                update(advance=done)

        yield advance
