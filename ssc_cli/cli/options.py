"""The flags that several commands share. In --help the common ones come first, and the others under a heading."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

METHOD = "Hyperparameters"
POINTS = "Preprocessing"
RUNNING = "Running"
CODER_NAMES = "mp, omp, damped-mp, tsc, l1, ensc, lsr, ssc"  # The coders themselves are too slow to import for --help.


def switch(*names: str, help: str, panel: str | None) -> Any:
    """A flag that takes no value."""
    return Option(*names, help=help, rich_help_panel=panel)


Config = Annotated[Path | None, Option(metavar="FILE", help="A YAML file with the settings to change.")]
Set = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Change any setting that a config can. Repeat for several."),
]
Out = Annotated[Path | None, Option(metavar="DIR", help="The result folder. Default: a new one in results/runs.")]
Seed = Annotated[int | None, Option(metavar="N", help="The seed of all random numbers.")]
Trials = Annotated[int | None, Option(metavar="N", help="How often to repeat each setting.")]
Methods = Annotated[
    list[str] | None,
    Option(
        metavar="NAME",
        help=f"{CODER_NAMES}, auto, kmeans or knn-spectral. Repeat for several.",
    ),
]
Plugin = Annotated[
    Path | None, Option(metavar="FILE.py", help="Run this file, and take its METHODS, MODELS and METRICS.")
]
MaxIterations = Annotated[
    int | None,
    Option(metavar="N", help="Iterations for each point. Default: depends on the method.", rich_help_panel=METHOD),
]
Affine = Annotated[bool, switch("--affine", help="The subspaces need not pass through the origin.", panel=METHOD)]

FeatureChoice = StrEnum("FeatureChoice", ["auto", "given", "gradients"])
Features = Annotated[
    FeatureChoice | None,
    Option(
        metavar="KIND",
        case_sensitive=False,
        help="What describes an image: given (its pixels) or gradients. The default, auto, lets the method auto "
        "choose.",
        rich_help_panel=POINTS,
    ),
]
Smooth = Annotated[
    int | None,
    Option(
        min=1,
        metavar="N",
        help="In a cube, give each pixel the commonest label of its N x N window.",
        rich_help_panel=POINTS,
    ),
]
Pca = Annotated[
    int | None,
    Option(min=1, metavar="N", help="First reduce to N dimensions, without centring.", rich_help_panel=POINTS),
]

Jobs = Annotated[
    int | None,
    Option(
        min=1,
        max=1024,
        metavar="N",
        help="Processes. Default: one a core, if the run is long.",
        rich_help_panel=RUNNING,
    ),
]
Scheduler = Annotated[
    str | None,
    Option(metavar="ADDRESS", help="Run the trials on this Dask scheduler.", rich_help_panel=RUNNING),
]
Force = Annotated[bool, switch("--force", help="Recompute saved trials. Implies --overwrite.", panel=RUNNING)]
Overwrite = Annotated[bool, switch("--overwrite", help="Replace a different run in the result folder.", panel=RUNNING)]
NoPlot = Annotated[bool, switch("--no-plot", help="Write the tables only. `plot` draws later.", panel=RUNNING)]

# Of the commands that work from saved results.
Folder = Annotated[
    Path | None,
    Argument(metavar="[DIR]", help="A result folder. Default: results/paper if it exists, or else the latest run."),
]
OutBeside = Annotated[Path | None, Option(metavar="DIR", help="Where to write. Default: the result folder.")]
