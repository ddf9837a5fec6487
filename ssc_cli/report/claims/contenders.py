"""Several methods, each at its best setting, on the paper's model and on the faces."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from ssc_cli.report.claims.statements import SEPARATED
from ssc_cli.report.claims.tuning import telling_level
from ssc_cli.report.result_folder import ResultFolder
from ssc_cli.report.studies import Studies
from ssc_cli.results.axes import cell_name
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


def contests(studies: Studies) -> list[Contest]:
    found = []
    rows = _trials(studies.get("synth-advice"), "synth", ["affinity", "snr_db"])
    if rows is not None:
        for affinity, part in rows.groupby("affinity"):
            name = "Well-separated subspaces" if affinity <= SEPARATED[1] else "Close subspaces"
            found.append(Contest(name, part, ["affinity", "snr_db"], studies["synth-advice"].settings("synth")))
    rows = _trials(studies.get("yaleb-advice"), "yaleb", ["subjects"])
    if rows is not None:
        found.append(Contest("Faces", rows, ["subjects"], studies["yaleb-advice"].settings("yaleb")))
    return found


def _trials(study: ResultFolder | None, experiment: str, keys: list[str]) -> pd.DataFrame | None:
    """None unless the study has every contender, its times, and enough trials to choose on some and score on others."""
    if study is None or not {f"{experiment}_ccr", f"{experiment}_times"} <= study.tables.keys():
        return None
    times = study.tables[f"{experiment}_times"][[*keys, "method", "trial", "seconds"]]
    rows = study.tables[f"{experiment}_ccr"].merge(times)
    if experiment == "yaleb":
        rows = distinct_trials(rows)
    settings = study.settings(experiment)
    rows = rows.assign(setting=rows["method"], method=[method_behind(label, settings) for label in rows["method"]])
    return rows if set(CONTENDERS) <= set(rows["method"]) and rows["trial"].nunique() > 1 else None
