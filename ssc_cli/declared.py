"""An option that is declared once, as a field of a dataclass, and so becomes both a flag and a config key.

`--help` imports this module, so it must import no numerical library.
"""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class About:
    help: str
    metavar: str | None = None
    minimum: int | None = None
    is_common: bool = False  # It is among the first flags in --help.
    of_one_table: bool = False  # `benchmark` reads many files, so it takes this from a config and not as a flag.
    is_switch: bool = False  # It is True or None, and its flag has no opposite.


def option(help: str, default: Any = None, **about: Any) -> Any:
    return field(default=default, metadata={"about": About(help, **about)})
