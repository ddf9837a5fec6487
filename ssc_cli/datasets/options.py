"""The options that steer the reading of a file. Each is declared here once, and becomes a flag and a config key.

`--help` imports this module, so it must import no numerical library.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from enum import StrEnum
from typing import Any

from ssc_cli.declared import option

PointsIn = StrEnum("PointsIn", ["rows", "columns", "middle", "pixels", "pixels-last"])
Remedy = StrEnum("Remedy", ["complete", "drop-points", "drop-features", "mean"])
Delimiter = StrEnum("Delimiter", ["comma", "semicolon", "tab", "space", "pipe"])
Decimal = StrEnum("Decimal", ["point", "comma"])


@dataclass(frozen=True)
class ReadOptions:
    """`None` means: work it out from the file."""

    labels: str | None = option(
        "True labels, for scoring only: a column, a variable or a file.", metavar="WHERE", is_common=True
    )
    label_column: str | None = option("Which column or variable of the label file.", metavar="NAME")
    unlabelled: str | None = option("Points with this true label are not scored.", metavar="VALUE")
    missing: Remedy | None = option(
        "complete, drop-points, drop-features or mean. Default: an error.", metavar="REMEDY"
    )
    variable: str | None = option(
        "The array or sheet with the points: `X`, `obj.X`, `data{1}`, `test/data`.", metavar="NAME"
    )
    points_in: PointsIn | None = option(
        "rows (the first axis) or columns (the last); of three axes also middle, pixels or pixels-last.", metavar="AXIS"
    )
    image_shape: str | None = option(
        "Each point is an image of this size, such as 28x28. A folder's are brought to it.", metavar="HxW"
    )
    header: bool | None = option("Whether the table has column names.", metavar="", of_one_table=True)
    id_column: str | None = option("Name or number of the ids' column, or `none`.", metavar="COLUMN", of_one_table=True)
    ignore_column: tuple[str, ...] = option(
        "A column to leave out. Repeat for several.", (), metavar="COLUMN", of_one_table=True
    )
    delimiter: Delimiter | None = option("comma, semicolon, tab, space or pipe.", metavar="NAME", of_one_table=True)
    decimal: Decimal | None = option("The decimal mark: point or comma.", metavar="MARK", of_one_table=True)
    encoding: str | None = option("Text encoding, such as cp1251.", metavar="NAME", of_one_table=True)
    skip_rows: int = option("Lines to pass over at the top.", 0, metavar="N", minimum=0, of_one_table=True)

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
