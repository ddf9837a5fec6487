"""A user's name for a method, and their settings for it, checked."""

from collections.abc import Collection
from math import inf
from numbers import Integral, Real
from typing import Any

import numpy as np

from ssc_cli.core.coding.methods import BASELINES, CODERS, METHODS, Method
from ssc_cli.core.coding.options import SWITCHES
from ssc_cli.errors import InputError, nearest, suggestion


def spelling(name: Any) -> str:
    return str(name).strip().lower().replace("_", "-")


def _letters(name: Any) -> str:
    return spelling(name).replace("-", "").replace(" ", "")


def standard_name(name: Any, choices: Collection[str], if_unheard_of: str = "") -> str:
    """`name` as listed in `choices`, however it was capitalised."""
    for choice in choices:
        if spelling(choice) == spelling(name):
            return choice
    baseline = {_letters(each): each for each in BASELINES}.get(_letters(name))
    if baseline and baseline not in choices:
        raise InputError(
            f"'{baseline}' is scikit-learn's, and is here only as a baseline: compare with it by `ssc-repro benchmark "
            f"FILE --method {baseline}`. Here, choose from: {', '.join(choices)}."
        )
    advice = suggestion(spelling(name), choices)
    if if_unheard_of and nearest(spelling(name), choices) is None:
        advice += f" {if_unheard_of}"
    raise InputError(f"Unknown method '{name}'. {advice}")


def is_count(value: Any) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= 1


def checked_method(name: Any, choices: Collection[str], m_max: Any, tau: Any, **own: Any) -> Method:
    """`own` holds any fields of `MethodOptions`. None means that a setting was not given."""
    name = standard_name(name, choices)
    if m_max is not None and not is_count(m_max):
        raise InputError(f"m_max must be a whole number of at least 1, not {m_max!r}.")
    if not isinstance(tau, Real) or not float(tau) >= 0:
        raise InputError(f"tau must be a number of at least 0, not {tau!r}.")
    checked = {key: _checked_setting(name, key, value) for key, value in own.items() if value is not None}
    return Method(name, None if m_max is None else int(m_max), float(tau), **checked)


def without_effect(method: Method, normalize: bool | None = None) -> list[str]:
    """A warning for each setting that was given to a method which has no use for it."""
    unused = [key for key in ("m_max", "tau") if getattr(method, key) and not method.takes(key)]
    if normalize is False and method.coder.takes_values_as_read:
        unused.append("normalize")
    return [f"{key} has no effect on {method.label}, which has no such setting." for key in unused]


def _checked_setting(name: str, key: str, value: Any) -> Any:
    if key in SWITCHES:
        if not isinstance(value, bool | np.bool_):
            raise InputError(f"{key} must be true or false, not {value!r}.")
        if not value:
            return None
    declared = METHODS[name].settings.get(key)
    if not declared and key != "affine":  # Any method can be given lifted points.
        owners = [coder.name for coder in CODERS.values() if key in coder.settings]
        raise InputError(f"{key} is a setting of {', '.join(owners)}, not of {name}.")
    if key in SWITCHES:
        return True
    assert declared
    above = declared.above
    most = declared.at_most
    if not isinstance(value, Real) or not above < float(value) <= most or value == inf:
        limits = f"above {above}" if most == inf else f"above {above} and at most {most}"
        raise InputError(f"{key} must be {limits}, not {value!r}.")
    return float(value)
