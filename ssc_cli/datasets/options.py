"""The options that steer the reading of a file. Each is declared here once, and becomes a flag and a config key.

`--help` imports this module, so it must import no numerical library.
"""
# ruff: noqa: RUF009 (`_option` only calls `field`)

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from enum import StrEnum
from typing import Any

PointsIn = StrEnum("PointsIn", ["rows", "columns", "middle", "pixels", "pixels-last"])
Remedy = StrEnum("Remedy", ["complete", "drop-points", "drop-features", "mean"])
Delimiter = StrEnum("Delimiter", ["comma", "semicolon", "tab", "space", "pipe"])
Decimal = StrEnum("Decimal", ["point", "comma"])


@dataclass(frozen=True)
class Description:
    help: str
    metavar: str | None = None
    minimum: int | None = None
    is_common: bool = False  # It is among the first flags in --help.
    of_one_table: bool = False  # `benchmark` reads many files, so it takes this from a config and not as a flag.


def _option(help: str, default: Any = None, **more: Any) -> Any:
    return field(default=default, metadata={"description": Description(help, **more)})


@dataclass(frozen=True)
class ReadOptions:
    """`None` means: work it out from the file."""

    labels: str | None = _option(
        "True labels, for scoring only: a column, a variable or a file.", metavar="WHERE", is_common=True
    )
    label_column: str | None = _option("Which column or variable of the label file.", metavar="NAME")
    unlabelled: str | None = _option("Points with this true label are not scored.", metavar="VALUE")
    missing: Remedy | None = _option(
        "complete, drop-points, drop-features or mean. Default: an error.", metavar="REMEDY"
    )
    variable: str | None = _option(
        "The array or sheet with the points: `X`, `obj.X`, `data{1}`, `test/data`.", metavar="NAME"
    )
    points_in: PointsIn | None = _option(
        "rows (the first axis) or columns (the last); of three axes also middle, pixels or pixels-last.", metavar="AXIS"
    )
    image_shape: str | None = _option("Each point is an image of this size, such as 28x28.", metavar="HxW")
    header: bool | None = _option("Whether the table has column names.", metavar="", of_one_table=True)
    id_column: str | None = _option(
        "Name or number of the ids' column, or `none`.", metavar="COLUMN", of_one_table=True
    )
    ignore_column: tuple[str, ...] = _option(
        "A column to leave out. Repeat for several.", (), metavar="COLUMN", of_one_table=True
    )
    delimiter: Delimiter | None = _option("comma, semicolon, tab, space or pipe.", metavar="NAME", of_one_table=True)
    decimal: Decimal | None = _option("The decimal mark: point or comma.", metavar="MARK", of_one_table=True)
    encoding: str | None = _option("Text encoding, such as cp1251.", metavar="NAME", of_one_table=True)
    skip_rows: int = _option("Lines to pass over at the top.", 0, metavar="N", minimum=0, of_one_table=True)

    @classmethod
    def from_values(cls, values: Mapping[str, Any]) -> "ReadOptions":
        """From flags or config keys of the same names. Others are passed over, and so is None."""
        given = {each.name: values[each.name] for each in fields(cls) if values.get(each.name) is not None}
        given["ignore_column"] = tuple(given.get("ignore_column", ()))
        return cls(**given)

    def given(self) -> dict[str, Any]:
        """The options that are not at their defaults."""
        changed = [each.name for each in fields(self) if getattr(self, each.name) != each.default]
        return {name: getattr(self, name) for name in changed}
