"""Several methods, each at its best setting, on the paper's model and on the faces."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ssc_cli.report.claims.statements import SEPARATED
from ssc_cli.report.result_folder import if_run
from ssc_cli.report.studies.folders import Folders
from ssc_cli.report.studies.tuning import telling_level
from ssc_cli.results.axes import cell_keys, cell_name
from ssc_cli.results.names import method_behind
from ssc_cli.results.statistics import at_best_setting, distinct_trials

CONTENDERS = ["mp", "omp", "GOMP", "damped-mp", "l1", "auto"]


@dataclass(frozen=True)
class Contest:
    """One kind of data. A row is one trial of one `setting` of one `method`, with its `ccr` and `seconds`."""

    name: str
    rows: pd.DataFrame
    keys: list[str]  # Only the last one varies.
    run_settings: dict[str, Any]

    @property
    def is_on_faces(self) -> bool:
        return self.keys == ["subjects"]

    @cached_property
    def tuned(self) -> pd.DataFrame:
        return at_best_setting(self.rows, [*self.keys, "method"], "setting")

    @cached_property
    def shown_level(self) -> float:
        """The one that stands for this kind of data: the most subjects, or a telling noise level."""
        return self.rows["subjects"].max() if self.is_on_faces else telling_level(self.rows, "setting")

    @property
    def where(self) -> str:
        return cell_name(self.keys, self.at_shown_level(self.rows)[self.keys].iloc[0])

    @cached_property
    def scores(self) -> pd.DataFrame:
        """At the shown level, each method's mean `ccr` and `seconds`, and the `setting` that did best in all trials."""
        scores = self.at_shown_level(self.tuned).groupby("method")[["ccr", "seconds"]].mean()
        by_setting = self.at_shown_level(self.rows).groupby(["method", "setting"])["ccr"].mean()
        scores["setting"] = by_setting.unstack().idxmax(axis=1)
        return scores.loc[CONTENDERS]

    def rate_with(self, method: str, **values: float) -> float | None:
        """The mean CCR at the shown level with exactly these settings, if they were run."""
        rows = self.at_shown_level(self.rows)
        for label, trials in rows[rows["method"] == method].groupby("setting"):
            if values.items() <= self.run_settings["method_settings"][label].items():
                return trials["ccr"].mean()
        return None

    def at_shown_level(self, rows: pd.DataFrame) -> pd.DataFrame:
        return rows[rows[self.keys[-1]] == self.shown_level]


def contests(studies: Folders) -> list[Contest]:
    return [*_contests(studies, "synth"), *_contests(studies, "yaleb")]


@if_run
def _contests(studies: Folders, experiment: str) -> Iterator[Contest]:
    """The study needs every contender, its times, and enough trials to choose on some and score on others."""
    study = studies[f"{experiment}-advice"]
    settings = study.settings(experiment)
    rows = study.table(f"{experiment}_ccr")
    times = study.table(f"{experiment}_times")[[*cell_keys(rows), "method", "trial", "seconds"]]
    rows = distinct_trials(rows.merge(times))
    rows = rows.assign(setting=rows["method"], method=[method_behind(label, settings) for label in rows["method"]])
    if not set(CONTENDERS) <= set(rows["method"]) or rows["trial"].nunique() < 2:
        return
    names: Any = "Faces"
    if experiment == "synth":
        names = np.where(rows["affinity"] <= SEPARATED[1], "Well-separated subspaces", "Close subspaces")
    for (name, *_), part in rows.assign(name=names).groupby(["name", *cell_keys(rows)[:-1]], sort=False):
        yield Contest(name, part, cell_keys(rows), settings)
