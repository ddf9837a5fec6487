"""The one runner: map a plan's trials over workers, saving each as it finishes."""

import sys
from collections import defaultdict
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass

import joblib
import pandas as pd

from ssc_cli.core.native.memory import memory_limit
from ssc_cli.errors import InputError
from ssc_cli.results.journal import Journal
from ssc_cli.results.tables import Tables, in_column_order
from ssc_cli.running.dask_cluster import run_on_cluster
from ssc_cli.running.local import run_here, run_in_processes
from ssc_cli.running.plan import FAILED, METHODS, Cell, Outcome, Plan, Row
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


@dataclass(frozen=True)
class Reuse:
    """What was found saved. A piece is one method's work on one trial."""

    trials: int  # with all of their pieces
    pieces: int


def run_plan(
    plan: Plan,
    journal: Journal,
    saved: dict[str, Outcome],
    jobs: int,
    scheduler: str | None = None,
    progress: Callable[[int], None] = lambda done: None,
) -> tuple[Tables, Reuse]:
    """Compute the pieces that are not `saved`. The tables are in the plan's order."""
    outcomes = dict(saved)
    pending = {}
    for index, (cell, keys) in enumerate(zip(plan.cells, plan.pieces, strict=True)):
        missing = [label for label, key in keys.items() if key not in saved]
        if missing:
            pending[index] = cell | {METHODS: missing} if plan.methods else cell
    reuse = Reuse(len(plan.cells) - len(pending), len(saved))
    progress(reuse.trials)
    if pending:
        with closing(_start(plan, pending, jobs, scheduler)) as stream:
            for done, (index, outcome) in enumerate(stream, reuse.trials + 1):
                pieces = _in_pieces(outcome, plan.pieces[index], pending[index].get(METHODS))
                if FAILED not in outcome:
                    journal.append(pieces)
                outcomes |= pieces
                progress(done)
    rows: dict[str, list[Row]] = defaultdict(list)
    for keys in plan.pieces:
        for key in keys.values():
            for name, more in outcomes[key].items():
                rows[name] += more
    tables = {name: in_column_order(name, pd.DataFrame(table)) for name, table in rows.items() if table}
    return tables, reuse


def _in_pieces(outcome: Outcome, keys: dict[str, str], methods: list[str] | None) -> dict[str, Outcome]:
    if methods is None:
        return dict.fromkeys(keys.values(), outcome)
    return {
        keys[method]: {name: [row for row in rows if row["method"] == method] for name, rows in outcome.items()}
        for method in methods
    }


def _start(plan: Plan, pending: dict[int, Cell], jobs: int, scheduler: str | None) -> Stream:
    if scheduler:
        return run_on_cluster(plan, pending, scheduler)
    jobs = min(jobs, len(pending))
    if jobs > 1:
        return run_in_processes(plan, pending, jobs)
    return run_here(plan, pending)
