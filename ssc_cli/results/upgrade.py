"""A folder of any release, brought up to date as it is read. Each table is given its description here."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ssc_cli.datasets.folders import MANIFEST
from ssc_cli.datasets.text import read_text
from ssc_cli.errors import InputError, notices
from ssc_cli.results.axes import SIZES
from ssc_cli.results.csv_files import parse_table
from ssc_cli.results.custom import SHARED_HYPERPARAMETERS, CustomColumns
from ssc_cli.results.manifest import read_runs, todays_settings
from ssc_cli.results.metrics import SCORES, measured
from ssc_cli.results.schemas import SCHEMAS, UNTUNED
from ssc_cli.results.statistics import blind_angle
from ssc_cli.results.table import Table, Tables

Runs = dict[str, dict[str, Any]]  # The manifest's entries, by command.
_SYNTHETIC = (*SIZES, "affinity", "affinity_requested", "snr_db", "epsilon")
_METRICS = ("ccr", "nmi", "ari", *(metric.column for metric in SCORES))


def read_results(folder: Path) -> tuple[Tables, Runs]:
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder of results. Run an experiment first, such as `ssc-repro synth`.")
    runs = read_runs(folder)
    runs = {command: run | {"settings": todays_settings(command, run["settings"])} for command, run in runs.items()}
    tables = {}
    for name, schema in SCHEMAS.items():
        path = folder / f"{name}.csv"
        if not path.exists():
            continue
        try:
            tables[name] = read_table(path, read_text(path), runs.get(schema.command, {}).get("settings", {}))
        except InputError as error:
            if schema.command in runs:
                raise
            lack = f"{folder} has no {MANIFEST} for this run, which would say what a sweep's or a model's columns mean."
            raise InputError(f"{lack} Restore it if there was one. {error}") from None
    _warn_of_unmatched_sweeps(folder, tables)
    return tables, runs


def _warn_of_unmatched_sweeps(folder: Path, tables: Tables) -> None:
    """A method may have been renamed or deleted by hand in only one of the two tables."""
    for command, untuned in UNTUNED.items():
        sweep = f"{command}_sweep"
        if sweep not in tables or untuned not in tables:
            continue
        for method in sorted(set(tables[sweep].methods) - set(tables[untuned].methods)):
            notices.warning(
                f"{folder / sweep}.csv has the method {method}, but {untuned}.csv does not, so it is left out of the "
                "tuned scores. Give it the same name in both."
            )


def read_table(path: Path, text: str, settings: Mapping[str, Any]) -> Table:
    schema = SCHEMAS[path.stem]
    rows, header_line = parse_table(path, text, CustomColumns.of(schema.command, settings))
    table = describe(path.stem, rows, settings)
    if schema.unit:  # A repeat would be counted as a further trial, or averaged with another experiment's.
        keys = [*table.case, *table.hyperparameters, "method", "trial"]
        repeated = table.rows.duplicated(keys)
        if repeated.any():
            raise InputError(
                f"{path}, row {header_line + 1 + repeated.idxmax()}: it repeats the trial of an earlier row, with the "
                f"same {', '.join(keys)}. To compare runs, give one run a list of values, and do not join their tables."
            )
    return table


def describe(name: str, rows: pd.DataFrame, settings: Mapping[str, Any]) -> Table:
    """The rows get all of today's columns. One that cannot be worked out is empty, as if it was not measured."""
    schema = SCHEMAS[name]
    rows = _with_what_is_known(name, rows.copy(), settings)
    empty = [column for column in schema.added if column not in rows and column not in SIZES]
    rows = _with_what_follows(rows.assign(**dict.fromkeys(empty, np.nan)))
    if settings.get("model"):  # It has its own number of clusters, and only some of the paper's axes.
        unreached = [column for column in _SYNTHETIC if column in rows and rows[column].isna().all()]
        rows = rows.drop(columns=[*unreached, "chance"], errors="ignore")

    custom = CustomColumns.of(schema.command, settings)
    marked = custom.marked
    sizes = list(rows.filter([*SIZES, *(marked[name] for name in custom.axes)]))
    swept = {*SHARED_HYPERPARAMETERS, *(marked.get(name) for name in custom.hyperparameters)} - set(schema.conditions)
    metrics = dict.fromkeys([*_METRICS, *(marked[name] for name in custom.metrics), "seconds"])
    return Table(
        rows,
        sizes=tuple(sizes),
        conditions=_conditions(schema.conditions, rows, sizes),
        hyperparameters=tuple(column for column in rows if column in swept),
        unit=schema.unit or "trial",
        metrics=tuple(metric for metric in metrics if metric in rows and (metric == "ccr" or measured(rows, metric))),
    )


def _conditions(declared: tuple[str, ...], rows: pd.DataFrame, sizes: list[str]) -> tuple[str, ...]:
    """One column for each thing that was varied."""
    conditions = list(rows.filter(declared))
    if {"snr_db", "epsilon"} <= set(conditions):  # Without any noise, the SNR is infinite.
        conditions.remove("epsilon" if np.isfinite(rows["snr_db"]).all() else "snr_db")
    if "affinity" in conditions and rows.groupby([*sizes, "affinity"])["affinity_requested"].nunique().max() > 1:
        conditions.insert(conditions.index("affinity") + 1, "affinity_requested")  # Several reach the same one.
    return tuple(conditions)


def _with_what_is_known(name: str, table: pd.DataFrame, settings: Mapping[str, Any]) -> pd.DataFrame:
    known: dict[str, Any] = {}
    if "affinity" in table:
        known["affinity_requested"] = table["affinity"]
    command = SCHEMAS[name].command
    if command == "synth":
        known |= {key: settings[key] for key in SIZES if isinstance(settings.get(key), int | float)}
    if command == "yaleb" and "sample" not in table:
        known["sample"] = _guess_samples(table)
    if command == "benchmark" and "ccr" in table:
        table["group"] = table["group"].fillna("") if "group" in table else ""
        known["described_by"] = "given"
    if name == "theorem" and "expected_at_most" not in table:  # Its lower bound was a far looser one.
        table = table.rename(columns={"expected_at_least": "older_bound"})
    return table.assign(**{column: value for column, value in known.items() if column not in table})


def _guess_samples(table: pd.DataFrame) -> pd.Series:
    """Trials on the same people agree exactly in all that comes before k-means."""
    witness = table.filter(["r_par", "subspace_error"]).sum(axis=1)
    marks = witness.groupby([table["subjects"], table["trial"]]).transform("sum")
    marks = marks.where(marks > 0, -1 - table["trial"])  # Without a witness, a trial is like no other.
    return table.groupby(["subjects", marks])["trial"].transform("min")


def _with_what_follows(table: pd.DataFrame) -> pd.DataFrame:
    """Columns that no file holds."""
    clusters = table.get("subjects", table.get("subspaces"))
    if "ccr" in table and clusters is not None:
        table["chance"] = 1 / clusters
    elif {"aod_deg", "ambient_dim", "subspace_dim"} <= set(table):
        table["blind_angle"] = blind_angle(table["ambient_dim"], table["subspace_dim"])
    if "seconds" in table:
        table["milliseconds"] = 1000 * table["seconds"]
    return table
