"""A table that knows what its columns mean, and the three things that are done with one: summarise, compare, tune.

Its columns name the case (which data), the method and its hyperparameters, the independent unit, and the metrics.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ssc_cli.results import tuning
from ssc_cli.results.axes import sort_key
from ssc_cli.results.statistics import group_numbers, mean_intervals, p_values

_UNITS = {"trial": "trial", "sample": "group", "dataset": "set"}
_VARIANCE = "variance of "  # It begins the name of a column that has what tuning adds to a metric's variance.


class Tuning(StrEnum):
    NONE = "none"  # the method as it is configured
    CROSS_VALIDATED = "cross-validated"  # tuned without the unit that is scored
    ORACLE = "oracle"  # at the setting with the best mean CCR on these very data

    @property
    def words(self) -> str:
        return {"none": "untuned", "oracle": "oracle (optimistic)"}.get(self, self.value)


@dataclass(frozen=True, eq=False)
class Table:
    rows: pd.DataFrame
    sizes: tuple[str, ...] = ()  # and a model's axes. Those that have several values are part of the case.
    conditions: tuple[str, ...] = ()  # the rest of the case, such as the affinity and the noise level
    hyperparameters: tuple[str, ...] = ()  # A method's row is empty for those that it does not sweep.
    unit: str = "trial"
    metrics: tuple[str, ...] = ()
    tuning: Tuning = Tuning.NONE

    @cached_property
    def swept(self) -> list[str]:
        return [size for size in self.sizes if self.rows[size].nunique() > 1]

    @property
    def case(self) -> list[str]:
        return [*self.swept, *self.conditions]

    @property
    def methods(self) -> list[str]:
        return list(self.rows["method"].unique())

    @property
    def unit_name(self) -> str:
        return "shuffle" if self.unit == "trial" and "dataset" in self.conditions else _UNITS[self.unit]

    @property
    def untuned_methods(self) -> list[str]:
        """Those of a tuned table that have no sweep."""
        return list(self.rows.loc[~self.rows["tuned"], "method"].unique()) if self.tuning != Tuning.NONE else []

    def values(self, column: str) -> list[Any]:
        """Numbers in order, and then the rest."""
        return sorted(self.rows[column].dropna().unique(), key=sort_key)

    def with_rows(self, rows: pd.DataFrame) -> "Table":
        return replace(self, rows=rows)

    def where(self, chosen: pd.Series) -> "Table":
        return self.with_rows(self.rows[chosen])

    def having(self, column: str, *values: Any) -> "Table":
        return self.where(self.rows[column].isin(values))

    def groups(self, keys: Sequence[str]) -> Iterator[tuple[tuple[Any, ...], "Table"]]:
        """In the order of their values. No keys make one group."""
        found = list(self.rows.groupby(list(keys), sort=False)) if keys else [((), self.rows)]
        for values, rows in sorted(found, key=lambda group: list(map(sort_key, group[0]))):
            yield values, self.with_rows(rows)

    def by_folder(self) -> "Table":
        """A benchmark with each folder as a case, and its sets as the units. Sets that were named singly form one."""
        return replace(self, conditions=("group",), unit="dataset")

    def by_set(self) -> "Table":
        """The reverse. The other sets chose a set's setting, so that adds nothing to the variance of its shuffles."""
        rows = self.rows.drop(columns=[column for column in self.rows if column.startswith(_VARIANCE)])
        return replace(self, rows=rows, conditions=("dataset",), unit="trial")

    def per_unit(self, metric: str, by: Sequence[str] | None = None) -> pd.DataFrame:
        """A row for each `unit` and method in each value of `by`, with its `value`, `variance` and whether it `failed`.

        `by` is the case and the setting unless it is given. Each unit's rows are averaged over all that it leaves out.
        """
        rows = self.rows
        apart = [*self.case, *self.hyperparameters]
        by = apart if by is None else list(by)
        failed = rows["ccr"].isna() if "ccr" in rows else False
        variance = rows[_VARIANCE + metric].fillna(0) if _VARIANCE + metric in rows else 0.0
        values = pd.DataFrame({"value": rows[metric], "variance": variance, "failed": failed})
        keys = [*(rows[key] for key in dict.fromkeys([*by, *apart, "method"])), rows[self.unit].rename("unit")]
        units = values.groupby(keys, sort=False, dropna=False).mean()
        if not set(apart) <= set(by):
            pooled = units.groupby([*by, "method", "unit"], sort=False, dropna=False)
            units = pooled.mean()
            units["variance"] /= pooled.size()  # Each case is tuned on draws of its own.
        units["failed"] = units["failed"] > 0
        return units[units["value"].notna() | units["failed"]].reset_index()

    def summarise(self, metric: str, by: Sequence[str] | None = None) -> pd.DataFrame:
        """The same as the `mean`, `half` (the half-width of its 95% confidence interval), `count` and `failed`.

        A method that failed on some units has no mean, since the others would flatter it.
        """
        units = self.per_unit(metric, by)
        keys = list(units.columns[: units.columns.get_loc("unit")])
        summary = mean_intervals(units, keys, "value", sort=False)
        summary["failed"] = np.bincount(group_numbers(units, keys), units["failed"]).astype(int)
        summary.loc[summary["failed"] > 0, ["mean", "half"]] = np.nan
        return summary

    def summarise_each(self, metrics: Sequence[str]) -> pd.DataFrame:
        """The same for each `metric` in turn. Stacked, they take one pass, which is several times quicker."""
        rows = self.rows
        keys = dict.fromkeys([*self.case, *self.hyperparameters, "method", self.unit, "ccr"])
        stacked = rows.filter(keys).iloc[np.tile(np.arange(len(rows)), len(metrics))].reset_index(drop=True)
        variances = rows.reindex(columns=[_VARIANCE + metric for metric in metrics])
        stacked["metric"] = np.repeat(metrics, len(rows))
        stacked["score"] = rows[list(metrics)].to_numpy(float).ravel("F")
        stacked[_VARIANCE + "score"] = variances.to_numpy(float).ravel("F")
        return Table(stacked, (), ("metric", *self.case), self.hyperparameters, self.unit).summarise("score")

    def means(self, metric: str, by: Sequence[str]) -> pd.DataFrame:
        """A row for each value of `by`, and a column for each method."""
        return self.summarise(metric, by).pivot(index=list(by), columns="method", values="mean")

    def paired(self, metric: str, by: Sequence[str] | None = None) -> pd.DataFrame:
        """For each unit and each ordered pair of a `method` and a `rival`, the `difference` and its `variance`."""
        keys = self.case if by is None else list(by)
        units = self.per_unit(metric, keys)
        has_failed = units.groupby([*keys, "method"], dropna=False)["failed"].transform("any")
        units = units[~has_failed.astype(bool)].drop(columns="failed")
        rivals = units.rename(columns={"method": "rival", "value": "rival_value", "variance": "rival_variance"})
        pairs = units.merge(rivals, on=[*keys, "unit"])
        pairs["difference"] = pairs["value"] - pairs["rival_value"]
        pairs["variance"] += pairs.pop("rival_variance")
        return pairs[pairs["method"] != pairs["rival"]]

    def compare(self, metric: str, by: Sequence[str] | None = None) -> pd.DataFrame:
        """Each method against its best `rival` in each case: the paired difference's `mean`, `half` and `count`.

        `p` is the largest p-value against any rival, and 1 unless the method is ahead of them all.
        """
        keys = [*(self.case if by is None else by), "method"]
        pairs = mean_intervals(self.paired(metric, by), [*keys, "rival"], "difference", sort=False)
        pairs["p"] = p_values(pairs).where(lambda p: (pairs["mean"] > 0) | p.isna(), 1.0)
        pairs["p"] = pairs.groupby(keys, dropna=False)["p"].transform("max")
        return pairs.sort_values("mean", kind="stable").drop_duplicates(keys).sort_index()

    def cross_validated(self) -> "Table":
        """Each method tuned by its CCR, with a row for each trial. A case needs two units, or it is left out."""
        can_choose = self.rows.groupby(group_numbers(self.rows, self.case))[self.unit].transform("nunique") > 1
        sweep = self.where(can_choose)
        if sweep.rows.empty:
            return sweep._tuned(sweep.rows, Tuning.CROSS_VALIDATED)
        rows, variances = tuning.cross_validate(sweep.rows, self.case, self.hyperparameters, self.unit)
        return self._tuned(rows.join(variances.filter(self.metrics).add_prefix(_VARIANCE)), Tuning.CROSS_VALIDATED)

    def oracle(self) -> "Table":
        """Each method's rows at the setting with its best mean CCR in each case."""
        rows = self.rows[tuning.is_best_setting(self.rows, self.case, self.hyperparameters, self.unit)]
        return self._tuned(rows.assign(has_one_setting=True), Tuning.ORACLE)

    def _tuned(self, rows: pd.DataFrame, how: Tuning) -> "Table":
        """The setting is now an outcome, and keeps no rows apart."""
        return replace(self, rows=rows.assign(tuned=True), hyperparameters=(), tuning=how)

    def rising_ends(self) -> Iterator[tuple[str, str, float]]:
        """For each case, each method, key and value that is best at an end of its list, while the CCR still rises."""
        for _, rows in self.rows.groupby(group_numbers(self.rows, ["method", *self.case])):
            for key, value in tuning.rising_ends(rows, self.hyperparameters, self.unit):
                yield rows["method"].iloc[0], key, value


Tables = dict[str, Table]  # by the CSV's name
