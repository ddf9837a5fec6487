"""The pieces of REPORT.md."""

import os
import re
import shlex
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

from ssc_cli.figures.catalogue import Plate, plates
from ssc_cli.results.manifest import read_runs
from ssc_cli.results.tables import SCHEMAS, Tables, cell_text, read_tables


def escape(text: object) -> str:
    """Text from a user's files stays text. An underscore inside a word is already inert."""
    return re.sub(r"([\\`*\[\]<>|$&]|(?<!\w)_|_(?!\w))", r"\\\1", " ".join(str(text).split()))


def table(frame: pd.DataFrame) -> str:
    rows = [list(frame.columns), ["---"] * frame.shape[1], *frame.itertuples(index=False)]
    return "\n".join("| " + " | ".join(escape(cell_text(cell)) for cell in row) + " |" for row in rows)


@dataclass(frozen=True)
class Source:
    """A result folder, as seen from the folder that the report is written to."""

    folder: Path
    report_folder: Path
    tables: Tables
    runs: dict[str, dict[str, Any]]

    @classmethod
    def read(cls, folder: Path, report_folder: Path) -> "Source":
        return cls(folder, report_folder, read_tables(folder), read_runs(folder))

    def _relative(self, name: str = "") -> str:
        return Path(os.path.relpath(self.folder / name, self.report_folder)).as_posix()

    def figure(self, plate: Plate, image: str | None = None) -> str:
        """The image, its caption, and the commands that recompute and redraw it."""
        command, here = SCHEMAS[plate.table][0], shlex.quote(self._relative())
        config = f" --config {shlex.quote(self._relative(f'{command}.settings.yaml'))}" * (command in self.runs)
        option = f" --figure {plate.key}" if isinstance(plate.key, int) else ""
        return (
            f"![{escape(plate.title)}]({quote(image or self._relative(f'{plate.stem}.png'))})\n\n"
            f"{escape(plate.caption)} Data: [{plate.table}.csv]({quote(self._relative(f'{plate.table}.csv'))}).\n\n"
            f"```sh\nssc-repro {command}{config} --out {here}  # recompute\n"
            f"ssc-repro plot {here}{option}  # redraw\n```"
        )

    def figures(self, *keys: int | str) -> list[str]:
        return [self.figure(plate) for plate in plates(self.tables) if plate.key in keys]
