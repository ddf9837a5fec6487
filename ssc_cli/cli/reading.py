"""The reading options as flags."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import Field, fields
from typing import Annotated, Any

from typer import Option

from ssc_cli.cli.ending import Command, Ending, set_flags
from ssc_cli.datasets.options import ReadOptions

_PANEL = "Reading the file (worked out unless given)"


def with_reading_flags(many_files: bool = False) -> Callable[[Command], Command]:
    """Replace a command's parameter `reading` with one flag for each reading option."""
    offered = [each for each in fields(ReadOptions) if not (many_files and each.metadata["description"].of_one_table)]

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_flags(**flags: Any) -> Ending:
            reading = {option.name: flags.pop(option.name) for option in offered}
            return command(reading=ReadOptions.from_values(reading), **flags)

        own = [each for each in inspect.signature(command).parameters.values() if each.name != "reading"]
        set_flags(with_flags, own + [_as_flag(option) for option in offered])
        return with_flags

    return decorate


def _as_flag(option: Field[Any]) -> inspect.Parameter:
    about = option.metadata["description"]
    panel = None if about.is_common else _PANEL
    flag = Option(help=about.help, metavar=about.metavar, min=about.minimum, rich_help_panel=panel, show_default=False)
    repeats = option.default == ()
    kind: Any = list[str] | None if repeats else option.type
    default = None if repeats else option.default
    return inspect.Parameter(
        option.name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, flag]
    )
