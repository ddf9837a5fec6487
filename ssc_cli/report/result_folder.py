"""The result folders that a report is made from."""

import os
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import quote

from ssc_cli.figures.catalogue import figure_specs
from ssc_cli.figures.spec import FigureSpec
from ssc_cli.report.claims.rule import Finding
from ssc_cli.report.claims.statements import Judgements, Name, judge
from ssc_cli.report.markdown import escape
from ssc_cli.results.axes import PAPERS_SIZE, SIZES, size_name
from ssc_cli.results.metrics import measured
from ssc_cli.results.schemas import SCHEMAS
from ssc_cli.results.table import Table, Tables
from ssc_cli.results.upgrade import Runs, read_results

Part = TypeVar("Part")
_MODEL = {
    "synth": (*SIZES, "construction", "noise", "model"),
    "yaleb": ("reduced_dim", "include_bad"),
}


class NotRun(LookupError):
    """The results lack what a part of a page is about."""


def if_run(write: Callable[..., Iterator[Part]]) -> Callable[..., list[Part]]:
    """For a generator of a page's parts. It goes as far as the results allow, and says nothing of the rest."""

    def written(*arguments: Any) -> list[Part]:
        parts = []
        with suppress(NotRun):
            for part in write(*arguments):
                parts.append(part)
        return parts

    return written


@dataclass(frozen=True)
class ResultFolder:
    """A result folder, as seen from the folder that the report is written to."""

    folder: Path
    report_folder: Path
    tables: Tables
    runs: Runs

    @classmethod
    def read(cls, folder: Path, report_folder: Path) -> "ResultFolder":
        return cls(folder, report_folder, *read_results(folder))

    def table(self, name: str, *columns: str, methods: Collection[str] = ()) -> Table:
        """It has values in these columns, and these methods."""
        table = self.tables.get(name)
        if (
            table is None
            or measured(table.rows, *columns) != list(columns)
            or (methods and set(methods) - set(table.methods))
        ):
            raise NotRun(name)
        return table

    @property
    def synthetic(self) -> Tables:
        return {name: table for name, table in self.tables.items() if SCHEMAS[name].command == "synth"}

    @cached_property
    def judgements(self) -> Judgements:
        return judge(self.tables)

    def finding(self, name: Name) -> Finding:
        """The first part of a claim."""
        if self.judgements[name].findings[0].cases.empty:
            raise NotRun(name)
        return self.judgements[name].findings[0]

    @property
    def custom_model(self) -> str | None:
        return self.settings("synth").get("model")

    @property
    def construction(self) -> str:
        return self.settings("synth").get("construction", "")

    @cached_property
    def sizes(self) -> list[dict[str, float]]:
        """Each size of its synthetic data, if there are several."""
        swept = [table.rows for table in self.synthetic.values() if table.swept]
        if not swept or self.custom_model:
            return []
        return swept[0].filter(SIZES).drop_duplicates().to_dict("records")

    def at_one_size(self, size: dict[str, float] | None = None) -> "ResultFolder":
        """No verdict may pool sizes. Unless one is named, this takes the paper's if it was run, or else the first."""
        if self.custom_model:  # The paper claims nothing about it.
            return replace(
                self, tables={name: table for name, table in self.tables.items() if name not in self.synthetic}
            )
        if not self.sizes:
            return self
        size = size or (PAPERS_SIZE if PAPERS_SIZE in self.sizes else self.sizes[0])
        tables = dict(self.tables)
        for name, table in self.synthetic.items():
            tables[name] = table.where((table.rows[list(size)] == list(size.values())).all(axis=1))
        run = self.runs.get("synth", {}) | {"settings": self.settings("synth") | size}
        return replace(self, tables=tables, runs=self.runs | {"synth": run})

    @property
    def judged_size(self) -> str:
        """The name of the one size that `at_one_size` takes. It is empty unless there are several."""
        if not self.sizes:
            return ""
        settings = self.at_one_size().settings("synth")
        return size_name({key: settings[key] for key in self.sizes[0]})

    def settings(self, command: str) -> dict[str, Any]:
        return self.runs.get(command, {}).get("settings", {})

    def model(self, command: str) -> dict[str, Any] | None:
        """What decides the data and how every method treats it. None if the manifest has no such run."""
        if command not in self.runs:
            return None
        settings = self.settings(command)
        model = {key: settings.get(key) or None for key in (*_MODEL[command], "tau", "affine")}
        model |= {key: settings[key] for key in SIZES if key in model}  # A size may be 0.
        return model | {"data": self.runs[command].get("data_fingerprint")}

    def m_max(self, command: str, method: str = "mp") -> int | None:
        return self.settings(command).get("method_settings", {}).get(method, {}).get("m_max")

    def link(self, name: str) -> str:
        try:
            relative = Path(os.path.relpath(self.folder / name, self.report_folder))
        except ValueError:  # On Windows, no relative path leads to another drive.
            return (self.folder / name).resolve().as_uri()
        return quote(relative.as_posix())

    @cached_property
    def figure_specs(self) -> list[FigureSpec]:
        return figure_specs(self.tables, self.runs)

    def figure(self, spec: FigureSpec, image: str | None = None) -> str:
        image = image or self.link(f"{spec.stem}.png")
        data = f"{spec.table}.csv"
        return f"![{escape(spec.title)}]({image})\n\n{escape(spec.caption)} Data: [{data}]({self.link(data)})."

    def figures(self, *keys: int | str) -> list[str]:
        return [self.figure(spec) for spec in self.figure_specs if spec.key in keys]
