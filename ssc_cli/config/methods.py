"""The settings that choose methods, and set each one up."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, JsonValue, PrivateAttr, ValidationInfo, model_validator

from ssc_cli.config.declared import MethodOptionsKeys
from ssc_cli.config.plugin import Plugin
from ssc_cli.config.settings import Distinct, KeyProblem, Level, Listed, NotEmpty, Settings, Steps, Word
from ssc_cli.core.coding.arguments import checked_method, spelling, standard_name
from ssc_cli.core.coding.methods import (
    BASELINES,
    BUILT_IN,
    METHOD_NAME,
    METHODS,
    Method,
)
from ssc_cli.core.coding.options import OWN_SETTINGS

_NEEDS_PLUGIN = "Your own methods need --plugin."


def _each_method_once(value: Any) -> Any:
    names = [spelling(name) for name in value] if isinstance(value, dict) else []
    repeated = [name for name in names if names.count(name) > 1]
    if repeated:
        raise ValueError(f"'{repeated[0]}' is given twice. Put its settings together")
    return value


def _as_it_reads(value: Any) -> Any:
    """A config's values arrive as text, and a plug-in's arguments have no declared type to turn them into."""
    if isinstance(value, list):
        return [_as_it_reads(each) for each in value]
    if not isinstance(value, str):
        return value
    for number in (int, float):
        with suppress(ValueError):
            return number(value)
    return {"true": True, "false": False}.get(value.lower(), value)


class MethodSettings(MethodOptionsKeys):
    method: str | None = None  # If given, this entry's key is a new name for that method with these settings.
    m_max: Steps | None = None
    tau: Level | None = None
    arguments: dict[str, Annotated[JsonValue, BeforeValidator(_as_it_reads)]] | None = None  # of a plug-in's method


class ClusteringSettings(Settings):
    """What the experiments that run methods have in common."""

    methods: Annotated[list[str], Listed, NotEmpty]
    m_max: Steps | None
    tau: Level
    affine: bool | None = None
    method_settings: Annotated[dict[str, MethodSettings], BeforeValidator(_each_method_once)]
    _resolved: list[Method] = PrivateAttr(default_factory=list)

    @model_validator(mode="after")
    def _resolve_methods(self, info: ValidationInfo) -> Self:
        """Spell out each method's settings: its own, else the shared ones, else its defaults."""
        plugin: Plugin | None = (info.context or {}).get("plugin")
        from_plugin = plugin.names if plugin else []
        aliases = [name for name, own in self.method_settings.items() if own.method]
        with _about("methods"):
            known = _with_new_names(from_plugin + aliases)
            names = [standard_name(name, known, _NEEDS_PLUGIN) for name in self.methods]
        self.methods = list(dict.fromkeys(names))
        self.affine = self.affine or None  # False is what runs without the key had.

        with _about("method_settings"):
            given = {standard_name(name, known): own for name, own in self.method_settings.items()}
            every = {name: self._method(name, given.get(name), plugin) for name in (*given, *names, *from_plugin)}
        if not any(every[name].name in from_plugin for name in self.methods):
            self.methods += from_plugin
        self._resolved = [every[name] for name in self.methods]
        self.method_settings = {}
        for method in self._resolved:
            if method.name in METHODS:
                self.method_settings[method.label] = _spelt_out(method, self.affine)
            elif method.label in given:
                own_name = method.name if method.alias else None
                self.method_settings[method.label] = given[method.label].model_copy(update={"method": own_name})
        return self

    def _method(self, name: str, own: MethodSettings | None, plugin: Plugin | None) -> Method:
        if name in BASELINES:
            if own:
                raise ValueError(f"{name} is a baseline and has no settings")
            return Method(name)
        own = own or MethodSettings()
        from_plugin = plugin.names if plugin else []
        base = standard_name(own.method or name, (*METHODS, *from_plugin), _NEEDS_PLUGIN)
        alias = name if own.method else None
        if plugin and base in from_plugin:
            if own.model_dump(exclude={"method", "arguments"}, exclude_none=True):
                raise ValueError(f"{base} is from the plug-in, so its settings go under 'arguments'")
            return replace(plugin.method(base, self.affine, own.arguments or {}), alias=alias)
        if own.arguments:
            raise ValueError(f"'arguments' is for a plug-in's methods. Give the settings of {base} without it")
        m_max = own.m_max or self.m_max
        tau = self.tau if own.tau is None else own.tau
        settings = {key: getattr(own, key) for key in OWN_SETTINGS}
        if own.affine is None:
            settings["affine"] = self.affine
        method = checked_method(base, METHODS, m_max, tau, **settings)
        return replace(method, m_max=method.steps, alias=alias)

    def resolved_methods(self) -> list[Method]:
        return self._resolved


@contextmanager
def _about(key: str) -> Iterator[None]:
    """Say which key an error is about."""
    try:
        yield
    except ValueError as error:
        raise KeyProblem(key, str(error)) from None


def _with_new_names(names: list[str]) -> list[str]:
    known = list(BUILT_IN)
    for name in names:
        if spelling(name) in map(spelling, known):
            raise ValueError(f"the name '{name}' is taken")
        if not re.fullmatch(METHOD_NAME, name):
            raise ValueError(f"'{name}' cannot name a method. Use letters, digits, spaces and - _ . + = ( ) / & %")
        known.append(name)
    return known


def _spelt_out(method: Method, shared_affine: bool | None) -> MethodSettings:
    settings = {key: method.setting(key) for key in ("m_max", *OWN_SETTINGS)}
    if shared_affine and not method.affine:
        settings["affine"] = False
    return MethodSettings(method=method.name if method.alias else None, tau=method.tau, **settings)


class SweepSettings(ClusteringSettings):
    study: Annotated[str, Field(max_length=60)] | None
    m_max_sweep: Annotated[list[Steps], Listed, Distinct]
    kmeans_start: Annotated[Literal["k-means++", "random"], Word]
    timings: bool | None
