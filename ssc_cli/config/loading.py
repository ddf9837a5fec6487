"""Resolved settings: a flag beats the file, and the file beats the defaults."""

from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from ssc_cli.config.settings import KeyProblem, Settings
from ssc_cli.config.yaml_file import read_yaml
from ssc_cli.errors import InputError, notices, suggestion
from ssc_cli.plugins.plugin import Plugin
from ssc_cli.results.folder import plugin_copy
from ssc_cli.results.provenance import PACKAGE

Kind = TypeVar("Kind", bound=Settings)
_KEYS_OF_FLAGS = {"method": "methods", "snr": "snr_db"}  # where the names differ
_ALWAYS_ASKED = ("methods", "method_settings")


def shipped_configs() -> Path:
    """configs/ is inside the package in a wheel, and beside it in a checkout."""
    return PACKAGE / "configs" if (PACKAGE / "configs").is_dir() else PACKAGE.parent / "configs"


@dataclass(frozen=True)
class Changes:
    """Config keys that were given outside a file. A dot reaches into a mapping, as in `method_settings.omp.m_max`."""

    values: Mapping[str, Any]
    source: str = "--set"  # for messages


def load_settings(
    kind: type[Kind],
    config: Path | None = None,
    plugin: Path | Mapping[str, Any] | None = None,
    changes: Changes | None = None,
    **flags: Any,
) -> Kind:
    """A flag that is None was not given. A relative path under configs/ also finds the shipped file."""
    if config and not config.exists() and config.parts[0] == "configs":
        shipped = shipped_configs().joinpath(*config.parts[1:])
        config = shipped if shipped.is_file() else config
    defaults = read_yaml(shipped_configs() / f"{kind.command}.yaml")
    settings = deepcopy(defaults) | (read_yaml(config) if config else {})
    given = {key: value for key, value in flags.items() if value is not None}
    sources = {key: _flag_for(key) for key in given}
    changed = _apply(changes, settings) if changes else {}
    repeated = sorted(changed.keys() & given.keys())
    if repeated:
        key = repeated[0]
        raise InputError(f"{sources[key]} and {changed[key]} both give '{key}'. Leave one out.")
    sources |= changed
    if "snr_db" in sources and "ccr_epsilon" in settings and "ccr_epsilon" not in sources:
        settings["ccr_epsilon"] = []  # Or else the file's would replace the levels that were just asked for.

    context = {"plugin": None if plugin is None else Plugin.read(plugin)}
    advice = _about_a_saved_plugin(config, kind.command) if plugin is None else ""
    try:
        loaded = kind.model_validate(settings | given, context=context)
    except ValidationError as error:
        # A misspelt key explains more than the errors that follow from it.
        first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        source = sources.get(_key_of(first)) or config or "The settings"
        raise InputError(f"{source}: {_explain(kind, first)} {advice}".strip()) from None
    if advice:
        notices.warning(advice)
    usual = kind.model_validate(defaults).as_config()
    unusual = {key for key, value in loaded.as_config().items() if value != usual[key]}
    # A file may repeat the defaults, as a saved one does, without asking for anything.
    loaded.note_what_was_asked({*sources, *unusual, *_ALWAYS_ASKED}, by_flag=sources)
    return loaded


def _about_a_saved_plugin(config: Path | None, command: str) -> str:
    if not config or config.name != f"{command}.settings.yaml":
        return ""
    with suppress(InputError):  # A config does not need the manifest beside it.
        if copy := plugin_copy(config.parent, command):
            return f"This config was run with a plug-in. If you trust its copy, add --plugin {copy}."
    return ""


def _apply(changes: Changes, settings: dict[str, Any]) -> dict[str, str]:
    """Returns the source of each top-level key that it changed."""
    changed = {}
    spellings: dict[tuple[str, ...], str] = {}
    for dotted, value in changes.values.items():
        first, *inner = dotted.split(".")
        first = first.replace("-", "_")
        first = _KEYS_OF_FLAGS.get(first, first)
        earlier = spellings.setdefault((first, *inner), dotted)
        if earlier != dotted:
            notices.warning(f"{changes.source}: '{dotted}' replaces '{earlier}', which is the same key.")
        *parents, last = first, *inner
        section = settings
        for parent in parents:
            section[parent] = section.get(parent) or {}
            section = section[parent]
            if not isinstance(section, dict):
                raise InputError(f"{changes.source}: '{dotted}' cannot be set, since '{parent}' has no keys in it.")
        section[last] = value
        changed[first] = changes.source
    return changed


def _key_of(error: ErrorDetails) -> str:
    if error["loc"]:
        return str(error["loc"][0])
    cause = error.get("ctx", {}).get("error")
    return cause.key if isinstance(cause, KeyProblem) else ""


def _flag_for(key: str) -> str:
    flags = {its_key: flag for flag, its_key in _KEYS_OF_FLAGS.items()}
    return f"--{flags.get(key, key).replace('_', '-')}"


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
