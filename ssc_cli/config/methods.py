"""The settings that choose methods, and set each one up."""

import re
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, ValidationInfo, model_validator

from ssc_cli.config.plugin import Plugin
from ssc_cli.config.settings import Distinct, Level, Listed, NotEmpty, Section, Settings, Steps, Word
from ssc_cli.core.methods import (
    BASELINES,
    BUILT_IN,
    METHOD_NAME,
    METHODS,
    Method,
    checked_method,
    spelling,
    standard_name,
)


def _each_method_once(value: Any) -> Any:
    names = [spelling(name) for name in value] if isinstance(value, dict) else []
    if repeated := [name for name in names if names.count(name) > 1]:
        raise ValueError(f"'{repeated[0]}' is given twice. Put its settings together")
    return value


class MethodSettings(Section):
    method: str | None = None  # If given, this entry's key is a new name for that method with these settings.
    m_max: Steps | None = None
    tau: Level | None = None
    step: Annotated[float, Field(gt=0, le=1)] | None = None
    gamma: float | None = None
    l1_ratio: float | None = None


class ClusteringSettings(Settings):
    """What the experiments that run methods have in common."""

    methods: Annotated[list[str], Listed, NotEmpty]
    m_max: Steps | None
    tau: Level
    method_settings: Annotated[dict[str, MethodSettings], BeforeValidator(_each_method_once)]
    _resolved: list[Method] = PrivateAttr(default_factory=list)

    @model_validator(mode="after")
    def _resolve_methods(self, info: ValidationInfo) -> Self:
        """Spell out each method's settings: its own, else the shared ones, else its defaults."""
        plugin: Plugin | None = (info.context or {}).get("plugin")
        added = plugin.names if plugin else []
        new_names = [*added, *(name for name, own in self.method_settings.items() if own.method)]
        for index, name in enumerate(new_names):
            if spelling(name) in map(spelling, (*BUILT_IN, *new_names[:index])):
                raise ValueError(f"methods: the name '{name}' is taken")
            if not re.fullmatch(METHOD_NAME, name):
                raise ValueError(
                    f"methods: '{name}' cannot name a method. Use letters, digits, spaces and - _ . + = ( ) / & %"
                )
        known = (*BUILT_IN, *new_names)
        try:
            chosen = list(dict.fromkeys(standard_name(name, known) for name in self.methods))
        except ValueError as error:
            raise ValueError(
                f"methods: {error}" + " Your own methods need --plugin." * ("Choose from" in str(error))
            ) from None
        self.methods = chosen + added * (not set(added) & set(chosen))
        try:
            given = {standard_name(name, known): own for name, own in self.method_settings.items()}
            every = {name: self._method(name, given.get(name), plugin) for name in (*given, *self.methods)}
        except ValueError as error:
            raise ValueError(f"method_settings: {error}") from None
        self._resolved = [every[name] for name in self.methods]
        self.method_settings = {
            each.label: MethodSettings(
                method=each.alias and each.name,
                tau=each.tau,
                **{key: each.setting(key) for key in ("m_max", "step", "gamma", "l1_ratio")},
            )
            for each in self._resolved
            if each.name in METHODS
        }
        return self

    def _method(self, name: str, own: MethodSettings | None, plugin: Plugin | None) -> Method:
        if name in BASELINES or (plugin and name in plugin.names):
            if own:
                raise ValueError(
                    f"{name} is {'a baseline' if name in BASELINES else 'from the plug-in'} and has no settings"
                )
            return Method(name, function=plugin.function(name) if plugin and name not in BASELINES else None)
        own = own or MethodSettings()
        tau = self.tau if own.tau is None else own.tau
        method = checked_method(
            own.method or name, own.m_max or self.m_max, tau, own.step, own.gamma, own.l1_ratio, METHODS
        )
        return replace(method, m_max=method.steps, alias=own.method and name)

    def resolved_methods(self) -> list[Method]:
        return self._resolved


class SweepSettings(ClusteringSettings):
    study: Annotated[str, Field(max_length=60)] | None
    m_max_sweep: Annotated[list[Steps], Listed, Distinct]
    kmeans_start: Annotated[Literal["k-means++", "random"], Word]
    timings: bool | None
