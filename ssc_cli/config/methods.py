"""The settings that choose methods, and set each one up."""

import json
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, JsonValue, PrivateAttr, ValidationError, model_validator

from ssc_cli.config import idle
from ssc_cli.config.declared import MethodOptionsKeys
from ssc_cli.config.plugins import clusterers
from ssc_cli.config.plugins.data_and_metrics import metrics_of
from ssc_cli.config.plugins.functions import Function
from ssc_cli.config.plugins.plugin import Plugin, is_clusterer
from ssc_cli.config.settings import (
    Distinct,
    KeyProblem,
    Level,
    Listed,
    NotEmpty,
    Settings,
    Steps,
    Sweep,
    Word,
    combinations,
)
from ssc_cli.core.coding.arguments import checked_method, is_count, spelling, standard_name
from ssc_cli.core.coding.methods import BASELINES, BUILT_IN, METHOD_NAME, METHODS, Method
from ssc_cli.core.coding.options import OWN_SETTINGS
from ssc_cli.errors import first_few, suggestion
from ssc_cli.results.measures import Measure
from ssc_cli.results.names import method_label
from ssc_cli.results.tables import our_columns

_NEEDS_PLUGIN = "Your own methods need --plugin."


def _each_method_once(value: Any) -> Any:
    names = [spelling(name) for name in value] if isinstance(value, dict) else []
    repeated = [name for name in names if names.count(name) > 1]
    if repeated:
        raise ValueError(f"'{repeated[0]}' is given twice. Put its settings together")
    return value


class MethodSettings(MethodOptionsKeys):
    method: str | None = None  # If given, this entry's key is a new name for that method with these settings.
    m_max: Steps | None = None
    tau: Level | None = None
    arguments: dict[str, JsonValue] | None = None  # of a plug-in's method
    sweep: Sweep | None = None


class ClusteringSettings(Settings):
    """What the experiments that run methods have in common."""

    axes: ClassVar[tuple[str, ...]] = ("trials", "methods", "method_settings", "metrics")
    can_sweep: ClassVar[bool] = False
    methods: Annotated[list[str], Listed, NotEmpty]
    m_max: Steps | None
    tau: Level
    affine: bool | None = None
    method_settings: Annotated[dict[str, MethodSettings], BeforeValidator(_each_method_once)]
    _resolved: list[Method] = PrivateAttr(default_factory=list)
    _not_run: list[str] = PrivateAttr(default_factory=list)  # though they have settings
    _variants: dict[str, Method] = PrivateAttr(default_factory=dict)
    _metrics: list[Measure] = PrivateAttr(default_factory=list)
    _without_k: list[str] = PrivateAttr(default_factory=list)

    @model_validator(mode="after")
    def _resolve_methods(self) -> Self:
        """Settle each method's settings: its own, else the shared ones, else its defaults."""
        plugin = self.plugin
        from_plugin = list(plugin.methods) if plugin else []
        aliases = [name for name, own in self.method_settings.items() if own.method]
        with about_key("methods"):
            known = _with_new_names(from_plugin + aliases)
            names = [standard_name(name, known, _NEEDS_PLUGIN) for name in self.methods]
        self.methods = list(dict.fromkeys(names))
        self.affine = self.affine or None  # False is what runs without the key had.

        with about_key("method_settings"):
            given = {standard_name(name, known): own for name, own in self.method_settings.items()}
            every = {name: self._method(name, given.get(name), plugin) for name in (*given, *names, *from_plugin)}
        if not any(every[name].name in from_plugin for name in self.methods):
            self.methods += from_plugin
        self._resolved = [every[name] for name in self.methods]
        with about_key("methods"):
            _refuse_the_same_label(self.methods)
        self._not_run = [name for name in given if name not in self.methods]
        self.method_settings = {
            method.label: given[method.label].model_copy(update={"method": method.name if method.alias else None})
            for method in self._resolved
            if method.label in given
        }
        self._without_k = [
            method.label
            for method in self._resolved
            if plugin and method.clusterer and not clusterers.takes_k(plugin, method.name)
        ]
        with about_key("method_settings"):
            self._check_sweeps()
        with about_key("plugin"):
            self._metrics = metrics_of(plugin, our_columns(self.command)) if plugin else []
        return self

    def _check_sweeps(self) -> None:
        for label, own in self.method_settings.items():
            if own.sweep and not self.can_sweep:
                raise ValueError(f"{label} has a sweep, which only synth, yaleb and benchmark can run")
            for changes in combinations(own.sweep or {}):
                self.method_at(label, changes)

    def _method(self, name: str, own: MethodSettings | None, plugin: Plugin | None) -> Method:
        if name in BASELINES:
            if own:
                raise ValueError(f"{name} is a baseline and has no settings")
            return Method(name)
        own = own or MethodSettings()
        from_plugin = list(plugin.methods) if plugin else []
        base = standard_name(own.method or name, (*METHODS, *from_plugin), _NEEDS_PLUGIN)
        method = self._from_plugin(plugin, base, own) if plugin and base in from_plugin else self._built_in(base, own)
        return replace(method, m_max=method.steps, alias=name if own.method else None)

    def _built_in(self, name: str, own: MethodSettings) -> Method:
        if own.arguments:
            raise ValueError(f"'arguments' is for a plug-in's methods. Give the settings of {name} without it")
        tau = self.tau if own.tau is None else own.tau
        settings = {key: getattr(own, key) for key in OWN_SETTINGS}
        if own.affine is None:
            settings["affine"] = self.affine
        return checked_method(name, METHODS, own.m_max or self.m_max, tau, **settings)

    def _from_plugin(self, plugin: Plugin, name: str, own: MethodSettings) -> Method:
        arguments = own.arguments or {}
        if is_clusterer(plugin.methods[name]):
            if arguments:
                _check_arguments(name, arguments, clusterers.parameters(plugin, name))
            method = clusterers.as_method(plugin, name, arguments)
        else:
            method = self._function(Function(plugin, name, arguments, self.seed), own)
        if not all(map(method.takes, own.model_dump(exclude={"method", "arguments", "sweep"}, exclude_none=True))):
            raise ValueError(f"{name} is from the plug-in, so its settings go under 'arguments'")
        return method

    def _function(self, function: Function, own: MethodSettings) -> Method:
        """`m_max` and `tau` among its arguments are its own settings, like a built-in method's."""
        arguments = dict(function.arguments)
        taken = [*function.defaults, "m_max", "tau"] if function.is_pursuit else list(function.defaults)
        if not function.takes_any_keyword:
            _check_arguments(function.name, arguments, taken)
        m_max = own.m_max or self.m_max
        tau = own.tau if own.tau is not None else self.tau or None  # The shared 0 only says that none was given.
        for key in ("m_max", "tau"):
            if key in arguments and getattr(own, key) is not None:
                raise ValueError(f"{function.name} has '{key}' both among its arguments and beside them. Leave one out")
        if "m_max" in taken and is_count(arguments.get("m_max")):
            m_max = arguments.pop("m_max")
        if "tau" in taken and isinstance(arguments.get("tau"), int | float):
            tau = arguments.pop("tau")
        affine = self.affine if own.affine is None else own.affine or None
        return replace(function, arguments=arguments).as_method(m_max, tau, affine)

    def resolved_methods(self, labels: Collection[str] | None = None) -> list[Method]:
        return [method for method in self._resolved if labels is None or method.label in labels]

    def method_at(self, label: str, changes: Mapping[str, Any]) -> Method:
        """As if its own settings, or its arguments, had these values."""
        (method,) = self.resolved_methods([label])
        if not changes:
            return method
        key = json.dumps([label, changes])
        if key not in self._variants:
            own = self.method_settings.get(label, MethodSettings())
            self._variants[key] = self._method(label, _changed(own, method, changes), self.plugin)
        return self._variants[key]

    def sweep_of(self, label: str) -> list[dict[str, Any]]:
        """The settings at which this method is run again, and among which it is tuned."""
        own = self.method_settings.get(label)
        return combinations(own.sweep) if own and own.sweep else []

    @property
    def metrics(self) -> list[Measure]:
        """The plug-in's."""
        return self._metrics

    @property
    def plugin_reaches_every_row(self) -> bool:
        return bool(self._metrics)

    @property
    def methods_that_use_the_plugin(self) -> list[str]:
        return [
            method.label for method in self._resolved if self.plugin_reaches_every_row or method.name not in BUILT_IN
        ]

    def method_identity(self, label: str) -> Any:
        own = self.recorded()["method_settings"].get(label, {})
        own = {key: value for key, value in own.items() if value not in (None, {}) and key != "sweep"}
        return [own, self.plugin_fingerprint if label in self.methods_that_use_the_plugin else None]

    def as_config(self) -> dict[str, Any]:
        """A method's settings only as they were given, so that the shared ones still reach it."""
        given = {name: own.model_dump(mode="json", exclude_none=True) for name, own in self.method_settings.items()}
        return super().as_config() | {"method_settings": given}

    def recorded(self) -> dict[str, Any]:
        """With every built-in method's settings spelt out."""
        every = {}
        for method in self._resolved:
            own = self.method_settings.get(method.label)
            if method.name in METHODS:
                own = _spelt_out(method, self.affine).model_copy(update={"sweep": own and own.sweep})
            if own:
                every[method.label] = own.model_dump(mode="json")
        metrics = {"metrics": [metric.column for metric in self._metrics]} if self._metrics else {}
        return super().recorded() | {"method_settings": every} | metrics

    def idle_keys(self, by_flag: Collection[str]) -> Iterator[tuple[str, str]]:
        for key in ("m_max", "tau", "affine"):
            if getattr(self, key):
                yield from idle.not_taken(key, key, self._resolved)
            yield from idle.beaten(key, getattr(self, key), self._resolved, key in by_flag)
        for method in self.resolved_methods(self.method_settings):
            for key in ("m_max", "tau"):
                own = getattr(self.method_settings[method.label], key)
                if own and own != getattr(self, key) and not method.takes(key):
                    yield "method_settings", f"{key} has no effect on {method.label}, which has no such setting."
        if self._not_run:
            yield "method_settings", f"These have settings but are not among the methods: {first_few(self._not_run)}."
        if self.plugin and not self.methods_that_use_the_plugin:
            yield "methods", "The plug-in has no effect. It has only MODELS, and synth's key `model` names none."
        for label in self._without_k:
            yield "methods", f"{label} has no n_clusters, so it is not given K, the number of clusters."


def _changed(own: MethodSettings, method: Method, changes: Mapping[str, Any]) -> MethodSettings:
    is_built_in = method.name in BUILT_IN
    possible = [key for key in ("m_max", "tau", *(OWN_SETTINGS if is_built_in else ["affine"])) if method.takes(key)]
    settings = {key: value for key, value in changes.items() if key in possible}
    unknown = [key for key in changes if key not in possible]
    if is_built_in and unknown:
        raise ValueError(f"{method.label} has no setting '{unknown[0]}' to sweep. {suggestion(unknown[0], possible)}")
    arguments = {key: value for key, value in {**(own.arguments or {}), **changes}.items() if key not in settings}
    try:
        return MethodSettings(**own.model_dump(exclude={"sweep"}) | settings | {"arguments": arguments})
    except ValidationError as error:
        problem = error.errors()[0]
        wrong = f"the sweep of {method.label} has {problem['loc'][0]} {problem['input']!r}"
        raise ValueError(f"{wrong}, but {problem['msg'].replace('Input', 'it')}") from None


def _check_arguments(name: str, arguments: Collection[str], accepted: list[str]) -> None:
    for key in arguments:
        if key not in accepted:
            advice = suggestion(key, accepted) if accepted else "It takes only the points."
            raise ValueError(f"'{key}' is not an argument of {name}. {advice}")


@contextmanager
def about_key(key: str) -> Iterator[None]:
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


def _refuse_the_same_label(names: list[str]) -> None:
    for name in names:
        shown = method_label(name)
        if shown != name and shown in names:
            raise ValueError(f"the name '{shown}' is taken, since the tables and figures call {name} that")


def _spelt_out(method: Method, shared_affine: bool | None) -> MethodSettings:
    settings = {key: method.setting(key) for key in ("m_max", *OWN_SETTINGS)}
    if shared_affine and not method.affine:
        settings["affine"] = False
    return MethodSettings(method=method.name if method.alias else None, tau=method.tau, **settings)


class SweepSettings(ClusteringSettings):
    axes = (*ClusteringSettings.axes, "m_max_sweep", "timings")
    can_sweep = True
    study: Annotated[str, Field(max_length=60)] | None
    m_max_sweep: Annotated[list[Steps], Listed, Distinct]
    kmeans_start: Annotated[Literal["k-means++", "random"], Word]
    timings: bool | None

    def shorthands(self, method: Method) -> dict[str, list[Any]]:
        """The sweeps that are given for all methods at once, and reach this one. Each has a table of its own too."""
        return {"m_max": self.m_max_sweep} if self.m_max_sweep and method.takes("m_max") else {}

    def sweep_of(self, label: str) -> list[dict[str, Any]]:
        """m_max_sweep combines with a method's own sweep, and tau_sweep adds its values to them."""
        shared = self.shorthands(self.method_at(label, {}))
        own = self.method_settings.get(label, MethodSettings()).sweep or {}
        taus = [] if "tau" in own else shared.get("tau", [])
        lists = {key: values for key, values in shared.items() if key == "m_max"} | own
        return [*(combinations(lists) if lists else ()), *({"tau": tau} for tau in taus)]

    def idle_keys(self, by_flag: Collection[str]) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys(by_flag)
        if self.m_max_sweep:
            yield from idle.not_taken("m_max_sweep", "m_max", self._resolved)
        if all(method.gives_only_labels for method in self._resolved):
            yield "kmeans_start", "kmeans_start has no effect, since none of the methods has a graph for us to cut."
