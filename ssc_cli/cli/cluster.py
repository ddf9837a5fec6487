"""The flags of `ssc-repro cluster`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option

from ssc_cli.cli import options as o


def cluster(
    context: Context,
    file: Annotated[Path, Argument(metavar="FILE", help="A table, a file of arrays, or a folder of images.")],
    clusters: Annotated[int | None, Option("--clusters", "-k", min=1, help="How many. Default: estimated.")] = None,
    method: Annotated[str, Option(help="auto, mp, omp, damped-mp, tsc, l1, ensc or lsr.")] = "auto",
    m_max: o.MaxPicks = None,
    tau: Annotated[float, Option(help="Stop coding at this residual norm.")] = 0.0,
    step: Annotated[float | None, Option(help="Share of each update that damped-mp takes. Default: 0.3.")] = None,
    gamma: Annotated[float | None, Option(help="Weight of the fit in l1, ensc (default 50) and lsr (10).")] = None,
    l1_ratio: Annotated[float | None, Option(help="Share of the l1 penalty in ensc. Default: 0.9.")] = None,
    pca: Annotated[int | None, Option(min=1, help="First reduce to this many dimensions (uncentred).")] = None,
    normalize: Annotated[bool, Option(help="Scale points to unit length.")] = True,
    seed: Annotated[int, Option(min=0, help="Seed of k-means and the sample.")] = 0,
    sample: Annotated[
        int | None,
        Option(min=1, metavar="N", help="Cluster N points, then place the rest. Default: all, or 20,000 for auto."),
    ] = None,
    out: o.Out = None,
    overwrite: o.Overwrite = False,
    labels: o.Labels = None,
    label_column: o.LabelColumn = None,
    unlabelled: o.Unlabelled = None,
    missing: o.Missing = None,
    variable: o.Variable = None,
    points_in: o.PointsIn = None,
    header: o.Header = None,
    id_column: o.IdColumn = None,
    ignore_column: o.IgnoreColumn = None,
    delimiter: o.Delimiter = None,
    decimal: o.Decimal = None,
    encoding: o.Encoding = None,
    skip_rows: o.SkipRows = 0,
) -> None:
    """Cluster your own data."""
    from ssc_cli.cli.clustering import cluster_file
    from ssc_cli.core.methods import METHODS, checked_method
    from ssc_cli.datasets.dataset import ReadOptions
    from ssc_cli.experiments.own_data import ClusterSettings

    settings = ClusterSettings(
        checked_method(method, m_max, tau, step, gamma, l1_ratio, METHODS), clusters, pca, normalize, seed, sample
    )
    cluster_file(file, ReadOptions.from_flags(context.params), settings, out, overwrite)
