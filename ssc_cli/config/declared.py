"""Declared options as config keys."""

from dataclasses import Field, fields
from enum import Enum
from typing import Annotated, Any, get_args

import pydantic

from ssc_cli.config.settings import Listed, Section, Whole, Word
from ssc_cli.core.coding.options import MethodOptions
from ssc_cli.datasets.options import ReadOptions


def _as_key(option: Field[Any]) -> tuple[Any, Any]:
    """The option's type and default, with the leniency that other keys have."""
    kinds = get_args(option.type)
    if option.default == ():
        return Annotated[list[str], Listed], []
    if option.type is int:
        return Annotated[Whole, pydantic.Field(ge=option.metadata["about"].minimum)], option.default
    if issubclass(kinds[0], Enum):
        return Annotated[option.type, Word], option.default
    return option.type, option.default


def _section_of(options: type) -> Any:
    keys: dict[str, Any] = {option.name: _as_key(option) for option in fields(options)}
    return pydantic.create_model(f"{options.__name__}Keys", __base__=Section, __module__=__name__, **keys)


ReadOptionsKeys: Any = _section_of(ReadOptions)
MethodOptionsKeys: Any = _section_of(MethodOptions)
