"""`ssc-repro benchmark`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ssc_cli.cli import options as o
from ssc_cli.cli.reading import with_reading_flags
from ssc_cli.datasets.options import ReadOptions


@with_reading_flags(many_files=True)
def benchmark(
    paths: Annotated[list[str] | None, Argument(metavar="PATH...", help="Labelled files, or folders of them.")] = None,
    method: o.Methods = None,
    plugin: o.Plugin = None,
    m_max: o.MaxPicks = None,
    affine: o.Affine = False,
    features: o.Features = None,
    smooth: o.Smooth = None,
    pca: Annotated[int | None, Option(min=1, help="First reduce each set to this many dimensions (uncentred).")] = None,
    config: o.Config = None,
    out: o.Out = None,
    seed: o.Seed = None,
    trials: o.Trials = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    force: o.Force = False,
    overwrite: o.Overwrite = False,
    *,
    reading: ReadOptions,
) -> None:
    """Compare methods, your own too, on labelled files or folders of them. Exits 1 if any method fails."""
    from ssc_cli.cli.run_experiment import carry_out
    from ssc_cli.config.loading import load_settings
    from ssc_cli.experiments import benchmark

    chosen = load_settings(
        benchmark.BenchmarkSettings,
        config,
        plugin,
        datasets=paths or None,
        methods=method,
        m_max=m_max,
        affine=affine or None,
        seed=seed,
        trials=trials,
    )
    for_every_set = reading.given()
    flags = {"pca": pca, "features": features and str(features), "smooth": smooth}
    for_every_set |= {key: value for key, value in flags.items() if value}
    plan = benchmark.plan(chosen, config.parent if config else Path(), **for_every_set)
    carry_out(plan, out, jobs, scheduler, force, overwrite)
