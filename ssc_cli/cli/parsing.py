"""Our changes to Typer's commands: a switch shows no value, and the user hears when a repeated flag is dropped."""

from collections import defaultdict
from typing import Any

from typer.core import TyperCommand, TyperGroup

from ssc_cli.cli.terminal import voice, warn


def _with_bare_switches(parameters: list[Any]) -> list[Any]:
    """Typer shows "<bool>" beside a switch, its own too, as though it took a value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_switches(super().get_params(ctx))


class WatchfulCommand(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_switches(super().get_params(ctx))

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        given = _uses_of_each_flag(self.params, list(args))
        rest = super().parse_args(ctx, args)
        voice.warnings.clear()
        for *earlier, last in given.values():
            dropped = [use for use in dict.fromkeys(earlier) if use != last]
            if dropped:
                warn(f"Only the last of a repeated flag counts, so {last} replaces {' and '.join(dropped)}.")
        return rest


def _uses_of_each_flag(parameters: list[Any], words: list[str]) -> dict[str, list[str]]:
    """Such as '--seed 1', by the parameter's name. The parser itself keeps only the last."""
    options = {flag: each for each in parameters for flag in (*each.opts, *each.secondary_opts) if flag[0] == "-"}
    uses = defaultdict(list)
    while words and words[0] != "--":
        word = words.pop(0)
        flag, _, value = word.partition("=") if word.startswith("--") else (word[:2], "", word[2:])
        option = options.get(flag)
        if option is None:
            continue
        use = flag if flag in option.secondary_opts else option.opts[0]
        if not option.is_flag:
            use += f" {words.pop(0) if word == flag and words else value}"
        if not option.multiple:
            uses[option.name].append(use)
    return uses
