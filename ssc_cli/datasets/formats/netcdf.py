"""What netCDF's conventions say about the variables of an HDF5 file."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ssc_cli.core.arrays import Flags
from ssc_cli.datasets.text import decode
from ssc_cli.datasets.variables import without_no_data

# netCDF writes these where a value is missing, unless the variable names another. A byte has none to spare.
_DEFAULT_FILLS = {
    "f4": 9.969209968386869e36,
    "f8": 9.969209968386869e36,
    "i2": -(2**15) + 1,
    "u2": 2**16 - 1,
    "i4": -(2**31) + 1,
    "u4": 2**32 - 1,
    "i8": -(2**63) + 2,
    "u8": 2**64 - 2,
}


def named_as_coordinates(items: Iterable[Any]) -> set[str]:
    """Such as the grids of latitude and longitude that a variable names."""
    return {name for item in items for name in decode(item.attrs.get("coordinates", "")).split()}


def unpacked(stored: Any, dataset: Any) -> Any:
    """The values that the `stored` ones stand for, with NaN for those that are missing."""
    values = np.asarray(stored)
    attributes = dataset.attrs
    if values.dtype.kind not in "iuf":
        return values
    codes = _numbers(attributes, "_FillValue") + _numbers(attributes, "missing_value")
    is_netcdf = "DIMENSION_LIST" in attributes or "_NCProperties" in dataset.file.attrs
    if is_netcdf and "_FillValue" not in attributes and values.dtype.str[1:] in _DEFAULT_FILLS:
        codes.append(_DEFAULT_FILLS[values.dtype.str[1:]])
    is_missing = np.isnan(without_no_data(values, codes)) if codes else np.False_
    if values.dtype.kind == "i" and decode(attributes.get("_Unsigned", "")).lower() == "true":
        values = _as_unsigned(values)
    is_missing = is_missing | _outside_valid_range(values, attributes)
    if "scale_factor" in attributes or "add_offset" in attributes:
        scale = float(np.ravel(attributes.get("scale_factor", 1))[0])
        offset = float(np.ravel(attributes.get("add_offset", 0))[0])
        values = values.astype(np.float64) * scale + offset
    return np.where(is_missing, np.nan, values) if is_missing.any() else values


def _numbers(attributes: Any, name: str) -> list[Any]:
    values = np.ravel(attributes.get(name, []))
    return list(values) if values.dtype.kind in "iuf" else []


def _as_unsigned(values: Any) -> Any:
    return values.view(values.dtype.str.replace("i", "u"))


def _outside_valid_range(values: Any, attributes: Any) -> Flags:
    """The range is of the values as stored, before any scale or offset."""
    limits = _numbers(attributes, "valid_range")
    if len(limits) != 2:
        limits = [
            *(_numbers(attributes, "valid_min") or [None])[:1],
            *(_numbers(attributes, "valid_max") or [None])[:1],
        ]
    is_outside = np.zeros((), bool)
    for limit, exceeds in zip(limits, (np.less, np.greater), strict=True):
        if limit is not None:
            shares_the_type = values.dtype.kind == "u" and limit.dtype.itemsize == values.dtype.itemsize
            is_outside = is_outside | exceeds(values, _as_unsigned(limit) if shares_the_type else limit)
    return is_outside
