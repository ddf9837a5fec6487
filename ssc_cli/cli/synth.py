"""`ssc-repro synth`"""

from typing import Annotated

from typer import Option

from ssc_cli.cli import options as o


def synth(
    affinity: Annotated[
        list[float] | None, Option(help="Affinity between subspaces, 0 to 1. Repeat for several.")
    ] = None,
    method: o.Methods = None,
    plugin: o.Plugin = None,
    m_max: o.MaxPicks = None,
    config: o.Config = None,
    out: o.Out = None,
    seed: o.Seed = None,
    trials: o.Trials = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    force: o.Force = False,
    overwrite: o.Overwrite = False,
) -> None:
    """MP against OMP on synthetic subspaces (Section 5.1, Figs. 6-13)."""
    from ssc_cli.cli.run_experiment import carry_out
    from ssc_cli.config.loading import load_settings
    from ssc_cli.experiments import synth

    chosen = load_settings(
        synth.SynthSettings,
        config,
        plugin,
        affinity=affinity,
        methods=method,
        m_max=m_max,
        seed=seed,
        trials=trials,
    )
    carry_out(synth.plan(chosen), out, jobs, scheduler, force, overwrite)
