"""The flags that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

from typer import Option

_RUNNING = "Running"

Config = Annotated[Path | None, Option(metavar="FILE", help="YAML file with the settings to change.")]
Out = Annotated[Path | None, Option(metavar="DIR", help="Result folder. Default: its own, under results/runs.")]
Seed = Annotated[int | None, Option(help="Seed of all random numbers.")]
Trials = Annotated[int | None, Option(help="Trials in each cell.")]
Methods = Annotated[
    list[str] | None,
    Option(help="mp, omp, damped-mp, tsc, l1, ensc, lsr, auto, kmeans or knn-spectral. Repeat for several."),
]
Plugin = Annotated[Path | None, Option(metavar="FILE.py", help="Run this file, and add the METHODS that it defines.")]
MaxPicks = Annotated[int | None, Option(help="Picks for each point. Default: the method's own.")]
Jobs = Annotated[
    int | None,
    Option(min=1, max=1024, help="Worker processes. Default: one a core.", rich_help_panel=_RUNNING),
]
Scheduler = Annotated[
    str | None,
    Option(metavar="ADDRESS", help="Run the trials on this Dask scheduler.", rich_help_panel=_RUNNING),
]
Force = Annotated[
    bool, Option("--force", help="Recompute saved trials. Implies --overwrite.", rich_help_panel=_RUNNING)
]
Overwrite = Annotated[
    bool,
    Option("--overwrite", help="Replace a different run in the result folder.", rich_help_panel=_RUNNING),
]

PointsInChoice = StrEnum("PointsInChoice", ["rows", "columns", "middle", "pixels", "pixels-last"])
MissingChoice = StrEnum("MissingChoice", ["drop-points", "drop-features", "mean"])
DelimiterChoice = StrEnum("DelimiterChoice", ["comma", "semicolon", "tab", "space", "pipe"])
DecimalChoice = StrEnum("DecimalChoice", ["point", "comma"])


def _reading(summary: str, *names: str, **more: Any) -> Any:
    return Option(*names, help=summary, rich_help_panel="Reading the file (worked out unless given)", **more)


Labels = Annotated[str | None, _reading("True labels, for scoring only: a column, a variable or a file.")]
LabelColumn = Annotated[str | None, _reading("Which column or variable of the label file.", metavar="NAME")]
Unlabelled = Annotated[str | None, _reading("Points with this true label are not scored.", metavar="VALUE")]
Missing = Annotated[
    MissingChoice | None, _reading("drop-points, drop-features or mean. Default: an error.", metavar="REMEDY")
]
Variable = Annotated[str | None, _reading("The array or sheet with the points: `X`, `obj.X`, `data{1}`, `test/data`.")]
PointsIn = Annotated[
    PointsInChoice | None,
    _reading(
        "rows (the first axis) or columns (the last); of three axes also middle, pixels or pixels-last.", metavar="AXIS"
    ),
]
Header = Annotated[bool | None, _reading("Whether the table has column names.", "--header/--no-header")]
IdColumn = Annotated[str | None, _reading("Name or number of the ids' column, or `none`.")]
IgnoreColumn = Annotated[list[str] | None, _reading("A column to leave out. Repeat for several.")]
Delimiter = Annotated[DelimiterChoice | None, _reading("comma, semicolon, tab, space or pipe.", metavar="NAME")]
Decimal = Annotated[DecimalChoice | None, _reading("The decimal mark.")]
Encoding = Annotated[str | None, _reading("Text encoding, such as cp1251.")]
SkipRows = Annotated[int, _reading("Lines to pass over at the top.", min=0)]
