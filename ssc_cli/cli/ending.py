"""How every command ends: with its answer and its files, or with one message and an exit code."""

import errno
import functools
import inspect
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer

from ssc_cli.cli.options import switch
from ssc_cli.cli.terminal import complain, notices_shown, say, voice, wrapped
from ssc_cli.errors import InputError, RunError

# Exit codes
_FAILED = 1
_BAD_INPUT = 2
_INTERRUPTED = 130

_PANEL = "For scripts"
_Quiet = Annotated[bool, switch("--quiet", "-q", help="Print only warnings and errors.", panel=_PANEL)]
_Json = Annotated[bool, switch("--json", help="Print one JSON object, with the answer and the files.", panel=_PANEL)]


@dataclass(frozen=True)
class Ending:
    answer: str
    folder: Path
    files: Sequence[Path]
    failure: RunError | None = None  # that came after the files were saved
    details: dict[str, Any] = field(default_factory=dict)  # for --json

    @property
    def names(self) -> list[str]:
        return [path.relative_to(self.folder).as_posix() for path in self.files]


Command = Callable[..., Ending]


def set_flags(command: Callable[..., Any], parameters: list[inspect.Parameter]) -> None:
    """Typer takes a command's flags from these two."""
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {each.name: each.annotation for each in parameters}


def with_ending(command: Command) -> Callable[..., None]:
    """Add --quiet and --json, print the ending, and turn what can go wrong into one message and an exit code."""

    @functools.wraps(command)
    def run(quiet: bool, as_json: bool, **options: Any) -> None:
        voice.is_silent = quiet or as_json
        with notices_shown(quiet):
            ending = _guarded(command, options)
        if as_json:
            typer.echo(json.dumps(_as_json(ending)))
        _show(ending)
        if ending.failure:
            _exit(f"Error: {ending.failure}", _FAILED)

    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=False, annotation=flag)
        for name, flag in (("quiet", _Quiet), ("as_json", _Json))
    ]
    set_flags(run, [*inspect.signature(command).parameters.values(), *added])
    return run


def _show(ending: Ending) -> None:
    if ending.answer:
        say(f"\n{ending.answer}", style="bold")
    say(f"\nWrote to {ending.folder}:", wrap=False)
    say(wrapped(f"  {' '.join(ending.names)}"))


def _as_json(ending: Ending) -> dict[str, Any]:
    return {
        "out": str(ending.folder),
        "files": ending.names,
        "answer": ending.answer,
        "warnings": voice.warnings,
        "error": str(ending.failure) if ending.failure else None,
        **ending.details,
    }


def _guarded(command: Command, options: dict[str, Any]) -> Ending:
    again = "the same command, with --overwrite in place of --force," if options.get("force") else "the same command"
    resume = f" Finished trials are saved; {again} continues from them." if "trials" in options else ""
    try:
        return command(**options)
    except InputError as error:
        _exit(f"Error: {error}", _BAD_INPUT)
    except RunError as error:
        _exit(f"Error: {error}", _FAILED)
    except BrokenPipeError:
        raise
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        advice = f" Free some space on that disk.{resume}" if error.errno in (errno.ENOSPC, errno.EDQUOT) else ""
        _exit(f"Error: {where}{error.strerror or error}.{advice}", _FAILED)
    except MemoryError:
        _exit("Error: out of memory. Use fewer points, fewer features or fewer --jobs.", _FAILED)
    except KeyboardInterrupt:
        _exit(f"Interrupted.{resume}", _INTERRUPTED)


def _exit(message: str, code: int) -> NoReturn:
    complain(message)
    raise typer.Exit(code) from None
