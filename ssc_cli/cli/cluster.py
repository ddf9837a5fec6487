"""The flags of `ssc-repro cluster`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ssc_cli.cli import options as o
from ssc_cli.cli.declared import with_method_flags, with_reading_flags
from ssc_cli.cli.ending import Ending
from ssc_cli.cli.terminal import say, stage_bar, warn
from ssc_cli.datasets.options import ReadOptions


@with_reading_flags()
@with_method_flags
def cluster(
    file: Annotated[Path, Argument(metavar="FILE", help="A table, a file of arrays, or a folder of images.")],
    clusters: Annotated[
        int | None, Option("--clusters", "-k", min=1, metavar="K", help="How many. Default: estimated.")
    ] = None,
    method: Annotated[str, Option(metavar="NAME", help=f"{o.CODER_NAMES} or auto.")] = "auto",
    out: o.Out = None,
    features: o.Features = None,
    smooth: o.Smooth = None,
    pca: o.Pca = None,
    normalize: Annotated[bool, o.switch(help="Scale points to unit length. ssc never does.", panel=o.POINTS)] = True,
    m_max: o.MaxIterations = None,
    gaps: Annotated[
        bool | None,
        o.switch(help="Make auto take groups with empty space between them, or ignore them.", panel=o.METHOD),
    ] = None,
    tau: Annotated[
        float,
        Option(
            metavar="NUMBER",
            help="Stop coding when the residual is this short. Default: 0.",
            show_default=False,
            rich_help_panel=o.METHOD,
        ),
    ] = 0.0,
    seed: Annotated[
        int, Option(min=0, metavar="N", help="The seed of k-means and the sample.", rich_help_panel=o.RUNNING)
    ] = 0,
    sample: Annotated[
        int | None,
        Option(
            min=1,
            metavar="N",
            help="Cluster N points, then assign the rest out of sample. Default: all, or 20,000 for auto.",
            rich_help_panel=o.RUNNING,
        ),
    ] = None,
    overwrite: o.Overwrite = False,
    *,
    own_settings: dict[str, Any],
    reading: ReadOptions,
) -> Ending:
    """Cluster your own data."""
    from ssc_cli.core.coding.arguments import checked_method
    from ssc_cli.core.coding.methods import METHODS
    from ssc_cli.experiments.own_data import ClusterSettings
    from ssc_cli.report.own_data import how_it_was_found, what_was_found
    from ssc_cli.workflow.cluster_file import Listener, cluster_file

    chosen = checked_method(method, METHODS, m_max, tau, **own_settings)
    fixed_features = None if features in (None, "auto") else str(features)
    settings = ClusterSettings(chosen, clusters, pca, normalize, seed, sample, fixed_features, smooth, gaps)
    done = cluster_file(file, reading, settings, out, overwrite, Listener(say, warn, stage_bar))
    for sentence in how_it_was_found(done.result):
        say(sentence)
    for problem in done.result.problems:
        warn(problem)
    answer = what_was_found(done.result, done.record["scores"])
    return Ending(answer, done.folder, done.files, done.undrawn, {"result": done.record})
