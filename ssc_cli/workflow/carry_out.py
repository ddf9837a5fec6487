"""Carry out an experiment's plan: run it, draw its figures, and save everything."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ssc_cli.config.methods import ScoringSettings
from ssc_cli.config.yaml_file import as_yaml
from ssc_cli.errors import RunError
from ssc_cli.figures.catalogue import figure_specs
from ssc_cli.figures.style import render_each
from ssc_cli.report.summaries import failed_check, manuscript_files
from ssc_cli.results.csv_files import as_written, in_column_order, to_csv
from ssc_cli.results.custom import CustomColumns
from ssc_cli.results.folder import check_target, exported_figures, locked, publish_run
from ssc_cli.results.journal import Journal
from ssc_cli.results.manifest import Run, read_runs
from ssc_cli.results.ownership import PLUGIN, checksum
from ssc_cli.results.schemas import SCHEMAS
from ssc_cli.results.scores import Scores
from ssc_cli.results.table import Tables
from ssc_cli.results.upgrade import read_table
from ssc_cli.running.plan import Plan
from ssc_cli.running.runner import Parallelism, Reuse, affordable_parallelism, run_plan

_REPORT = ("REPORT.md", "report.html", "claims.csv")


@dataclass(frozen=True)
class Running:
    """Where and how to run. None of it changes a result."""

    out: Path | None = None
    jobs: int | None = None
    scheduler: str | None = None
    force: bool = False
    overwrite: bool = False
    plot: bool = True
    is_in_a_users_process: bool = False


@dataclass(frozen=True)
class Finished:
    folder: Path
    files: list[Path]
    tables: Tables  # as `plot` and `report` will read them
    scores: Scores | None
    reused: Reuse
    failed_check: str | None  # or a failed method
    undrawn: RunError | None  # why a figure is missing
    warnings: list[str]

    @property
    def failure(self) -> RunError | None:
        """The results are saved all the same."""
        return RunError(self.failed_check) if self.failed_check else self.undrawn


def carry_out(plan: Plan, running: Running, progress: Callable[[int], None] = lambda done: None) -> Finished:
    started = time.perf_counter()
    run = plan.run
    parallelism = affordable_parallelism(plan, running.jobs)
    if running.is_in_a_users_process and plan.settings.plugin_fingerprint:
        # It may hold an old import of what the plug-in uses. A worker's are fresh.
        parallelism = Parallelism(parallelism.processes)
    folder = running.out or run.default_folder()
    with locked(folder):
        journal = Journal(folder, run.command)
        keys = {key for jobs in plan.keyed_jobs for key in jobs}
        saved = {} if running.force else journal.load(keys)
        # With a checkpoint, unlisted files are this run's own, from a stop just before its manifest was written.
        may_drop = running.overwrite or running.force
        check_target(folder, run, [] if saved else _own_files(run.command), may_drop)
        if running.force:
            journal.path.unlink(missing_ok=True)
        computed = run_plan(plan, journal, saved, parallelism, running.scheduler, progress)
        tables, scores, files = _make_files(plan, folder, computed.tables)
        drawings = _drawings(tables, run)
        figures, undrawn = render_each(drawings if running.plot else {})
        files |= figures
        plugin = plan.settings.plugin
        copies, not_copied = plugin.copy(computed.imported) if plugin else ({}, [])
        files |= {f"{PLUGIN}/{name}": content for name, content in copies.items()}
        reused = computed.reused
        warnings = [*computed.warnings, *(scores.warnings() if scores else ()), *not_copied]
        warnings += _outdated(folder, run, files) + _shared_plugin(folder, run.command, files)
        sources = plugin.paths if plugin else []
        seconds = time.perf_counter() - started
        details = {"reused_trials": reused.trials} | ({} if running.plot else {"not_drawn": list(drawings)})
        written, left_alone = publish_run(folder, run, files, seconds, sources, **details)
        if may_drop:
            journal.keep_only(keys)
    return Finished(folder, written, tables, scores, reused, failed_check(tables), undrawn, warnings + left_alone)


def _own_files(command: str) -> list[str]:
    tables = [f"{name}.csv" for name, schema in SCHEMAS.items() if schema.command == command]
    return [f"{command}.settings.yaml", *tables]


def _outdated(folder: Path, run: Run, files: dict[str, bytes]) -> list[str]:
    """Warnings, if these files change the tables behind a report or behind figures that `plot` made. Those stay."""
    tables = [folder / name for name in _own_files(run.command) if name.endswith(".csv")]
    if all(files.get(path.name) == (path.read_bytes() if path.is_file() else None) for path in tables):
        return []
    opening = f"The tables in {folder} have changed since"
    warnings = []
    pages = [name for name in _REPORT if (folder / name).exists()]
    if pages:
        warnings.append(f"{opening} the report ({', '.join(pages)}). Run `ssc-repro report` again.")
    entry = read_runs(folder).get(run.command)
    figures = [path.name for path in exported_figures(folder, entry)] if entry and not run.differences(entry) else []
    if figures:
        warnings.append(f"{opening} these were drawn: {', '.join(figures)}. Run `ssc-repro plot` again as before.")
    return warnings


def _shared_plugin(folder: Path, command: str, files: dict[str, bytes]) -> list[str]:
    """A warning for each other command that ran here with another version of the plug-in."""
    return [
        f"{folder / name} has changed since {other} ran here. Run {other} again to match."
        for other, entry in read_runs(folder).items()
        for name, earlier in entry.get("checksums", {}).items()
        if other != command and name in files and checksum(files[name]) != earlier
    ]


def _make_files(
    plan: Plan, folder: Path, computed: dict[str, pd.DataFrame]
) -> tuple[Tables, Scores | None, dict[str, bytes]]:
    """The tables as they will be read back, their scores, and the content of each file but the figures."""
    run = plan.run
    custom = CustomColumns.of(run.command, run.settings)
    files = {f"{name}.csv": to_csv(in_column_order(name, rows, custom)) for name, rows in computed.items()}
    # Figures and summaries read the CSV text, exactly as `plot` and `report` will.
    tables = {
        name: read_table(folder / f"{name}.csv", files[f"{name}.csv"].decode(), run.settings) for name in computed
    }
    scores = Scores.of(tables, run.command, run.settings)
    if scores and isinstance(plan.settings, ScoringSettings):
        files[f"{run.command}_summary.csv"] = to_csv(as_written(scores.summary_file(), custom))
        if scores.cross_validated:
            name = f"{run.command}_tuned"
            tuned = as_written(scores.tuned_file(list(computed[f"{run.command}_sweep"])), custom)
            files[f"{name}.csv"] = to_csv(in_column_order(name, tuned, custom))
        files |= manuscript_files(scores)
    files[f"{run.command}.settings.yaml"] = as_yaml(plan.settings.as_config()).encode()
    return tables, scores, files


def _drawings(tables: Tables, run: Run) -> dict[str, Callable[[], bytes]]:
    drawn = figure_specs(tables, {run.command: {"settings": run.settings}})
    return {f"{spec.stem}.png": spec.render for spec in drawn if not spec.is_spare}
