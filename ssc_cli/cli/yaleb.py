"""`ssc-repro yaleb`"""

from pathlib import Path
from typing import Annotated

from typer import Option

from ssc_cli.cli import options as o
from ssc_cli.cli.ending import Ending
from ssc_cli.cli.running import SharedFlags, with_shared_flags
from ssc_cli.cli.terminal import progress_bar, say, warn

_FETCHING = "Fetching the faces"
_NO_FACES = """\
The Extended Yale B faces cannot ship with this project. Either
  - name your copy with --data PATH or SSC_YALEB: the CroppedYale folder, its zip, or a .mat file; or
  - add --download, which fetches the archive into your cache and checks its images."""


@with_shared_flags
def yaleb(
    data: Annotated[
        Path | None, Option(envvar="SSC_YALEB", metavar="PATH", help="The CroppedYale folder, its zip, or a .mat file.")
    ] = None,
    subjects: Annotated[list[int] | None, Option(metavar="N", help="People in a trial. Repeat for several.")] = None,
    method: o.Methods = None,
    plugin: o.Plugin = None,
    m_max: o.MaxIterations = None,
    download: Annotated[
        bool, o.switch("--download", help="Fetch the faces into your cache, and use those.", panel=_FETCHING)
    ] = False,
    url: Annotated[
        str | None, Option(envvar="SSC_YALEB_URL", help="Where --download fetches from.", rich_help_panel=_FETCHING)
    ] = None,
    *,
    shared: SharedFlags,
) -> Ending:
    """Compare MP with OMP on the Extended Yale B faces (Section 5.2, Figs. 14-16)."""
    from ssc_cli.experiments.yaleb import YalebSettings, plan

    settings = shared.settings(YalebSettings, plugin, subjects=subjects, methods=method, m_max=m_max)
    return shared.run(plan(settings, _find_faces(data, download, url)))


def _find_faces(data: Path | None, download: bool, url: str | None) -> Path:
    from ssc_cli.datasets.images.download import ADDRESSES, download_faces, locate_faces

    if download:
        if data:
            warn(f"--download takes the faces from your cache, so {data} is not read.")
        with progress_bar("download", in_bytes=True) as update:
            path = download_faces([url] if url else ADDRESSES, lambda done, total: update(completed=done, total=total))
        say(f"The faces are in {path}. For `make figures`, set SSC_YALEB to that path.")
        return path
    return locate_faces(data, _NO_FACES)
