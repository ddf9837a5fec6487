"""From a run's sweep, the table with every method at its best, and what a reader must be warned of."""

from collections.abc import Iterator

import pandas as pd

from ssc_cli.errors import counted
from ssc_cli.results.axes import OWN_AXIS, SIZES, own_name, plain, swept_settings
from ssc_cli.results.tables import Tables
from ssc_cli.results.tuning import at_best_setting, groups, rising_ends

_UNITS = {"synth": ("trial", "trials"), "yaleb": ("sample", "groups of people"), "benchmark": ("dataset", "data sets")}
_OF_A_SHORTHAND = ["last_aod_deg", "last_p_correct", "picks", "reached", "aod_deg", "sdp"]  # Its own table has these.
_OF_ONE_RUN = ["surplus_components", "unlinked", "unconverged", "error", "agreement", "confidence_auc", "described_by"]


def with_tuned(command: str, tables: Tables) -> tuple[Tables, list[str]]:
    """The user's own columns must be marked, as they are once read."""
    if f"{command}_sweep" not in tables:
        return tables, []
    sweep = tables[f"{command}_sweep"].drop(columns=_OF_A_SHORTHAND, errors="ignore")
    tables = tables | {f"{command}_sweep": sweep}
    unit, units = _UNITS[command]
    own_axes = [column for column in sweep if column.startswith(OWN_AXIS)]
    cell = list(sweep.filter([*SIZES, *own_axes, "affinity_requested", "epsilon", "subjects"]))
    can_choose = [rows for rows in groups(sweep, cell) if rows[unit].nunique() > 1]
    if not can_choose:
        return tables, [f"There is no tuned table, since choosing a setting fairly needs at least two {units}."]
    warnings = []
    if sum(map(len, can_choose)) < len(sweep):
        warnings.append(f"Where the run lacks two different {units} to choose with, no method is tuned.")
    sweep = pd.concat(can_choose)
    warnings += _about_the_ends(sweep, cell, unit)

    ordinary = tables["benchmark" if command == "benchmark" else f"{command}_ccr"]
    if f"{command}_times" in tables and "seconds" in sweep:
        ordinary = ordinary.assign(seconds=tables[f"{command}_times"]["seconds"])
    keys = list(ordinary.filter([*cell, "dataset", "method", "trial"]))
    best = at_best_setting(sweep, cell, swept_settings(sweep), unit).assign(tuned=True)
    both = pd.concat([best, ordinary.filter(sweep.columns).assign(tuned=False)]).drop_duplicates(keys)
    tuned = ordinary[keys].merge(both)[both.columns].drop(columns=_OF_ONE_RUN, errors="ignore")
    return tables | {f"{command}_tuned": tuned}, warnings


def _about_the_ends(sweep: pd.DataFrame, cell: list[str], unit: str) -> Iterator[str]:
    for trials in groups(sweep, ["method"]):
        cells = list(groups(trials, cell))
        ends = pd.Series([end for rows in cells for end in rising_ends(rows, unit)], dtype=object)
        for (key, value), count in ends.value_counts(sort=False).items():
            where = f" in {count} of {counted(len(cells), 'case')}" if len(cells) > 1 else ""
            yield (
                f"{trials['method'].iloc[0]} does best with {own_name(key)} {plain(value)}{where}. That is the end of "
                "its list, and the CCR is still rising there, so it may not be at its best. Extend the list if you can."
            )
