"""Resolved settings: a flag beats the file, and the file beats the defaults."""

from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from ssc_cli.config.plugin import Plugin
from ssc_cli.config.settings import KeyProblem, Settings
from ssc_cli.config.yaml_file import read_yaml
from ssc_cli.errors import InputError, suggestion
from ssc_cli.results.provenance import PACKAGE

Kind = TypeVar("Kind", bound=Settings)


def shipped_configs() -> Path:
    """configs/ is inside the package in a wheel, and beside it in a checkout."""
    return PACKAGE / "configs" if (PACKAGE / "configs").is_dir() else PACKAGE.parent / "configs"


def load_settings(kind: type[Kind], config: Path | None = None, plugin: Path | None = None, **flags: Any) -> Kind:
    """A flag that is None was not given. A relative path under configs/ also finds the shipped file."""
    if config and not config.exists() and config.parts[0] == "configs":
        shipped = shipped_configs().joinpath(*config.parts[1:])
        config = shipped if shipped.is_file() else config
    given = {key: value for key, value in flags.items() if value is not None}
    from_file = read_yaml(config) if config else {}
    defaults = read_yaml(shipped_configs() / f"{kind.command}.yaml")
    context = {"plugin": plugin and Plugin.read(plugin)}
    try:
        return kind.model_validate(defaults | from_file | given, context=context)
    except ValidationError as error:
        # A misspelt key explains more than the errors that follow from it.
        first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        key = _key_of(first)
        source = _flag_for(key) if key in given else config or "The settings"
        raise InputError(f"{source}: {_explain(kind, first)}") from None


def _key_of(error: ErrorDetails) -> str:
    if error["loc"]:
        return str(error["loc"][0])
    cause = error.get("ctx", {}).get("error")
    return cause.key if isinstance(cause, KeyProblem) else ""


def _flag_for(key: str) -> str:
    return "--method" if key == "methods" else f"--{key.replace('_', '-')}"


def _section_in(annotation: Any) -> type[BaseModel] | None:
    """The kind of section that a key holds a list or a mapping of."""
    if isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_section_in, get_args(annotation))), None)


def _explain(kind: type[Settings], error: ErrorDetails) -> str:
    keys = [part for part in error["loc"] if isinstance(part, str) and part != "[key]"]
    where = ".".join(keys)
    if error["type"] == "extra_forbidden":
        section = kind if len(keys) == 1 else _section_in(kind.model_fields[keys[0]].annotation) or kind
        return f"'{where}' is not a key for {kind.command}. {suggestion(keys[-1], section.model_fields)}"
    message = error["msg"].removeprefix("Value error, ").replace(" after validation", "").rstrip(".")
    if error["type"] in ("value_error", "missing"):
        sentence = message if message.endswith("?") else f"{message}."
        return f"{where}: {sentence}" if where else sentence
    value = "empty" if error["input"] in (None, []) else repr(error["input"])[:60]
    return f"'{where}' is {value}, but {message.replace('Input should', 'it should').lower()}."
