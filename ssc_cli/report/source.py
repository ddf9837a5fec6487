"""The result folders that a report is made from."""

import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

from ssc_cli.figures.catalogue import plates
from ssc_cli.figures.plate import Plate
from ssc_cli.report.markdown import escape
from ssc_cli.results.manifest import read_runs
from ssc_cli.results.statistics import with_chance
from ssc_cli.results.tables import Tables, read_tables


@dataclass(frozen=True)
class Source:
    """A result folder, as seen from the folder that the report is written to."""

    folder: Path
    report_folder: Path
    tables: Tables
    runs: dict[str, dict[str, Any]]

    @classmethod
    def read(cls, folder: Path, report_folder: Path) -> "Source":
        tables = read_tables(folder)
        runs = read_runs(folder)
        return cls(folder, report_folder, with_chance(tables, runs), runs)

    def settings(self, command: str) -> dict[str, Any]:
        return self.runs.get(command, {}).get("settings", {})

    def picks(self, command: str, method: str = "mp") -> int | None:
        return self.settings(command).get("method_settings", {}).get(method, {}).get("m_max")

    def link(self, name: str) -> str:
        try:
            relative = Path(os.path.relpath(self.folder / name, self.report_folder))
        except ValueError:  # On Windows, no relative path leads to another drive.
            return (self.folder / name).resolve().as_uri()
        return quote(relative.as_posix())

    @cached_property
    def plates(self) -> list[Plate]:
        return plates(self.tables, self.runs)

    def figure(self, plate: Plate, image: str | None = None) -> str:
        image = image or self.link(f"{plate.stem}.png")
        data = f"{plate.table}.csv"
        return f"![{escape(plate.title)}]({image})\n\n{escape(plate.caption)} Data: [{data}]({self.link(data)})."

    def figures(self, *keys: int | str) -> list[str]:
        return [self.figure(plate) for plate in self.plates if plate.key in keys]


Studies = dict[str, Source]  # by the folder's name


def read_studies(folder: Path, named: Path | None, report_folder: Path) -> Studies:
    """Those in the `named` folder, or else in `studies` beside the result folder, if there is one."""
    home = named or folder.resolve().parent / "studies"
    if named is None and not home.is_dir():
        return {}
    return {path.name: Source.read(path, report_folder) for path in sorted(home.iterdir()) if path.is_dir()}


def study_table(studies: Studies, study: str, name: str) -> pd.DataFrame | None:
    return studies[study].tables.get(name) if study in studies else None
