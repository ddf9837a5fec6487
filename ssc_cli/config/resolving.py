"""From a method's entry in a config to a `Method`: its own settings, else the shared ones, else its defaults."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from pydantic import JsonValue, ValidationError

from ssc_cli.config.declared import MethodOptionsKeys
from ssc_cli.config.settings import Level, Steps, Sweep
from ssc_cli.core.coding.arguments import checked_method, is_count, standard_name
from ssc_cli.core.coding.methods import BASELINES, BUILT_IN, METHODS, Method
from ssc_cli.core.coding.options import PER_METHOD_SETTINGS
from ssc_cli.errors import suggestion
from ssc_cli.plugins import clusterers
from ssc_cli.plugins.functions import Function, parameters, takes_any_keyword
from ssc_cli.plugins.plugin import Plugin, is_clusterer

NEEDS_PLUGIN = "Custom methods need --plugin."
_SHARED_KEYS = ("m_max", "tau", "affine")


class MethodSettings(MethodOptionsKeys):
    method: str | None = None  # If given, this entry's key is a new name for that method with these settings.
    m_max: Steps | None = None
    tau: Level | None = None
    arguments: dict[str, JsonValue] | None = None  # of a plug-in's method
    sweep: Sweep | None = None


@dataclass(frozen=True)
class Shared:
    """What a run gives to all of its methods."""

    m_max: int | None
    tau: float
    affine: bool | None
    seed: int
    plugin: Plugin | None


def resolve(name: str, entry: MethodSettings | None, shared: Shared) -> Method:
    if name in BASELINES:
        if entry:
            raise ValueError(f"{name} is a baseline and has no settings")
        return Method(name)
    entry = entry or MethodSettings()
    from_plugin = list(shared.plugin.methods) if shared.plugin else []
    base = standard_name(entry.method or name, (*METHODS, *from_plugin), NEEDS_PLUGIN)
    method = _from_plugin(base, entry, shared) if base in from_plugin else _built_in(base, entry, shared)
    return replace(method, m_max=method.steps, alias=name if entry.method else None)


def _built_in(name: str, entry: MethodSettings, shared: Shared) -> Method:
    if entry.arguments:
        raise ValueError(f"'arguments' is for a plug-in's methods. Give the settings of {name} without it")
    tau = shared.tau if entry.tau is None else entry.tau
    settings = {key: getattr(entry, key) for key in PER_METHOD_SETTINGS}
    if entry.affine is None:
        settings["affine"] = shared.affine
    return checked_method(name, METHODS, entry.m_max or shared.m_max, tau, **settings)


def _from_plugin(name: str, entry: MethodSettings, shared: Shared) -> Method:
    plugin = shared.plugin
    assert plugin
    arguments = entry.arguments or {}
    if is_clusterer(plugin.methods[name]):
        if arguments:
            _check_arguments(name, arguments, clusterers.parameters(plugin, name))
        method = clusterers.as_method(plugin, name, arguments)
    else:
        method = _function(Function(plugin, name, arguments, shared.seed), entry, shared)
    if not all(map(method.takes, entry.model_dump(exclude={"method", "arguments", "sweep"}, exclude_none=True))):
        raise ValueError(f"{name} is from the plug-in, so its settings go under 'arguments'")
    return method


def _function(function: Function, entry: MethodSettings, shared: Shared) -> Method:
    """`m_max` and `tau` among its arguments are settings like a built-in method's. It gets whatever it names."""
    arguments = dict(function.arguments)
    named = function.defaults
    taken = [*named, "m_max", "tau"] if function.is_pursuit else list(named)
    if not takes_any_keyword(function.plugin.methods[function.name]):
        _check_arguments(function.name, arguments, taken)
    for key in ("m_max", "tau"):
        if key in arguments and getattr(entry, key) is not None:
            raise ValueError(f"{function.name} has '{key}' both among its arguments and beside them. Leave one out")
    m_max = entry.m_max or shared.m_max
    if "m_max" in taken and is_count(arguments.get("m_max")):
        m_max = arguments.pop("m_max")
    tau = entry.tau if entry.tau is not None else shared.tau or None  # The shared 0 only says that none was given.
    if "tau" in taken and isinstance(arguments.get("tau"), int | float):
        tau = arguments.pop("tau")
    affine = shared.affine if entry.affine is None else entry.affine
    if "affine" in named:
        if affine is not None:
            arguments.setdefault("affine", affine)
        affine = bool(arguments.get("affine"))
    return replace(function, arguments=arguments).as_method(m_max, tau, affine or None)


def _check_arguments(name: str, arguments: Collection[str], accepted: list[str]) -> None:
    for key in arguments:
        if key not in accepted:
            advice = suggestion(key, accepted) if accepted else "It takes only the points."
            raise ValueError(f"'{key}' is not an argument of {name}. {advice}")


def named_parameters(method: Method, plugin: Plugin | None) -> list[str]:
    """Of a plug-in's function. Any other method has none."""
    if not (plugin and method.own_record):
        return []
    return [each.name for each in parameters(plugin.methods[method.name])]


def with_changes(
    entry: MethodSettings, method: Method, changes: Mapping[str, Any], plugin: Plugin | None
) -> MethodSettings:
    """The entry of `method` at one setting of a sweep."""
    is_built_in = method.name in BUILT_IN
    named = named_parameters(method, plugin)
    keys = dict.fromkeys([*_SHARED_KEYS, *(PER_METHOD_SETTINGS if is_built_in else ())])
    # A function that names one of these gets any value for it. An empty m_max or tau is its default.
    as_arguments = [key for key in changes if key in named and (key == "affine" or changes[key] is not None)]
    possible = [key for key in keys if method.takes(key) and key not in as_arguments]
    unknown = [key for key in changes if key not in possible]
    if is_built_in and unknown:
        raise ValueError(f"{method.label} has no setting '{unknown[0]}' to sweep. {suggestion(unknown[0], possible)}")
    settings = {key: value for key, value in changes.items() if key in possible}
    arguments = {key: value for key, value in {**(entry.arguments or {}), **changes}.items() if key not in settings}
    settings |= {key: None for key in _SHARED_KEYS if key in as_arguments}
    try:
        return MethodSettings(**entry.model_dump(exclude={"sweep"}) | settings | {"arguments": arguments})
    except ValidationError as error:
        problem = error.errors()[0]
        wrong = f"the sweep of {method.label} has {problem['loc'][0]} {problem['input']!r}"
        raise ValueError(f"{wrong}, but {problem['msg'].replace('Input', 'it')}") from None
