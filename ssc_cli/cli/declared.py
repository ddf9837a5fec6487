"""Declared options as flags."""

import functools
import inspect
from collections.abc import Callable, Sequence
from dataclasses import Field, fields
from typing import Annotated, Any

from typer import Option

from ssc_cli.cli import options as o
from ssc_cli.cli.ending import Command, Ending, set_flags
from ssc_cli.core.coding.options import MethodOptions
from ssc_cli.datasets.options import ReadOptions

_READING = "Reading the file (worked out unless given)"


def with_reading_flags(many_files: bool = False) -> Callable[[Command], Command]:
    """Replace a command's parameter `reading` with one flag for each reading option."""
    offered = [each for each in fields(ReadOptions) if not (many_files and each.metadata["about"].of_one_table)]
    return lambda command: _with_flags(command, "reading", offered, ReadOptions.from_values, _READING)


def with_method_flags(command: Command) -> Command:
    """Replace a command's parameter `own_settings`, which is a dict, with one flag for each setting of a method."""
    return _with_flags(command, "own_settings", fields(MethodOptions), dict, o.METHOD)


def _with_flags(
    command: Command, parameter: str, offered: Sequence[Field[Any]], gather: Callable[[dict[str, Any]], Any], panel: str
) -> Command:
    @functools.wraps(command)
    def with_flags(**flags: Any) -> Ending:
        values = {option.name: flags.pop(option.name) for option in offered}
        return command(**{parameter: gather(values)}, **flags)

    own = [each for each in inspect.signature(command).parameters.values() if each.name != parameter]
    set_flags(with_flags, own + [_as_flag(option, panel) for option in offered])
    return with_flags


def _as_flag(option: Field[Any], usual_panel: str) -> inspect.Parameter:
    about = option.metadata["about"]
    panel = None if about.is_common else usual_panel
    flag = Option(help=about.help, metavar=about.metavar, min=about.minimum, rich_help_panel=panel, show_default=False)
    if about.is_switch:
        flag = o.switch(f"--{option.name.replace('_', '-')}", help=about.help, panel=panel)
    repeats = option.default == ()
    kind: Any = list[str] | None if repeats else option.type
    default = None if repeats else option.default
    return inspect.Parameter(
        option.name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, flag]
    )
