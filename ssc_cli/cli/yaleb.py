"""`ssc-repro yaleb`"""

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


def yaleb(
    data: Annotated[
        Path | None, Option(envvar="SSC_YALEB", help="The CroppedYale folder, its zip, or a .mat file.")
    ] = None,
    download: Annotated[bool, Option("--download", help="Fetch the faces into your cache, and use those.")] = False,
    url: Annotated[str | None, Option(envvar="SSC_YALEB_URL", help="Where --download fetches from.")] = None,
    subjects: Annotated[list[int] | None, Option(help="People in a trial. Repeat for several.")] = None,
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
    """MP against OMP on the Extended Yale B faces (Section 5.2, Figs. 14-16)."""
    from ssc_cli.cli.run_experiment import carry_out
    from ssc_cli.config.loading import load_settings
    from ssc_cli.experiments import yaleb

    chosen = load_settings(
        yaleb.YalebSettings,
        config,
        plugin,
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
