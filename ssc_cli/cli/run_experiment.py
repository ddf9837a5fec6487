"""Carry out an experiment's plan: run, save, draw and summarise."""

import time
from pathlib import Path

import yaml

from ssc_cli.cli.terminal import progress_bar, say, show_files, show_table
from ssc_cli.errors import RunError
from ssc_cli.figures.catalogue import plates
from ssc_cli.figures.style import render_each
from ssc_cli.report import benchmark
from ssc_cli.report.summaries import failed_check, remarks, summaries
from ssc_cli.results.folder import check_target, locked, publish_run
from ssc_cli.results.journal import Journal
from ssc_cli.results.tables import SCHEMAS, Tables, parse_table, to_csv
from ssc_cli.running.plan import Plan
from ssc_cli.running.runner import affordable_jobs, run_plan


def carry_out(
    plan: Plan, out: Path | None, jobs: int | None, scheduler: str | None, force: bool, overwrite: bool
) -> None:
    started = time.perf_counter()
    run = plan.run
    jobs = affordable_jobs(plan, jobs)
    folder = out or run.default_folder()
    for note in plan.notes:
        say(note)
    with locked(folder):
        journal = Journal(folder, run)
        # With a journal, unlisted files are this run's own, from a stop just before its manifest was written.
        guarded_names = [] if journal.path.exists() else _own_files(run.command)
        check_target(folder, run, guarded_names, overwrite or force)
        if force:
            journal.path.unlink(missing_ok=True)
        with progress_bar() as bar:
            task = bar.add_task(run.command, total=len(plan.cells))
            computed, reused = run_plan(plan, journal, jobs, scheduler, lambda done: bar.update(task, completed=done))
        if reused:
            say(f"Reused {reused:,} of {len(plan.cells):,} trials from saved work. --force recomputes them.")
        tables, files, undrawn = _make_files(plan, folder, computed)
        written = publish_run(folder, run, files, time.perf_counter() - started, reused_trials=reused)
        journal.discard_others()

    for title, summary in summaries(tables):
        show_table(title, summary)
    for remark in remarks(tables):
        say(f"\n{remark}")
    show_files(folder, written)
    failure = failed_check(tables)
    if failure:
        raise RunError(failure)
    if undrawn:
        raise undrawn


def _own_files(command: str) -> list[str]:
    tables = [f"{name}.csv" for name, (writer, _) in SCHEMAS.items() if writer == command]
    return [f"{command}.settings.yaml", *tables]


def _make_files(plan: Plan, folder: Path, computed: Tables) -> tuple[Tables, dict[str, bytes], RunError | None]:
    """The tables as they will be read back, every file's content, and why a figure is missing if one is."""
    run = plan.run
    files = {}
    tables = {}
    for name, table in computed.items():
        content = to_csv(table)
        files[f"{name}.csv"] = content
        # Figures and summaries read the CSV text, exactly as `plot` and `report` will.
        tables[name] = parse_table(folder / f"{name}.csv", content.decode())
    drawn = plates(tables, {run.command: {"settings": run.settings}})
    figures, undrawn = render_each({f"{plate.stem}.png": plate.render for plate in drawn})
    files |= figures
    if "benchmark" in tables:
        files |= benchmark.pages(tables["benchmark"])
    config = yaml.safe_dump(plan.settings.as_config(), allow_unicode=True, sort_keys=False, default_flow_style=None)
    files[f"{run.command}.settings.yaml"] = config.encode()
    return tables, files, undrawn
