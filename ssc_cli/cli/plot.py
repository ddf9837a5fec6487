"""`ssc-repro plot`"""

import math
import re
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

from typer import Option

from ssc_cli.cli import options as o
from ssc_cli.cli.ending import Ending
from ssc_cli.cli.terminal import progress_bar, say, warn
from ssc_cli.errors import InputError, counted

if TYPE_CHECKING:
    from ssc_cli.figures.style import Drawing, Look
    from ssc_cli.report.result_folder import ResultFolder


class FileFormat(StrEnum):
    PNG = "png"
    PDF = "pdf"
    SVG = "svg"


def plot(
    folder: o.Folder = None,
    figure: Annotated[
        list[str] | None,
        Option(metavar="WHICH", help="Only this figure: its number in the paper, or its name. Repeat for several."),
    ] = None,
    file_format: Annotated[FileFormat, Option("--format", case_sensitive=False, help="File format.")] = FileFormat.PNG,
    title: Annotated[bool, o.switch(help="Leave the title out, as a manuscript has a caption.", panel=None)] = True,
    width: Annotated[
        float | None,
        Option(min=2, max=30, metavar="INCHES", help="Such as 3.4 for one column. The text keeps its size."),
    ] = None,
    out: o.OutBeside = None,
) -> Ending:
    """Redraw figures from saved results."""
    from ssc_cli.cli.saved import default_folder
    from ssc_cli.figures.style import Look
    from ssc_cli.report.result_folder import ResultFolder
    from ssc_cli.results.folder import locked, publish

    if width is not None and math.isnan(width):
        raise InputError("--width must be a number of inches.")
    folder = folder or default_folder()
    source = ResultFolder.read(folder, folder)
    available = _drawings(source, list(map(_stem, figure or ())))
    by_stem = {stem.lower(): stem for stem in available}
    wanted = list(dict.fromkeys(by_stem.get(_stem(given), _stem(given)) for given in figure or ()))
    if not available:
        raise InputError(f"{folder} holds no result tables. Name a folder that an experiment wrote.")
    for stem in wanted:
        if stem not in available:
            name = re.sub(r"^fig0?(\d+)$", r"Fig. \1", stem)
            raise InputError(f"{folder} has no results for {name}. It has them for: {', '.join(available)}.")
    spare = {spec.stem for spec in source.figure_specs if spec.is_spare}
    chosen = wanted or [stem for stem in available if stem not in spare]
    files = {}
    with progress_bar("drawing") as update:
        for stem in chosen:
            files[f"{stem}.{file_format}"] = available[stem](Look(file_format.value, title, width))
            update(completed=len(files), total=len(chosen))
    out = out or folder
    with locked(out):
        written, left_alone = publish(out, files)
    for warning in left_alone:
        warn(warning)
    for spec in source.figure_specs:
        if spec.remark and spec.stem in chosen and not title:
            say(f"For the caption of {spec.stem}: {spec.remark}")
    return Ending(f"Redrew {counted(len(written), 'figure')} from {folder}.", out, written)


def _stem(given: str) -> str:
    """7, fig7 and fig07.png all name fig07."""
    name = re.sub(r"\.(png|pdf|svg)$", "", given.strip().lower())
    numbered = re.fullmatch(r"(?:fig(?:ure|\.)? ?)?(\d{1,3})", name)
    return f"fig{int(numbered[1]):02d}" if numbered else name


def _drawings(source: "ResultFolder", wanted: list[str]) -> "dict[str, Drawing]":
    """Every figure that the folder's results allow, by name."""
    from ssc_cli.figures import clusters
    from ssc_cli.report.pages.document import Report
    from ssc_cli.results.panels import PANELS

    folder = source.folder
    found: dict[str, Drawing] = {spec.stem: spec.render for spec in source.figure_specs}
    # The report's own figures need all of its judging, so they wait until there is a report or they are named.
    if set(wanted) - {*map(str.lower, found), clusters.STEM} or (not wanted and (folder / "claims.csv").exists()):
        found |= Report(source).drawings
    if "cluster" in source.runs:

        def draw_clusters(look: "Look") -> bytes:
            if not (folder / PANELS).exists():
                warn(f"{folder} has no {PANELS}, so the figure shows only the graph and its spectrum.")
            return clusters.read_picture(folder, source.runs["cluster"]).render(look)

        found[clusters.STEM] = draw_clusters
    return found
