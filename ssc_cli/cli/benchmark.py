"""`ssc-repro benchmark`"""

from pathlib import Path
from typing import Annotated

from typer import Argument

from ssc_cli.cli import options as o
from ssc_cli.cli.declared import with_reading_flags
from ssc_cli.cli.ending import Ending
from ssc_cli.cli.running import SharedFlags, with_shared_flags
from ssc_cli.datasets.options import ReadOptions


@with_shared_flags
@with_reading_flags(many_files=True)
def benchmark(
    paths: Annotated[list[str] | None, Argument(metavar="PATH...", help="Labelled files, or folders of them.")] = None,
    method: o.Methods = None,
    plugin: o.Plugin = None,
    m_max: o.MaxIterations = None,
    affine: o.Affine = False,
    features: o.Features = None,
    smooth: o.Smooth = None,
    pca: o.Pca = None,
    *,
    reading: ReadOptions,
    shared: SharedFlags,
) -> Ending:
    """Compare methods, your own too, on labelled data.

    It exits with 1 if any method fails.
    """
    from ssc_cli.experiments.benchmark import BenchmarkSettings, plan

    settings = shared.settings(
        BenchmarkSettings, plugin, datasets=paths or None, methods=method, m_max=m_max, affine=affine or None
    )
    for_every_set = reading.given()
    flags = {"pca": pca, "features": features and str(features), "smooth": smooth}
    for_every_set |= {key: value for key, value in flags.items() if value}
    config_folder = shared.config.parent if shared.config else Path()
    return shared.run(plan(settings, config_folder, **for_every_set))
