"""The pieces of REPORT.md."""

import os
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

from ssc_cli.figures.catalogue import plates
from ssc_cli.figures.plate import Plate
from ssc_cli.results.manifest import read_runs
from ssc_cli.results.tables import Tables, cell_text, read_tables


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

    def link(self, name: str) -> str:
        return quote(Path(os.path.relpath(self.folder / name, self.report_folder)).as_posix())

    @cached_property
    def plates(self) -> list[Plate]:
        return plates(self.tables, self.runs)

    def figure(self, plate: Plate, image: str | None = None) -> str:
        return (
            f"![{escape(plate.title)}]({image or self.link(f'{plate.stem}.png')})\n\n"
            f"{escape(plate.caption)} Data: [{plate.table}.csv]({self.link(f'{plate.table}.csv')})."
        )

    def figures(self, *keys: int | str) -> list[str]:
        return [self.figure(plate) for plate in self.plates if plate.key in keys]


def study_table(studies: dict[str, Source], study: str, name: str) -> pd.DataFrame | None:
    return studies[study].tables.get(name) if study in studies else None


def page(blocks: list[str]) -> bytes:
    return ("\n\n".join(block for block in blocks if block) + "\n").encode()
