"""`ssc-repro plot`"""

from enum import StrEnum
from typing import Annotated

from typer import Option

from ssc_cli.cli import options as o
from ssc_cli.cli.terminal import show_files
from ssc_cli.errors import InputError


class FileFormat(StrEnum):
    PNG = "png"
    PDF = "pdf"
    SVG = "svg"


def plot(
    folder: o.Folder = o.PAPER,
    figure: Annotated[
        list[int] | None, Option(min=1, max=16, help="Only this figure of the paper. Repeat for several.")
    ] = None,
    file_format: Annotated[FileFormat, Option("--format", case_sensitive=False, help="File format.")] = FileFormat.PNG,
    out: o.OutBeside = None,
) -> None:
    """Redraw figures from saved CSV."""
    from ssc_cli.figures.catalogue import plates
    from ssc_cli.results.folder import locked, publish
    from ssc_cli.results.manifest import read_runs
    from ssc_cli.results.tables import read_tables

    available = plates(read_tables(folder), read_runs(folder))
    if not available:
        raise InputError(f"{folder} holds no result tables. Name a folder that an experiment wrote.")
    missing = sorted(set(figure or ()) - {plate.key for plate in available})
    if missing:
        stems = ", ".join(plate.stem for plate in available)
        raise InputError(f"{folder} has no results for Fig. {missing[0]}. It has them for: {stems}.")
    chosen = [plate for plate in available if not figure or plate.key in figure]
    files = {f"{plate.stem}.{file_format}": plate.render(file_format.value) for plate in chosen}
    out = out or folder
    with locked(out):
        show_files(out, publish(out, files))
