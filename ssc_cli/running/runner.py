"""The one runner: map a plan's trials over workers, saving each as it finishes."""

import sys
from collections import defaultdict
from collections.abc import Callable
from contextlib import closing

import joblib
import pandas as pd

from ssc_cli.core.native.memory import memory_limit
from ssc_cli.errors import InputError
from ssc_cli.results.journal import Journal
from ssc_cli.results.tables import Tables, in_column_order
from ssc_cli.running.dask_cluster import run_on_cluster
from ssc_cli.running.local import run_here, run_in_processes
from ssc_cli.running.plan import FAILED, Plan, Row
from ssc_cli.running.streams import Stream

_MAX_WINDOWS_JOBS = 61  # Python cannot wait on more processes there.
_BYTES_PER_ROW = 1000
_BYTES_PER_WORKER = 300 * 2**20


def affordable_jobs(plan: Plan, jobs: int | None) -> int:
    """`jobs`, or the plan's usual number, or one for each core that memory allows. Refuses a run that cannot fit."""
    jobs = jobs or plan.usual_jobs
    limit = memory_limit()
    tables = len(plan.cells) * plan.rows_per_cell * _BYTES_PER_ROW
    each = plan.bytes_per_trial + _BYTES_PER_WORKER
    wanted = min(jobs or 1, len(plan.cells))
    needed = tables + wanted * each
    if needed > limit:
        remedy = "--jobs"
        if tables + each > limit:
            remedy = "trials" if tables > each else "the sizes or m_max"
        raise InputError(
            f"This run needs about {needed / 2**30:,.1f} GiB of memory; the limit on this machine is "
            f"{limit / 2**30:.1f} GiB. Lower {remedy}."
        )
    jobs = jobs or min(joblib.cpu_count(), (limit - tables) // each)
    return min(jobs, _MAX_WINDOWS_JOBS) if sys.platform == "win32" else jobs


def run_plan(
    plan: Plan,
    journal: Journal,
    jobs: int,
    scheduler: str | None = None,
    progress: Callable[[int], None] = lambda done: None,
) -> tuple[Tables, int]:
    """The tables, in the plan's order, and how many trials were reused from the journal."""
    outcomes = journal.load()
    reused = len(outcomes)
    progress(reused)
    pending = [index for index in range(len(plan.cells)) if index not in outcomes]
    if pending:
        with closing(_start(plan, pending, jobs, scheduler)) as stream:
            for index, outcome in stream:
                if FAILED not in outcome:
                    journal.append(index, outcome)
                outcomes[index] = outcome
                progress(len(outcomes))
    rows: dict[str, list[Row]] = defaultdict(list)
    for index in range(len(plan.cells)):
        for name, more in outcomes[index].items():
            rows[name] += more
    tables = {name: in_column_order(pd.DataFrame(table)) for name, table in rows.items() if table}
    return tables, reused


def _start(plan: Plan, pending: list[int], jobs: int, scheduler: str | None) -> Stream:
    if scheduler:
        return run_on_cluster(plan, pending, scheduler)
    jobs = min(jobs, len(pending))
    if jobs > 1:
        return run_in_processes(plan, pending, jobs)
    return run_here(plan, pending)
