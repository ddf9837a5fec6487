"""A run's scores untuned, cross-validated and at the oracle's setting, and the summary behind every table of them."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ssc_cli.errors import counted
from ssc_cli.results.axes import CUSTOM, displayed_as, exact, file_name, setting_name
from ssc_cli.results.custom import as_spreadsheet_text
from ssc_cli.results.schemas import COMPARISON, SUMMARY, UNTUNED, in_summary
from ssc_cli.results.statistics import group_numbers, holm
from ssc_cli.results.table import Table, Tables, Tuning

_OF_A_CASE = ["affinity", "snr_db", "epsilon", "affinity_requested", "subjects", "group", "dataset", "clusters"]
_OF_ONE_RUN = ["surplus_components", "unlinked", "unconverged", "error", "agreement", "confidence_auc", "described_by"]


@dataclass(frozen=True)
class Scores:
    command: str
    untuned: Table  # The methods are compared by its first metric.
    sweep: Table | None = None
    display_names: Mapping[str, str] | None = None
    are_times_asked: bool = True  # Times differ from run to run, so a benchmark summarises them only if asked.

    @classmethod
    def of(cls, tables: Tables, command: str, settings: Mapping[str, Any]) -> "Scores | None":
        untuned = tables.get(UNTUNED.get(command, ""))
        if untuned is None:
            return None
        if times := tables.get(f"{command}_times"):
            keys = [*times.case, "method", "trial"]
            rows = untuned.rows.merge(times.rows[[*keys, "seconds"]], "left", keys)
            untuned = replace(untuned, rows=rows, metrics=(*untuned.metrics, "seconds"))
        sweep = tables.get(f"{command}_sweep")
        return cls(command, untuned, sweep, settings.get("display_names"), bool(settings.get("timings")))

    @property
    def has_sets(self) -> bool:
        return "dataset" in self.untuned.conditions

    @cached_property
    def cross_validated(self) -> Table | None:
        """Only the cases that have two units to choose with. Each folder of a benchmark is tuned by itself."""
        if self.sweep is None:
            return None
        tuned = (self.sweep.by_folder() if self.has_sets else self.sweep).cross_validated()
        return self._with_the_unswept(tuned) if len(tuned.rows) else None

    def _with_the_unswept(self, tuned: Table, in_every_case: bool = False) -> Table:
        """A method that has no sweep joins the others as it is configured. The rows keep the untuned table's order."""
        untuned = self.untuned.rows
        if not in_every_case and tuned.case:
            untuned = untuned.merge(tuned.rows[tuned.case].drop_duplicates())
        keys = [*self.untuned.case, "method", "trial"]
        as_configured = untuned.filter(tuned.rows.columns).assign(tuned=False, has_one_setting=True)
        both = pd.concat([tuned.rows, as_configured]).drop_duplicates(keys)
        return tuned.with_rows(untuned[keys].merge(both)[both.columns])

    def tables(self, tuning: Tuning) -> list[Table]:
        """None if the run has no such form. A benchmark has two: its sets, and its folders."""
        table = {Tuning.NONE: self.untuned, Tuning.CROSS_VALIDATED: self.cross_validated}.get(tuning, self.sweep)
        if table is None:
            return []
        levels = [table.by_set(), table.by_folder()] if self.has_sets else [table]
        return [self._with_the_unswept(each.oracle()) for each in levels] if tuning is Tuning.ORACLE else levels

    @property
    def tuning(self) -> Tuning:
        """The fairest form that the run has."""
        if self.cross_validated:
            return Tuning.CROSS_VALIDATED
        return Tuning.ORACLE if self.sweep else Tuning.NONE

    @cached_property
    def summary(self) -> pd.DataFrame:
        """The rows of COMMAND_summary.csv, with each one's `failed` units, best `rival` and whether it is `tuned`."""
        forms = []
        for tuning in Tuning:
            levels = [self._summary_of(table) for table in self.tables(tuning)]
            if levels:
                forms.append(_with_winners(levels))
        return pd.concat(forms, ignore_index=True).rename(columns={"half": "half_width"})

    def _summary_of(self, table: Table) -> pd.DataFrame:
        keys = [*table.case, "method"]
        metrics = [each for each in table.metrics if each != "seconds" or self.are_times_asked]
        rows = table.summarise_each(metrics)
        rows = self._about_each_row(table).merge(rows, on=keys).assign(tuning=table.tuning.value)
        if table.tuning is not Tuning.ORACLE:
            compared = table.compare(metrics[0]).assign(metric=metrics[0]).drop(columns="count")
            compared = compared.rename(columns={"mean": "difference", "half": "difference_half_width"})
            rows = rows.merge(compared, "left", [*keys, "metric"])
        return rows.assign(case_number=group_numbers(rows, table.case))

    def _about_each_row(self, table: Table) -> pd.DataFrame:
        """Each method in each case, with all of that case's columns, and its setting if one gave the whole row."""
        rows = table.rows
        numbers = group_numbers(rows, [*table.case, "method"])
        first = rows.groupby(numbers).head(1)
        of_a_case = ["group"] if table.unit == "dataset" else [*_OF_A_CASE, *table.sizes]
        about = first.filter(dict.fromkeys([*of_a_case, *table.case, "method", "tuned"])).assign(
            setting="", setting_shown=""
        )
        if self.sweep and table.tuning is not Tuning.NONE:
            hyperparameters = list(self.sweep.hyperparameters)
            settings = pd.Series(group_numbers(rows, hyperparameters)).groupby(numbers)
            is_one = (settings.nunique() == 1) & rows["has_one_setting"].groupby(numbers).all()
            distinct = [row for _, row in rows[hyperparameters].drop_duplicates().astype(object).iterrows()]
            for column, names in (("setting", None), ("setting_shown", self.display_names)):
                with displayed_as(names):
                    about[column] = np.where(is_one, np.array(list(map(setting_name, distinct)))[settings.first()], "")
        return about

    def summary_file(self) -> pd.DataFrame:
        case = list(self.summary.filter([*_OF_A_CASE, *self.untuned.sizes]))
        summary = self.summary.reindex(columns=[*case, *SUMMARY, *COMPARISON])
        summary["metric"] = summary["metric"].map(file_name)
        summary["setting"] = summary["setting"].map(as_spreadsheet_text)
        return summary.rename(
            columns={each: CUSTOM + in_summary(file_name(each)) for each in case if each.startswith(CUSTOM)}
        )

    def tuned_file(self, columns_of_the_sweep: Sequence[str]) -> pd.DataFrame:
        """A row for each trial and method. Where a case cannot be cross-validated, they are the untuned rows."""
        assert self.cross_validated
        rows = self._with_the_unswept(self.cross_validated, in_every_case=True).rows
        marked = {file_name(column): column for column in rows if column.startswith(CUSTOM)}
        kept = [marked.get(name, name) for name in columns_of_the_sweep]
        return rows.reindex(columns=[*(column for column in kept if column not in _OF_ONE_RUN), "tuned"])

    def warnings(self) -> Iterator[str]:
        yield from self._about_gaps()
        if self.sweep is None:
            return
        sweep = self.sweep.by_folder() if self.has_sets else self.sweep
        units = {"trial": "trials", "sample": "groups of people", "dataset": "data sets in a folder"}[sweep.unit]
        cases = group_numbers(sweep.rows, sweep.case).max() + 1
        if self.cross_validated is None:
            yield f"There is no tuned table but the oracle's, since cross-validation needs at least two {units}."
            return
        if group_numbers(self.cross_validated.rows, sweep.case).max() + 1 < cases:
            yield f"Where the run lacks two different {units}, no method is cross-validated. It has the oracle's score."
        for (method, key, value), count in Counter(sweep.rising_ends()).items():
            where = f" in {count} of {counted(cases, 'case')}" if cases > 1 else ""
            yield (
                f"{method} does best with {file_name(key)} {exact(value)}{where}. That is the end of its list, and the "
                "CCR is still rising there, so it may not be fully tuned. Extend the list if you can."
            )

    def _about_gaps(self) -> Iterator[str]:
        rows = pd.concat([table.rows for table in (self.untuned, self.sweep) if table], ignore_index=True)
        rows = rows[rows["ccr"].notna()]
        for metric in (column for column in rows if column.startswith(CUSTOM) and column not in self._swept):
            # A method that gives only labels cannot have a metric of the coefficients.
            is_possible = rows["neighbours"].notna() | (rows.groupby("method")[metric].transform("count") > 0)
            gaps = rows.loc[is_possible, metric].isna().groupby(rows["method"], sort=False).agg(["sum", "size"])
            counts = [f"{count:,} of {total:,} runs of {method}" for method, count, total in gaps.itertuples() if count]
            if counts:
                yield f"{file_name(metric)} is NaN or infinite in {', '.join(counts)}. Its means leave those out."

    @property
    def _swept(self) -> list[str]:
        return [*self.untuned.sizes, *(self.sweep.hyperparameters if self.sweep else ())]


def _with_winners(levels: list[pd.DataFrame]) -> pd.DataFrame:
    """The risk of naming any false winner is shared among all the cases that can be tested."""
    rows = pd.concat(levels, keys=range(len(levels)), names=["level"]).reset_index("level").reset_index(drop=True)
    if "p" not in rows:
        return rows
    cases = group_numbers(rows, ["level", "case_number"])
    least = rows["p"].groupby(cases).min()
    wins = holm(least)[cases] & (rows["p"] == least.to_numpy()[cases])
    return rows.assign(wins=wins.astype("boolean").where(rows["metric"] == rows["metric"].iloc[0]))
