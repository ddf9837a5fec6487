"""The commands that have only the flags of every experiment."""

from collections.abc import Callable
from importlib import import_module

from ssc_cli.cli import options as o


def _plain_command(module: str, name: str, summary: str, default_jobs: int | None = None) -> Callable[..., None]:
    def command(
        config: o.Config = None,
        out: o.Out = None,
        seed: o.Seed = None,
        trials: o.Trials = None,
        jobs: o.Jobs = default_jobs,
        scheduler: o.Scheduler = None,
        force: o.Force = False,
        overwrite: o.Overwrite = False,
    ) -> None:
        from ssc_cli.cli.run_experiment import carry_out
        from ssc_cli.config.loading import load_settings

        experiment = import_module(f"ssc_cli.experiments.{module}")
        chosen = load_settings(getattr(experiment, f"{module.capitalize()}Settings"), config, seed=seed, trials=trials)
        carry_out(experiment.plan(chosen), out, jobs, scheduler, force, overwrite)

    command.__name__ = name
    command.__doc__ = summary
    return command


lemma_check = _plain_command(
    "lemma",
    "lemma_check",
    "Lemma 3.1 against samples and brute force (Figs. 4 and 5). Exits 1 if it is broken.",
)
theorem_check = _plain_command(
    "theorem",
    "theorem_check",
    "Theorem 3.2 against real picks, and Figs. 1-3. Exits 1 if a guaranteed or certified pick is wrong.",
)
# One job, so that the timings do not compete for the machine.
cost = _plain_command("cost", "cost", "Time MP and OMP as m_max grows (claim 11).", default_jobs=1)
digits = _plain_command("digits", "digits", "Compare all methods on scikit-learn's digits.")
