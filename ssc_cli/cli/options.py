"""The flags that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

_RUNNING = "Running"

Config = Annotated[Path | None, Option(metavar="FILE", help="YAML file with the settings to change.")]
Out = Annotated[Path | None, Option(metavar="DIR", help="Result folder. Default: its own, under results/runs.")]
Seed = Annotated[int | None, Option(help="Seed of all random numbers.")]
Trials = Annotated[int | None, Option(help="Trials in each cell.")]
Methods = Annotated[
    list[str] | None,
    Option(help="mp, omp, damped-mp, tsc, l1, ensc, lsr, ssc, auto, kmeans or knn-spectral. Repeat for several."),
]
Plugin = Annotated[Path | None, Option(metavar="FILE.py", help="Run this file, and add the METHODS that it defines.")]
MaxPicks = Annotated[int | None, Option(help="Picks for each point. Default: the method's own.")]
Affine = Annotated[bool, Option("--affine", help="The subspaces need not pass through the origin.")]
FeatureChoice = StrEnum("FeatureChoice", ["auto", "given", "gradients"])
Features = Annotated[
    FeatureChoice | None,
    Option(
        metavar="KIND",
        show_default=False,
        help="What describes an image: given (its pixels), gradients, or auto, the default, which lets the method "
        "auto choose.",
    ),
]
Smooth = Annotated[
    int | None,
    Option(min=1, metavar="N", help="In a cube, give each pixel the commonest label of its N x N window."),
]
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


# Of the commands that work from saved results.
PAPER = Path("results", "paper")
Folder = Annotated[Path, Argument(metavar="DIR", help="A result folder.")]
OutBeside = Annotated[Path | None, Option(metavar="DIR", help="Where to write. Default: the result folder.")]
