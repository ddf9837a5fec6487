"""The flags of `ssc-repro cluster`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ssc_cli.cli import options as o

PointsIn = StrEnum("PointsIn", ["rows", "columns"])
Delimiter = StrEnum("Delimiter", ["comma", "semicolon", "tab", "space", "pipe"])
Decimal = StrEnum("Decimal", ["point", "comma"])


def _reading(summary: str, *names: str, **more: Any) -> Any:
    return Option(*names, help=summary, rich_help_panel="Reading the file (worked out unless given)", **more)


def cluster(
    file: Annotated[Path, Argument(metavar="FILE", help="A table, .npy, .npz, .mat, or a folder of images.")],
    clusters: Annotated[int | None, Option("--clusters", "-k", min=1, help="How many. Default: estimated.")] = None,
    method: Annotated[str, Option(help="auto, mp, omp, damped-mp or tsc.")] = "auto",
    m_max: o.MaxPicks = None,
    tau: Annotated[float, Option(help="Stop coding at this residual norm.")] = 0.0,
    step: Annotated[float | None, Option(help="Share of each update that damped-mp takes. Default: 0.3.")] = None,
    pca: Annotated[int | None, Option(min=1, help="First reduce to this many dimensions (uncentred).")] = None,
    normalize: Annotated[bool, Option(help="Scale points to unit length.")] = True,
    labels: Annotated[str | None, Option(help="True labels, for scoring only: a column, variable or file.")] = None,
    seed: Annotated[int, Option(min=0, help="Seed of k-means.")] = 0,
    out: o.Out = None,
    overwrite: o.Overwrite = False,
    variable: Annotated[str | None, _reading("The array that holds the points.")] = None,
    points_in: Annotated[PointsIn | None, _reading("Whether a point is a row or a column.")] = None,
    header: Annotated[bool | None, _reading("Whether the table has column names.", "--header/--no-header")] = None,
    id_column: Annotated[str | None, _reading("Name or number of the ids' column, or `none`.")] = None,
    ignore_column: Annotated[list[str] | None, _reading("A column to leave out. Repeat for several.")] = None,
    delimiter: Annotated[Delimiter | None, _reading("What separates cells.")] = None,
    decimal: Annotated[Decimal | None, _reading("The decimal mark.")] = None,
    encoding: Annotated[str | None, _reading("Text encoding, such as cp1251.")] = None,
    skip_rows: Annotated[int, _reading("Lines to pass over at the top.", min=0)] = 0,
) -> None:
    """Cluster your own data."""
    from ssc_cli.cli.clustering import cluster_file
    from ssc_cli.core.methods import checked_method
    from ssc_cli.core.pipeline import METHODS
    from ssc_cli.datasets.dataset import ReadOptions
    from ssc_cli.experiments.own_data import ClusterSettings

    settings = ClusterSettings(checked_method(method, m_max, tau, step, METHODS), clusters, pca, normalize, seed)
    reading = ReadOptions(
        labels,
        variable,
        points_in,
        header,
        id_column,
        tuple(ignore_column or ()),
        delimiter,
        decimal,
        encoding,
        skip_rows,
    )
    cluster_file(file, reading, settings, out, overwrite)
