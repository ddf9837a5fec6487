"""Printing. Markup is off throughout, so users' text stays text."""

import errno
import functools
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import typer
from rich import box, progress
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ssc_cli.errors import InputError, RunError

if TYPE_CHECKING:
    import pandas as pd

# Exit codes
_FAILED = 1
_BAD_INPUT = 2
_INTERRUPTED = 130

_out = Console(markup=False, highlight=False, emoji=False)
_err = Console(markup=False, highlight=False, emoji=False, stderr=True)


def _printable(text: str) -> str:
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)


def say(text: str) -> None:
    _out.print(_printable(text), soft_wrap=True)


def warn(text: str) -> None:
    _err.print(_printable(f"Warning: {text}"), style="yellow", soft_wrap=True)


def show_table(title: str, frame: "pd.DataFrame") -> None:
    from ssc_cli.results.tables import cell_text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name in frame.columns:
        table.add_column(
            Text(str(name)),
            justify="left" if name in ("claim", "verdict", "limits", "set", "sets", "candidate") else "right",
            overflow="fold",
        )
    for row in frame.itertuples(index=False):
        table.add_row(*(Text(_printable(cell_text(cell))) for cell in row))
    say(f"\n{title}")
    _out.print(table)


def show_files(folder: Path, paths: Iterable[Path]) -> None:
    say(f"\nWrote to {folder}:\n  {' '.join(path.name for path in paths)}")


def progress_bar(in_bytes: bool = False) -> progress.Progress:
    """On a terminal it moves; in a log it leaves one line when it ends."""
    return progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.DownloadColumn() if in_bytes else progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(elapsed_when_finished=True),
        console=_err,
        refresh_per_second=4,
    )


def guarded(command: Callable[..., None]) -> Callable[..., None]:
    """Turn what can go wrong into one message and an exit code."""

    @functools.wraps(command)
    def run(**options: Any) -> None:
        resume = " Finished trials are saved; the same command continues from them." if "trials" in options else ""
        try:
            command(**options)
        except InputError as error:
            _exit(f"Error: {error}", _BAD_INPUT)
        except RunError as error:
            _exit(f"Error: {error}", _FAILED)
        except BrokenPipeError:
            raise
        except OSError as error:
            where = f"{error.filename}: " if error.filename else ""
            advice = resume if error.errno == errno.ENOSPC else ""
            _exit(f"Error: {where}{error.strerror or error}.{advice}", _FAILED)
        except MemoryError:
            _exit("Error: out of memory. Use fewer points, fewer features or fewer --jobs.", _FAILED)
        except KeyboardInterrupt:
            _exit(f"Interrupted.{resume}", _INTERRUPTED)

    return run


def _exit(message: str, code: int) -> NoReturn:
    _err.print(_printable(message), style="red", soft_wrap=True)
    raise typer.Exit(code) from None
