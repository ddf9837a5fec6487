"""The flags of `ssc-repro cluster`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ssc_cli.cli import options as o
from ssc_cli.cli.reading import with_reading_flags
from ssc_cli.datasets.options import ReadOptions


@with_reading_flags()
def cluster(
    file: Annotated[Path, Argument(metavar="FILE", help="A table, a file of arrays, or a folder of images.")],
    clusters: Annotated[int | None, Option("--clusters", "-k", min=1, help="How many. Default: estimated.")] = None,
    method: Annotated[str, Option(help="auto, mp, omp, damped-mp, tsc, l1, ensc, lsr or ssc.")] = "auto",
    m_max: o.MaxPicks = None,
    tau: Annotated[float, Option(help="Stop coding at this residual norm.")] = 0.0,
    step: Annotated[float | None, Option(help="Share of each update that damped-mp takes. Default: 0.3.")] = None,
    gamma: Annotated[
        float | None, Option(help="Weight of the fit in l1, ensc (default 50), lsr (10) and ssc (20).")
    ] = None,
    l1_ratio: Annotated[float | None, Option(help="Share of the l1 penalty in ensc. Default: 0.9.")] = None,
    keep: Annotated[float | None, Option(help="Share of each point's weight that ssc keeps. Default: 1.")] = None,
    outliers: Annotated[bool, Option("--outliers", help="Let ssc allow for gross errors in single features.")] = False,
    affine: o.Affine = False,
    features: o.Features = None,
    smooth: o.Smooth = None,
    pca: Annotated[int | None, Option(min=1, help="First reduce to this many dimensions (uncentred).")] = None,
    normalize: Annotated[bool, Option(help="Scale points to unit length. ssc never does.")] = True,
    seed: Annotated[int, Option(min=0, help="Seed of k-means and the sample.")] = 0,
    sample: Annotated[
        int | None,
        Option(min=1, metavar="N", help="Cluster N points, then place the rest. Default: all, or 20,000 for auto."),
    ] = None,
    out: o.Out = None,
    overwrite: o.Overwrite = False,
    *,
    reading: ReadOptions,
) -> None:
    """Cluster your own data."""
    from ssc_cli.cli.run_cluster import cluster_file
    from ssc_cli.core.coding.arguments import checked_method
    from ssc_cli.core.coding.methods import METHODS
    from ssc_cli.experiments.own_data import ClusterSettings

    own = {"step": step, "gamma": gamma, "l1_ratio": l1_ratio, "keep": keep, "outliers": outliers, "affine": affine}
    chosen = checked_method(method, METHODS, m_max, tau, **own)
    fixed_features = None if features in (None, "auto") else str(features)
    settings = ClusterSettings(chosen, clusters, pca, normalize, seed, sample, fixed_features, smooth)
    cluster_file(file, reading, settings, out, overwrite)
