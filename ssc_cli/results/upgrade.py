"""A folder of any release, brought up to date as it is read. Nothing after this asks how old it is."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ssc_cli.datasets.text import read_text
from ssc_cli.errors import InputError
from ssc_cli.results.axes import SIZES, swept_axes
from ssc_cli.results.manifest import read_runs, todays_settings
from ssc_cli.results.statistics import blind_angle
from ssc_cli.results.tables import SCHEMAS, Tables, parse_table
from ssc_cli.results.tuning import at_best_setting

Runs = dict[str, dict[str, Any]]  # The manifest's entries, by command.
_SYNTHETIC = (*SIZES, "affinity", "affinity_requested", "snr_db", "epsilon")


def read_results(folder: Path) -> tuple[Tables, Runs]:
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder of results. Run an experiment first, such as `ssc-repro synth`.")
    runs = read_runs(folder)
    tables = {}
    for name, schema in SCHEMAS.items():
        path = folder / f"{name}.csv"
        if path.exists():
            tables[name] = parse_table(path, read_text(path), runs.get(schema.command, {}).get("settings", {}))
    return upgrade(tables, runs)


def upgrade(tables: Tables, runs: Runs) -> tuple[Tables, Runs]:
    """Each table gets all of today's columns. One that cannot be worked out is empty, as if it was not measured."""
    runs = {command: run | {"settings": todays_settings(command, run["settings"])} for command, run in runs.items()}
    found = {}
    for name, table in tables.items():
        command, _, added = SCHEMAS[name]
        settings = runs.get(command, {}).get("settings", {})
        table = _with_what_is_known(name, table.copy(), settings)
        empty = [column for column in added.split() if column not in table and column not in SIZES]
        table = _with_what_follows(table.assign(**dict.fromkeys(empty, np.nan)))
        if settings.get("model"):  # It has its own number of clusters, and only some of the paper's axes.
            unreached = [column for column in _SYNTHETIC if column in table and table[column].isna().all()]
            table = table.drop(columns=[*unreached, "chance"], errors="ignore")
        found[name] = table
    picks = found.get("synth_m_max")
    if picks is not None and "synth_tuned" not in found and swept_axes(picks) and picks["trial"].nunique() > 1:
        keys = [*swept_axes(picks), *picks.filter(["affinity_requested", "epsilon"])]
        found["synth_tuned"] = at_best_setting(picks, keys, ["m_max"]).assign(tuned=True)
    return found, runs


def _with_what_is_known(name: str, table: pd.DataFrame, settings: Mapping[str, Any]) -> pd.DataFrame:
    known: dict[str, Any] = {}
    if "affinity" in table:
        known["affinity_requested"] = table["affinity"]
    if name.startswith("synth"):
        known |= {key: settings[key] for key in SIZES if isinstance(settings.get(key), int | float)}
    if name.startswith("yaleb") and "sample" not in table:
        known["sample"] = _guess_samples(table)
    if name.startswith("benchmark") and "ccr" in table:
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
