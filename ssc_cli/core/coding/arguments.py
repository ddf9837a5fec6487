"""A user's name for a method, and their settings for it, checked."""

from collections.abc import Collection
from math import inf
from numbers import Integral, Real
from typing import Any

import numpy as np

from ssc_cli.core.coding.methods import BASELINES, CODERS, DEFAULTS, METHODS, SWITCHES, Method
from ssc_cli.errors import InputError, nearest, suggestion

# A value must lie above the first number, and may equal the second.
_RANGES = {"step": (0, 1), "gamma": (1, inf), "l1_ratio": (0, 1), "keep": (0, 1)}
OWN_SETTINGS = (*_RANGES, *SWITCHES)  # All but m_max and tau.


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
    """`own` holds any of `OWN_SETTINGS`. None means that a setting was not given."""
    name = standard_name(name, choices)
    if m_max is not None and not is_count(m_max):
        raise InputError(f"m_max must be a whole number of at least 1, not {m_max!r}.")
    if not isinstance(tau, Real) or not float(tau) >= 0:
        raise InputError(f"tau must be a number of at least 0, not {tau!r}.")
    checked = {key: _checked_setting(name, key, value) for key, value in own.items() if value is not None}
    return Method(name, None if m_max is None else int(m_max), float(tau), **checked)


def _checked_setting(name: str, key: str, value: Any) -> Any:
    if key in SWITCHES:
        if not isinstance(value, bool | np.bool_):
            raise InputError(f"{key} must be true or false, not {value!r}.")
        if not value:
            return None
    owners = METHODS if key == "affine" else [coder for coder in CODERS if key in DEFAULTS[coder]]
    is_passed_on = name == "auto" and key == "step"  # to the damped MP among its candidates
    if name not in owners and not is_passed_on:
        raise InputError(f"{key} is a setting of {', '.join(owners)}, not of {name}.")
    if key in SWITCHES:
        return True
    above, most = _RANGES[key]
    if name == "lsr":
        above = 0  # Its gamma is a plain weight. An ℓ1 code is all zero until gamma passes 1.
    if not isinstance(value, Real) or not above < float(value) <= most or value == inf:
        limits = f"above {above}" if most == inf else f"above {above} and at most {most}"
        raise InputError(f"{key} must be {limits}, not {value!r}.")
    return float(value)
