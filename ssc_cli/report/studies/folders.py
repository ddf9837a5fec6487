"""The studies that a report may draw on. One counts only if its model is the run's."""

from pathlib import Path
from typing import Any

from ssc_cli.report.result_folder import NotRun, ResultFolder
from ssc_cli.results.axes import PAPERS_SIZE
from ssc_cli.results.schemas import SCHEMAS
from ssc_cli.results.table import Table

_EQUIANGULAR = {"construction": "equiangular"}
# These studies change part of the model on purpose, and the pages say so. Here is what they change it from.
_DEPARTS_FROM: dict[str, dict[str, Any]] = {
    "synth-m-max-intersecting": _EQUIANGULAR,
    "synth-weights-intersecting": _EQUIANGULAR,
    "synth-tau": {"tau": None},
    "yaleb-methods": {"reduced_dim": 200},
    "yaleb-ssc": {"reduced_dim": 200},
}
# The beginnings of names. These depart from the paper's model.
_OTHER_MODELS = ("synth-sizes-", "synth-random-", "synth-law-", "synth-shared")
# These repeat other people's experiments, and say nothing about the run.
_REPLICATIONS = ("synth-tschannen2018", "yaleb-you2016", "yaleb-you2016-random-start")


class Folders(dict[str, ResultFolder]):
    """By the study's name."""

    def __missing__(self, name: str) -> ResultFolder:
        raise NotRun(name)

    def tables(self, table: str, *studies: str) -> list[Table]:
        """Of those studies that have it."""
        return [self[name].tables[table] for name in studies if name in self and table in self[name].tables]


def read_studies(run: ResultFolder, named: Path | None) -> tuple[Folders, list[str]]:
    """Those that count, and the names of the others. They are in the `named` folder, or in `studies` beside the run."""
    home = named or run.folder.resolve().parent / "studies"
    if named is None and not home.is_dir():
        return Folders(), []
    found = {path.name: ResultFolder.read(path, run.report_folder) for path in sorted(home.iterdir()) if path.is_dir()}
    left_out = [name for name, study in found.items() if not _counts(name, study, run)]
    return Folders({name: study for name, study in found.items() if name not in left_out}), left_out


def _counts(name: str, study: ResultFolder, run: ResultFolder) -> bool:
    if name in _REPLICATIONS:
        return True
    for command in ("synth", "yaleb"):
        if not any(SCHEMAS[table].command == command for table in study.tables):
            continue
        theirs = study.model(command)
        origin = (
            PAPERS_SIZE | _EQUIANGULAR | {"model": None}
            if name.startswith(_OTHER_MODELS)
            else _DEPARTS_FROM.get(name, {})
        )
        if theirs is None or run.model(command) not in (theirs, theirs | origin):
            return False
    return True
