"""The reading options as flags."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import Field, fields
from typing import Annotated, Any

from typer import Option

from ssc_cli.datasets.options import ReadOptions

Command = Callable[..., None]
_PANEL = "Reading the file (worked out unless given)"


def with_reading_flags(many_files: bool = False) -> Callable[[Command], Command]:
    """Replace a command's parameter `reading` with one flag for each reading option."""
    offered = [each for each in fields(ReadOptions) if not (many_files and each.metadata["description"].of_one_table)]

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_flags(**flags: Any) -> None:
            reading = {option.name: flags.pop(option.name) for option in offered}
            command(reading=ReadOptions.from_values(reading), **flags)

        own = [each for each in inspect.signature(command).parameters.values() if each.name != "reading"]
        parameters = own + [_as_flag(option) for option in offered]
        with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        with_flags.__annotations__ = {each.name: each.annotation for each in parameters}
        return with_flags

    return decorate


def _as_flag(option: Field[Any]) -> inspect.Parameter:
    about = option.metadata["description"]
    flag = Option(help=about.help, metavar=about.metavar, min=about.minimum, rich_help_panel=_PANEL)
    repeats = option.default == ()
    kind: Any = list[str] | None if repeats else option.type
    default = None if repeats else option.default
    return inspect.Parameter(
        option.name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, flag]
    )
