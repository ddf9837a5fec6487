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
from ssc_cli.results.tables import SCHEMAS, parse_table, to_csv
from ssc_cli.running.plan import Plan
from ssc_cli.running.runner import affordable_jobs, run_plan


def carry_out(
    plan: Plan, out: Path | None, jobs: int | None, scheduler: str | None, force: bool, overwrite: bool
) -> None:
    started, run = time.perf_counter(), plan.run
    jobs = affordable_jobs(plan, jobs)
    folder = out or run.default_folder()
    settings_file = f"{run.command}.settings.yaml"
    for note in plan.notes:
        say(note)
    with locked(folder):
        journal = Journal(folder, run)
        own = [
            settings_file,
            *(f"{name}.csv" for name, (command, _) in SCHEMAS.items() if command == run.command),
        ]
        # With a journal, unlisted files are this run's own, from a stop just before its manifest was written.
        check_target(folder, run, [] if journal.path.exists() else own, overwrite or force)
        if force:
            journal.path.unlink(missing_ok=True)
        with progress_bar() as bar:
            task = bar.add_task(run.command, total=len(plan.cells))
            computed, reused = run_plan(plan, journal, jobs, scheduler, lambda done: bar.update(task, completed=done))
        if reused:
            say(f"Reused {reused:,} of {len(plan.cells):,} trials from saved work. --force recomputes them.")

        files = {f"{name}.csv": to_csv(table) for name, table in computed.items()}
        # Figures and summaries read the CSV text, exactly as `plot` and `report` will.
        tables = {name: parse_table(folder / f"{name}.csv", files[f"{name}.csv"].decode()) for name in computed}
        drawn = plates(tables, {run.command: {"settings": run.settings}})
        figures, undrawn = render_each({f"{plate.stem}.png": plate.render for plate in drawn})
        files |= figures | (benchmark.pages(tables["benchmark"]) if "benchmark" in tables else {})
        files[settings_file] = yaml.safe_dump(
            plan.settings.as_config(), allow_unicode=True, sort_keys=False, default_flow_style=None
        ).encode()
        written = publish_run(folder, run, files, time.perf_counter() - started, reused_trials=reused)
        journal.discard_others()

    for title, summary in summaries(tables):
        show_table(title, summary)
    for remark in remarks(tables):
        say(f"\n{remark}")
    show_files(folder, written)
    if failure := failed_check(tables):
        raise RunError(failure)
    if undrawn:
        raise undrawn
