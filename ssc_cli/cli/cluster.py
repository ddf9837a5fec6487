"""The flags of `ssc-repro cluster`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ssc_cli.cli import options as o
from ssc_cli.cli.ending import Ending
from ssc_cli.cli.reading import with_reading_flags
from ssc_cli.datasets.options import ReadOptions


def _of_method(help: str) -> Any:
    return Option(help=help, metavar="NUMBER", show_default=False, rich_help_panel=o.METHOD)


@with_reading_flags()
def cluster(
    file: Annotated[Path, Argument(metavar="FILE", help="A table, a file of arrays, or a folder of images.")],
    clusters: Annotated[
        int | None, Option("--clusters", "-k", min=1, metavar="K", help="How many. Default: estimated.")
    ] = None,
    method: Annotated[
        str, Option(metavar="NAME", help="auto, mp, omp, damped-mp, tsc, l1, ensc, lsr or ssc.")
    ] = "auto",
    out: o.Out = None,
    features: o.Features = None,
    smooth: o.Smooth = None,
    pca: o.Pca = None,
    normalize: Annotated[bool, o.switch(help="Scale points to unit length. ssc never does.", panel=o.POINTS)] = True,
    m_max: o.MaxPicks = None,
    tau: Annotated[float, _of_method("Stop coding when the residual is this short. Default: 0.")] = 0.0,
    step: Annotated[float | None, _of_method("The share of each update that damped-mp takes. Default: 0.3.")] = None,
    gamma: Annotated[
        float | None, _of_method("The weight of the fit. Default: 50 in l1 and ensc, 10 in lsr, and 20 in ssc.")
    ] = None,
    l1_ratio: Annotated[float | None, _of_method("The share of the l1 penalty in ensc. Default: 0.9.")] = None,
    keep: Annotated[float | None, _of_method("The share of each point's weight that ssc keeps. Default: 1.")] = None,
    outliers: Annotated[
        bool, o.switch("--outliers", help="Let ssc allow for gross errors in single features.", panel=o.METHOD)
    ] = False,
    affine: o.Affine = False,
    seed: Annotated[
        int, Option(min=0, metavar="N", help="The seed of k-means and the sample.", rich_help_panel=o.RUNNING)
    ] = 0,
    sample: Annotated[
        int | None,
        Option(
            min=1,
            metavar="N",
            help="Cluster N points, then place the rest. Default: all, or 20,000 for auto.",
            rich_help_panel=o.RUNNING,
        ),
    ] = None,
    overwrite: o.Overwrite = False,
    *,
    reading: ReadOptions,
) -> Ending:
    """Cluster your own data."""
    from ssc_cli.cli.run_cluster import cluster_file
    from ssc_cli.core.coding.arguments import checked_method
    from ssc_cli.core.coding.methods import METHODS
    from ssc_cli.experiments.own_data import ClusterSettings

    own = {"step": step, "gamma": gamma, "l1_ratio": l1_ratio, "keep": keep, "outliers": outliers, "affine": affine}
    chosen = checked_method(method, METHODS, m_max, tau, **own)
    fixed_features = None if features in (None, "auto") else str(features)
    settings = ClusterSettings(chosen, clusters, pca, normalize, seed, sample, fixed_features, smooth)
    return cluster_file(file, reading, settings, out, overwrite)
