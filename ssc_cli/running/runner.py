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
from ssc_cli.running.streams import Piece, Stream
from ssc_cli.running.unused_keys import ineffective_keys

_MAX_WINDOWS_JOBS = 60  # Python cannot wait on more processes there.
_BYTES_PER_ROW = 1000
_BYTES_PER_WORKER = 300 * 2**20


class Jobs(NamedTuple):
    processes: int
    is_as_needed: bool = False  # Workers start only if the work repays them.


def affordable_jobs(plan: Plan, jobs: int | None) -> Jobs:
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
    return Jobs(processes, is_as_needed=jobs is None)


@dataclass(frozen=True)
class Reuse:
    """What was found saved. A cached result is one method's work on one trial."""

    trials: int  # with all of their cached results
    pieces: int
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
    saved: dict[str, Piece],
    jobs: Jobs,
    scheduler: str | None = None,
    progress: Callable[[int], None] = lambda done: None,
) -> Computed:
    """Compute the cached results that are not `saved`."""
    compute = partial(_start, plan, jobs=jobs, scheduler=scheduler)
    checked = recheck(plan, saved, compute)
    pieces = checked.kept
    missing = {index: [key for key in parts if key not in pieces] for index, parts in enumerate(plan.pieces)}
    pending = {
        index: plan.tasks[index]._replace(parts=[plan.pieces[index][key] for key in keys])
        for index, keys in missing.items()
        if keys
    }
    is_in_whole_trials = all(len(task.parts) == len(plan.pieces[index]) for index, task in pending.items())
    reuse = Reuse(len(plan.tasks) - len(pending), len(pieces), is_in_whole_trials)
    progress(reuse.trials)
    if pending:
        with closing(compute(pending)) as stream:
            for done, (index, results) in enumerate(stream, reuse.trials + 1):
                for part, piece in zip(pending[index].parts, results, strict=True):
                    if part.method in checked.batches:
                        piece["batch"] = checked.batches[part.method]
                new = dict(zip(missing[index], results, strict=True))
                journal.append({key: piece for key, piece in new.items() if FAILED not in piece["tables"]})
                pieces |= new
                progress(done)
    warnings = [*checked.warnings, *_diagnosed(plan, pieces), *ineffective_keys(plan, pieces)]
    imported = {name for piece in pieces.values() for name in piece["imported"]}
    return Computed(_tables(plan, pieces), reuse, warnings, imported)


def _tables(plan: Plan, pieces: dict[str, Piece]) -> dict[str, pd.DataFrame]:
    rows: dict[str, list[Row]] = defaultdict(list)
    for task, parts in zip(plan.tasks, plan.pieces, strict=True):
        for key, part in parts.items():
            outcome = {name: more for name, more in pieces[key]["tables"].items() if name != DIAGNOSTICS}
            for name, more in plan.tabulate(task.cell, part, outcome):
                rows[name] += more
    return {name: pd.DataFrame(table) for name, table in rows.items() if table}


def _diagnosed(plan: Plan, pieces: dict[str, Piece]) -> list[str]:
    counts: dict[str, dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    for parts in plan.pieces:
        for key, part in parts.items():
            for row in pieces[key]["tables"].get(DIAGNOSTICS, ()):
                counts[part.method][part.setting].update(row)
    return [warning for method, by_setting in counts.items() for warning in diagnostics.warnings(method, by_setting)]


def _start(plan: Plan, pending: dict[int, Task], jobs: Jobs, scheduler: str | None) -> Stream:
    if scheduler:
        return run_on_cluster(plan, pending, scheduler)
    may_have_children = not multiprocessing.current_process().daemon  # A worker of the user's own Pool may not.
    if jobs.processes == 1 or not may_have_children:
        return run_here(plan, pending)
    if jobs.is_as_needed:
        return run_as_needed(plan, pending, jobs.processes)
    # This process may hold an old import of what a plug-in uses, so even one trial of it goes where the others do.
    if len(pending) > 1 or plan.settings.plugin_fingerprint is not None:
        return run_in_processes(plan, pending, min(jobs.processes, len(pending)))
    return run_here(plan, pending)
