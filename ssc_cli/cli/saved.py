"""The commands that work from saved results alone."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ssc_cli.cli.terminal import show_files, show_table
from ssc_cli.errors import InputError

Folder = Annotated[Path, Argument(metavar="DIR", help="A result folder.")]
Out = Annotated[Path | None, Option(metavar="DIR", help="Where to write. Default: the result folder.")]
_PAPER = Path("results", "paper")


class FileFormat(StrEnum):
    PNG = "png"
    PDF = "pdf"
    SVG = "svg"


def plot(
    folder: Folder = _PAPER,
    figure: Annotated[
        list[int] | None, Option(min=1, max=16, help="Only this figure of the paper. Repeat for several.")
    ] = None,
    file_format: Annotated[FileFormat, Option("--format", case_sensitive=False, help="File format.")] = FileFormat.PNG,
    out: Out = None,
) -> None:
    """Redraw figures from saved CSV."""
    from ssc_cli.figures.catalogue import plates
    from ssc_cli.results.folder import locked, publish
    from ssc_cli.results.manifest import read_runs
    from ssc_cli.results.tables import read_tables

    available = plates(read_tables(folder), read_runs(folder))
    if not available:
        raise InputError(f"{folder} holds no result tables. Name a folder that an experiment wrote.")
    if missing := sorted(set(figure or ()) - {plate.key for plate in available}):
        stems = ", ".join(plate.stem for plate in available)
        raise InputError(f"{folder} has no results for Fig. {missing[0]}. It has them for: {stems}.")
    chosen = [plate for plate in available if not figure or plate.key in figure]
    files = {f"{plate.stem}.{file_format}": plate.render(file_format.value) for plate in chosen}
    with locked(out := out or folder):
        show_files(out, publish(out, files))


def report(
    folder: Folder = _PAPER,
    studies: Annotated[
        Path | None,
        Option(metavar="DIR", help="The studies' folders. Default: `studies` beside DIR, if it exists."),
    ] = None,
    out: Out = None,
) -> None:
    """Give a verdict on each of the paper's claims, from saved results."""
    from ssc_cli.report.document import build_report, verdict_table
    from ssc_cli.results.folder import locked, publish

    if studies is None and (beside := folder.resolve().parent / "studies").is_dir():
        studies = beside
    judgements, files = build_report(folder, out := out or folder, studies)
    with locked(out):
        written = publish(out, files)
    show_table("Verdicts", verdict_table(judgements)[["#", "claim", "verdict", "holds within"]])
    show_files(out, written)
