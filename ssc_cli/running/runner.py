"""The one runner: map a plan's trials over workers, saving each as it finishes."""

import multiprocessing
import sys
from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import joblib
import pandas as pd

from ssc_cli.core.native.memory import memory_limit
from ssc_cli.errors import InputError
from ssc_cli.plugins import diagnostics
from ssc_cli.results.journal import Journal
from ssc_cli.running.dask_cluster import run_on_cluster
from ssc_cli.running.local import run_as_needed, run_here, run_in_processes
from ssc_cli.running.plan import DIAGNOSTICS, FAILED, Plan, Row, Task
from ssc_cli.running.recheck import recheck
from ssc_cli.running.streams import CachedResult, Stream
from ssc_cli.running.unused_keys import ineffective_keys

_MAX_WINDOWS_JOBS = 60  # Python cannot wait on more processes there.
_BYTES_PER_ROW = 1000
_BYTES_PER_WORKER = 300 * 2**20


class Parallelism(NamedTuple):
    processes: int
    is_as_needed: bool = False  # Workers start only if the work repays them.


def affordable_parallelism(plan: Plan, jobs: int | None) -> Parallelism:
    """`jobs`, or the plan's usual number, or up to one a core, as memory allows. Refuses a run that cannot fit."""
    jobs = jobs or plan.usual_jobs
    limit = memory_limit()
    tables = len(plan.tasks) * plan.rows_per_task * _BYTES_PER_ROW
    each = plan.bytes_per_trial + _BYTES_PER_WORKER
    wanted = min(jobs or 1, len(plan.tasks))
    needed = tables + wanted * each
    if needed > limit:
        remedy = "--jobs"
        if tables + each > limit:
            remedy = "trials" if tables > each else "the sizes or m_max"
        raise InputError(
            f"This run needs about {needed / 2**30:,.1f} GiB of memory; the limit on this machine is "
            f"{limit / 2**30:.1f} GiB. Lower {remedy}."
        )
    processes = jobs or min(joblib.cpu_count(), (limit - tables) // each)
    if sys.platform == "win32":
        processes = min(processes, _MAX_WINDOWS_JOBS)
    return Parallelism(processes, is_as_needed=jobs is None)


@dataclass(frozen=True)
class Reuse:
    """What was found saved. A cached result is one method's work on one trial."""

    trials: int  # with all of their cached results
    results: int
    is_in_whole_trials: bool


@dataclass(frozen=True)
class Computed:
    tables: dict[str, pd.DataFrame]  # in the plan's order
    reused: Reuse
    warnings: list[str]
    imported: set[str]  # the plug-in's modules that ran


def run_plan(
    plan: Plan,
    journal: Journal,
    saved: dict[str, CachedResult],
    parallelism: Parallelism,
    scheduler: str | None = None,
    progress: Callable[[int], None] = lambda done: None,
) -> Computed:
    """Compute the cached results that are not `saved`."""
    compute = partial(_start, plan, parallelism=parallelism, scheduler=scheduler)
    checked = recheck(plan, saved, compute)
    results = checked.kept
    missing = {index: [key for key in jobs if key not in results] for index, jobs in enumerate(plan.keyed_jobs)}
    pending = {
        index: plan.tasks[index]._replace(jobs=[plan.keyed_jobs[index][key] for key in keys])
        for index, keys in missing.items()
        if keys
    }
    is_in_whole_trials = all(len(task.jobs) == len(plan.keyed_jobs[index]) for index, task in pending.items())
    reuse = Reuse(len(plan.tasks) - len(pending), len(results), is_in_whole_trials)
    progress(reuse.trials)
    if pending:
        with closing(compute(pending)) as stream:
            for done, (index, fresh) in enumerate(stream, reuse.trials + 1):
                for job, result in zip(pending[index].jobs, fresh, strict=True):
                    if job.method in checked.batches:
                        result["batch"] = checked.batches[job.method]
                new = dict(zip(missing[index], fresh, strict=True))
                journal.append({key: result for key, result in new.items() if FAILED not in result["tables"]})
                results |= new
                progress(done)
    warnings = [*checked.warnings, *_diagnosed(plan, results), *ineffective_keys(plan, results)]
    imported = {name for result in results.values() for name in result["imported"]}
    return Computed(_tables(plan, results), reuse, warnings, imported)


def _tables(plan: Plan, results: dict[str, CachedResult]) -> dict[str, pd.DataFrame]:
    rows: dict[str, list[Row]] = defaultdict(list)
    for task, jobs in zip(plan.tasks, plan.keyed_jobs, strict=True):
        for key, job in jobs.items():
            outcome = {name: more for name, more in results[key]["tables"].items() if name != DIAGNOSTICS}
            for name, more in plan.tabulate(task.grid_point, job, outcome):
                rows[name] += more
    return {name: pd.DataFrame(table) for name, table in rows.items() if table}


def _diagnosed(plan: Plan, results: dict[str, CachedResult]) -> list[str]:
    counts: dict[str, dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    for jobs in plan.keyed_jobs:
        for key, job in jobs.items():
            for row in results[key]["tables"].get(DIAGNOSTICS, ()):
                counts[job.method][job.setting].update(row)
    return [warning for method, by_setting in counts.items() for warning in diagnostics.warnings(method, by_setting)]


def _start(plan: Plan, pending: dict[int, Task], parallelism: Parallelism, scheduler: str | None) -> Stream:
    if scheduler:
        return run_on_cluster(plan, pending, scheduler)
    may_have_children = not multiprocessing.current_process().daemon  # A worker of the user's own Pool may not.
    if parallelism.processes == 1 or not may_have_children:
        return run_here(plan, pending)
    if parallelism.is_as_needed:
        return run_as_needed(plan, pending, parallelism.processes)
    # This process may hold an old import of what a plug-in uses, so even one trial of it goes where the others do.
    if len(pending) > 1 or plan.settings.plugin_fingerprint is not None:
        return run_in_processes(plan, pending, min(parallelism.processes, len(pending)))
    return run_here(plan, pending)
