"""What the experiments that compare methods share: the jobs of a trial, and the tables that their rows go to."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from ssc_cli.config.methods import ClusteringSettings, ScoringSettings
from ssc_cli.core.arrays import Floats
from ssc_cli.core.coding.arguments import is_count
from ssc_cli.core.coding.cache import CodingCache
from ssc_cli.core.metrics import ANGLE_BINS
from ssc_cli.results.custom import CustomColumns, as_cell
from ssc_cli.results.schemas import UNTUNED
from ssc_cli.running.plan import SCORES, GridPoint, Job, Outcome, Row

USUAL_CAP = 30  # For estimates of memory, where a method has no m_max of its own.
_OF_A_SET = ("points", "features", "clusters")  # These come before the method.
_ONLY_IN_A_VIEW = ("last_aod_deg", "last_p_correct", "picks", "reached", "aod_deg", "sdp")


def scoring_jobs(settings: ScoringSettings) -> list[Job]:
    """Each method as it is configured, and then at each setting of its sweeps."""
    jobs = []
    for label in settings.methods:
        swept = [at for table in settings.sweeps_of(label).values() for at in table]
        distinct = {json.dumps(at): at for at in [{}, *swept]}
        jobs += [Job(label, at, bool(settings.timings)) for at in distinct.values()]
    return jobs


def coding_cache(settings: ClusteringSettings, jobs: Sequence[Job], points: Floats) -> CodingCache:
    families = defaultdict(list)
    for job in jobs:
        but_for_m_max = json.dumps([job.method, {key: value for key, value in job.at.items() if key != "m_max"}])
        if not job.is_timed:
            families[but_for_m_max].append(settings.method_at(job.method, job.at))
    return CodingCache(points, families.values())


@dataclass(frozen=True)
class Tabulator:
    """It adds the columns that say what a row is about, and yields it for each table that shows it."""

    settings: ScoringSettings
    columns_of: Callable[[GridPoint], tuple[Row, Row]]  # those that begin a grid point's rows, and those that end them

    def __call__(self, grid_point: GridPoint, job: Job, outcome: Outcome) -> Iterator[tuple[str, list[Row]]]:
        command = self.settings.command
        first, last = self.columns_of(grid_point)
        keys = {"method": job.method, "trial": grid_point["trial"]} | self._setting_columns(job)
        for name, rows in outcome.items():
            if name != SCORES:
                yield f"{command}_{name}", [first | keys | row | last for row in rows]
                continue
            (scores,) = rows
            row = first | {key: scores[key] for key in _OF_A_SET if key in scores} | keys | scores | last
            for view in self._views[job.method, json.dumps(job.at)]:
                yield f"{command}_{view}", [_without(row, self._not_in_the_sweep if view == "sweep" else ["seconds"])]
            if not job.at:
                yield UNTUNED[command], [_without(row, ["seconds"])]
            if not job.at and "seconds" in scores:
                yield f"{command}_times", [first | keys | {"seconds": scores["seconds"]} | last]

    def _setting_columns(self, job: Job) -> Row:
        columns = {self._custom.column_of[key]: value for key, value in job.at.items()}
        return {column: as_cell(value, self._custom.swept.get(column, ())) for column, value in columns.items()}

    @cached_property
    def _custom(self) -> CustomColumns:
        return CustomColumns.of(self.settings.command, self.settings.recorded())

    @cached_property
    def _not_in_the_sweep(self) -> list[str]:
        return [column for column in _ONLY_IN_A_VIEW if column not in self._custom.marked]

    @cached_property
    def _views(self) -> dict[tuple[str, str], list[str]]:
        views = defaultdict(list)
        for label in self.settings.methods:
            for view, swept in self.settings.sweeps_of(label).items():
                for at in swept:
                    views[label, json.dumps(at)].append(view)
        return views


def _without(row: Row, columns: Sequence[str]) -> Row:
    return {key: value for key, value in row.items() if key not in columns}


def footprint(
    settings: ClusteringSettings, jobs: Sequence[Job], points: int, dimension: int, with_curves: bool
) -> tuple[int, int]:
    """Upper estimates of a trial's rows and bytes."""
    steps = [method.m_max or USUAL_CAP for method in settings.resolved_methods()]
    rows = len(steps) + len(jobs)
    copies_of_points = 8
    if with_curves:
        rows += sum(steps) + ANGLE_BINS * len(steps)
        copies_of_points += 3 * max(steps)
    coefficients = 12 * (max(steps) + sum({job.at["m_max"] for job in jobs if is_count(job.at.get("m_max"))}))
    return rows, 8 * points * (dimension * copies_of_points + coefficients)
