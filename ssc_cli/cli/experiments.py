"""The commands that run trials."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Annotated

from typer import Option

from ssc_cli.cli import options as o
from ssc_cli.cli.terminal import progress_bar, say
from ssc_cli.errors import InputError

_NO_FACES = """\
The Extended Yale B faces cannot ship with this project. Either
  - name your copy with --data PATH or SSC_YALEB: the CroppedYale folder, its zip, or a .mat file; or
  - add --download, which fetches the archive into your cache and checks its images."""


def synth(
    affinity: Annotated[
        list[float] | None, Option(help="Affinity between subspaces, 0 to 1. Repeat for several.")
    ] = None,
    method: o.Methods = None,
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
    from ssc_cli.cli.running import carry_out
    from ssc_cli.experiments import settings, synth
    from ssc_cli.experiments.config import load_settings

    chosen = load_settings(
        settings.SynthSettings,
        config,
        affinity=affinity,
        methods=method,
        m_max=m_max,
        seed=seed,
        trials=trials,
    )
    carry_out(synth.plan(chosen), out, jobs, scheduler, force, overwrite)


def yaleb(
    data: Annotated[
        Path | None, Option(envvar="SSC_YALEB", help="The CroppedYale folder, its zip, or a .mat file.")
    ] = None,
    download: Annotated[bool, Option("--download", help="Fetch the faces into your cache, and use those.")] = False,
    url: Annotated[str | None, Option(envvar="SSC_YALEB_URL", help="Where --download fetches from.")] = None,
    subjects: Annotated[list[int] | None, Option(help="People in a trial. Repeat for several.")] = None,
    method: o.Methods = None,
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
    """MP against OMP on the Extended Yale B faces (Section 5.2, Figs. 14-16)."""
    from ssc_cli.cli.running import carry_out
    from ssc_cli.experiments import settings, yaleb
    from ssc_cli.experiments.config import load_settings

    chosen = load_settings(
        settings.YalebSettings,
        config,
        subjects=subjects,
        methods=method,
        m_max=m_max,
        seed=seed,
        trials=trials,
    )
    carry_out(yaleb.plan(chosen, _find_faces(data, download, url)), out, jobs, scheduler, force, overwrite)


def _find_faces(data: Path | None, download: bool, url: str | None) -> Path:
    from ssc_cli.datasets.download import ADDRESSES, cached_archive, download_faces

    if download:
        with progress_bar(in_bytes=True) as bar:
            task = bar.add_task("download", total=None)
            path = download_faces(
                [url] if url else ADDRESSES, lambda done, total: bar.update(task, completed=done, total=total)
            )
        say(f"The faces are in {path}. For `make figures`, set SSC_YALEB to that path.")
        return path
    if data:
        return data.expanduser()
    if cached_archive().exists():
        return cached_archive()
    raise InputError(_NO_FACES)


def _plain_command(
    module: str, settings_class: str, name: str, summary: str, default_jobs: int | None = None
) -> Callable[..., None]:
    """A command with only the flags that every experiment has."""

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
        from ssc_cli.cli.running import carry_out
        from ssc_cli.experiments import settings
        from ssc_cli.experiments.config import load_settings

        chosen = load_settings(getattr(settings, settings_class), config, seed=seed, trials=trials)
        carry_out(
            import_module(f"ssc_cli.experiments.{module}").plan(chosen),
            out,
            jobs,
            scheduler,
            force,
            overwrite,
        )

    command.__name__, command.__doc__ = name, summary
    return command


lemma_check = _plain_command(
    "lemma",
    "LemmaSettings",
    "lemma_check",
    "Lemma 3.1 against samples and brute force (Figs. 4 and 5). Exits 1 if it is broken.",
)
theorem_check = _plain_command(
    "theorem",
    "TheoremSettings",
    "theorem_check",
    "Theorem 3.2 against real picks, and Figs. 1-3. Exits 1 if a guaranteed pick is wrong.",
)
# One job, so that the timings do not compete for the machine.
cost = _plain_command("cost", "CostSettings", "cost", "Time MP and OMP as m_max grows (claim 11).", default_jobs=1)
digits = _plain_command("digits", "DigitsSettings", "digits", "Compare all methods on scikit-learn's digits.")
