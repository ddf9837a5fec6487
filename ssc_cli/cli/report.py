"""`ssc-repro report`"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option

from ssc_cli.cli import options as o
from ssc_cli.cli.ending import Ending
from ssc_cli.cli.terminal import progress_bar, show_table, warn

_EXPERIMENTS_OF_THE_PAPER = ("synth", "yaleb", "lemma-check", "theorem-check", "cost")


class PageFormat(StrEnum):
    MARKDOWN = "markdown"
    HTML = "html"


def report(
    folder: o.Folder = None,
    page_format: Annotated[
        PageFormat,
        Option(
            "--format",
            metavar="KIND",
            case_sensitive=False,
            help="markdown, or html to add report.html: one file, with the figures inside.",
        ),
    ] = PageFormat.MARKDOWN,
    out: o.OutBeside = None,
    studies: Annotated[
        Path | None,
        Option(metavar="DIR", help="The studies' folders. Default: `studies` beside DIR, if it exists."),
    ] = None,
) -> Ending:
    """Give a verdict on each of the paper's claims, from saved results."""
    from ssc_cli.cli.saved import default_folder
    from ssc_cli.report.pages.answer import tally
    from ssc_cli.report.pages.document import Report
    from ssc_cli.report.pages.verdicts import verdict_table
    from ssc_cli.report.result_folder import ResultFolder
    from ssc_cli.results.folder import locked, publish

    folder = folder or default_folder(_EXPERIMENTS_OF_THE_PAPER)
    out = out or folder
    is_html = page_format is PageFormat.HTML
    with progress_bar("judging and drawing"):
        made = Report(ResultFolder.read(folder, out), studies)
        files = made.files(is_html)
    with locked(out):
        written, left_alone = publish(out, files)
    for warning in left_alone:
        warn(warning)
    size = made.source.judged_size
    judgements = made.run.judgements
    table = verdict_table(judgements, made.studies.tuned)
    show_table(f"Verdicts at {size}" if size else "Verdicts", table[["#", "claim", "verdict"]], keys=3)
    page = out / ("report.html" if is_html else "REPORT.md")
    verdicts = {each.claim.number: each.verdict.value for each in judgements.values()}
    scope = f" That is at {size} alone, and the page lists the other sizes." if size else ""
    answer = f"{tally(judgements)}{scope} Open {page} for the evidence."
    return Ending(answer, out, written, details={"verdicts": verdicts, "size": size or None})
