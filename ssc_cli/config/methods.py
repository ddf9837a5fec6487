"""The settings that choose methods, and set each one up."""

import json
import math
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from ssc_cli.config import unused
from ssc_cli.config.resolving import NEEDS_PLUGIN, MethodSettings, Shared, named_parameters, resolve, with_changes
from ssc_cli.config.settings import (
    MOST_COMBINATIONS,
    Distinct,
    KeyProblem,
    Level,
    Listed,
    MayBeNull,
    NotEmpty,
    Settings,
    Steps,
    Word,
    combinations,
)
from ssc_cli.core.coding.arguments import spelling, standard_name
from ssc_cli.core.coding.methods import BUILT_IN, METHOD_NAME, METHODS, Method
from ssc_cli.core.coding.options import PER_METHOD_SETTINGS
from ssc_cli.errors import InputError, first_few, nearest, suggestion
from ssc_cli.plugins import clusterers
from ssc_cli.plugins.data_and_metrics import metrics_of
from ssc_cli.results.axes import AXES
from ssc_cli.results.metrics import BUILT_IN_METRICS, Metric
from ssc_cli.results.names import method_label
from ssc_cli.results.schemas import our_columns


def _each_method_once(value: Any) -> Any:
    names = [spelling(name) for name in value] if isinstance(value, dict) else []
    repeated = [name for name in names if names.count(name) > 1]
    if repeated:
        raise ValueError(f"'{repeated[0]}' is given twice. Put its settings together")
    return value


class ClusteringSettings(Settings):
    """What the experiments that run methods have in common."""

    axes: ClassVar[tuple[str, ...]] = ("trials", "methods", "method_settings", "metrics")
    can_sweep: ClassVar[bool] = False
    methods: Annotated[list[str], Listed, NotEmpty]
    m_max: Steps | None
    tau: Level
    affine: bool | None = None
    method_settings: Annotated[dict[str, MethodSettings], BeforeValidator(_each_method_once)]
    display_names: Annotated[dict[str, Annotated[str, Field(max_length=200)]], MayBeNull] = Field(default_factory=dict)
    _resolved: list[Method] = PrivateAttr(default_factory=list)
    _not_run: list[str] = PrivateAttr(default_factory=list)  # though they have settings
    _variants: dict[str, Method] = PrivateAttr(default_factory=dict)
    _metrics: list[Metric] = PrivateAttr(default_factory=list)

    @model_validator(mode="after")
    def _resolve_methods(self) -> Self:
        plugin = self.plugin
        from_plugin = list(plugin.methods) if plugin else []
        aliases = [name for name, own in self.method_settings.items() if own.method]
        with about_key("methods"):
            known = _with_new_names(from_plugin + aliases)
            names = [standard_name(name, known, NEEDS_PLUGIN) for name in self.methods]
        self.methods = list(dict.fromkeys(names))
        self.affine = self.affine or None  # False is what runs without the key had.

        with about_key("method_settings"):
            given = {standard_name(name, known): own for name, own in self.method_settings.items()}
            every = {name: resolve(name, given.get(name), self._shared) for name in (*given, *names, *from_plugin)}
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

    @property
    def _shared(self) -> Shared:
        return Shared(self.m_max, self.tau, self.affine, self.seed, self.plugin)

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
            self._variants[key] = resolve(label, with_changes(own, method, changes, self.plugin), self._shared)
        return self._variants[key]

    @property
    def metrics(self) -> list[Metric]:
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

    def unused_keys(self, by_flag: Collection[str]) -> Iterator[tuple[str, str]]:
        for key in ("m_max", "tau", "affine"):
            if getattr(self, key):
                yield from unused.not_taken(key, key, self._resolved)
            yield from unused.beaten(key, getattr(self, key), self._resolved, key in by_flag)
        for method in self.resolved_methods(self.method_settings):
            for key in ("m_max", "tau"):
                own = getattr(self.method_settings[method.label], key)
                if own and own != getattr(self, key) and not method.takes(key):
                    yield "method_settings", f"{key} has no effect on {method.label}, which has no such setting."
        if self._not_run:
            yield "method_settings", f"These have settings but are not among the methods: {first_few(self._not_run)}."
        if self.plugin and not self.methods_that_use_the_plugin:
            yield "methods", "The plug-in has no effect. It has only MODELS, and synth's key `model` names none."
        swept = [key for entry in self.method_settings.values() for key in entry.sweep or ()]
        custom = [*swept, *getattr(self, "model_sweep", ()), *(metric.column for metric in self._metrics)]
        known = [*self.methods, *custom, *AXES, *BUILT_IN_METRICS]
        for key in self.display_names.keys() - known:
            yield "display_names", f"display_names has '{key}', which this run does not. {suggestion(key, known)}"
        for method in self._resolved:
            yield from (("methods", warning) for warning in self._about_a_plugins_method(method))

    def _about_a_plugins_method(self, method: Method) -> Iterator[str]:
        label = method.label
        if self.plugin and method.clusterer and not clusterers.takes_k(self.plugin, method.name):
            yield f"{label} has no n_clusters, so it is not given K, the number of clusters."
        named = named_parameters(method, self.plugin)
        entry = self.method_settings.get(label, MethodSettings())
        for key in (*(entry.arguments or ()), *(entry.sweep or ())):
            if key not in named and not method.takes(key) and (meant := nearest(key, named)):
                yield f"{label} does not name '{key}', which goes to its ** parameter. Did you mean '{meant}'?"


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
    settings = {key: method.setting(key) for key in ("m_max", *PER_METHOD_SETTINGS)}
    if shared_affine and not method.affine:
        settings["affine"] = False
    return MethodSettings(method=method.name if method.alias else None, tau=method.tau, **settings)


class ScoringSettings(ClusteringSettings):
    """Of the experiments that can sweep and tune their methods."""

    axes = (*ClusteringSettings.axes, "timings")
    can_sweep = True
    timings: bool | None = None

    def shared_sweeps(self, method: Method) -> dict[str, list[Any]]:
        """The lists that are given for all methods at once, and reach this one."""
        return {}

    def sweeps_of(self, label: str) -> dict[str, list[dict[str, Any]]]:
        """The settings at which a method runs again, by the table that shows them. It is tuned among those of "sweep".

        m_max_sweep combines with the method's own lists, and tau_sweep adds its values to them.
        """
        shared = self.shared_sweeps(self.method_at(label, {}))
        own = self.method_settings.get(label, MethodSettings()).sweep or {}
        lists = {key: values for key, values in shared.items() if key == "m_max"} | own
        if (count := math.prod(map(len, lists.values()))) > MOST_COMBINATIONS:
            raise InputError(
                f"With m_max_sweep, {label} has {count:,} combinations; the limit is {MOST_COMBINATIONS:,}."
            )
        views = {key: combinations({key: values}) for key, values in shared.items()}
        added = [] if "tau" in own else views.get("tau", [])
        return {"sweep": [*(combinations(lists) if lists else ()), *added]} | views


class SweepSettings(ScoringSettings):
    """What `synth` and `yaleb` share."""

    axes = (*ScoringSettings.axes, "m_max_sweep")
    study: Annotated[str, Field(max_length=60)] | None
    m_max_sweep: Annotated[list[Steps], Listed, Distinct]
    kmeans_start: Annotated[Literal["k-means++", "random"], Word]

    def shared_sweeps(self, method: Method) -> dict[str, list[Any]]:
        return {"m_max": self.m_max_sweep} if self.m_max_sweep and method.takes("m_max") else {}

    def unused_keys(self, by_flag: Collection[str]) -> Iterator[tuple[str, str]]:
        yield from super().unused_keys(by_flag)
        if self.m_max_sweep:
            yield from unused.not_taken("m_max_sweep", "m_max", self._resolved)
        if all(method.gives_only_labels for method in self._resolved):
            yield "kmeans_start", "kmeans_start has no effect, since none of the methods has a graph for us to cut."
