"""`ssc-repro benchmark`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option

from ssc_cli.cli import options as o


def benchmark(
    context: Context,
    paths: Annotated[list[str] | None, Argument(metavar="PATH...", help="Labelled files, or folders of them.")] = None,
    method: o.Methods = None,
    plugin: o.Plugin = None,
    m_max: o.MaxPicks = None,
    pca: Annotated[int | None, Option(min=1, help="First reduce each set to this many dimensions (uncentred).")] = None,
    config: o.Config = None,
    out: o.Out = None,
    seed: o.Seed = None,
    trials: o.Trials = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    force: o.Force = False,
    overwrite: o.Overwrite = False,
    labels: o.Labels = None,
    label_column: o.LabelColumn = None,
    unlabelled: o.Unlabelled = None,
    missing: o.Missing = None,
    variable: o.Variable = None,
    points_in: o.PointsIn = None,
) -> None:
    """Compare methods, your own too, on labelled files or folders of them. Exits 1 if any method fails."""
    from ssc_cli.cli.running import carry_out
    from ssc_cli.config.loading import load_settings
    from ssc_cli.experiments import benchmark

    chosen = load_settings(
        benchmark.BenchmarkSettings,
        config,
        plugin,
        datasets=paths or None,
        methods=method,
        m_max=m_max,
        seed=seed,
        trials=trials,
    )
    given = {key: value for key, value in context.params.items() if key in benchmark.SetSettings.model_fields}
    flags = {key: getattr(value, "value", value) for key, value in given.items() if value is not None}
    carry_out(
        benchmark.plan(chosen, config.parent if config else Path(), **flags), out, jobs, scheduler, force, overwrite
    )
