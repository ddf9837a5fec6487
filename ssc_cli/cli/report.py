"""`ssc-repro report`"""

from pathlib import Path
from typing import Annotated

from typer import Option

from ssc_cli.cli import options as o
from ssc_cli.cli.terminal import show_files, show_table


def report(
    folder: o.Folder = o.PAPER,
    studies: Annotated[
        Path | None,
        Option(metavar="DIR", help="The studies' folders. Default: `studies` beside DIR, if it exists."),
    ] = None,
    out: o.OutBeside = None,
) -> None:
    """Give a verdict on each of the paper's claims, from saved results."""
    from ssc_cli.report.pages.document import build_report, verdict_table
    from ssc_cli.results.folder import locked, publish

    out = out or folder
    beside = folder.resolve().parent / "studies"
    if studies is None and beside.is_dir():
        studies = beside
    evidence, files = build_report(folder, out, studies)
    with locked(out):
        written = publish(out, files)
    show_table("Verdicts", verdict_table(evidence))
    show_files(out, written)
