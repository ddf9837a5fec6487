"""What the experiments' commands share: the flags for settings and for running, and the run itself."""

import functools
import inspect
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ssc_cli.cli import options as o
from ssc_cli.cli.ending import Command, Ending, set_flags
from ssc_cli.cli.terminal import progress_bar, say, show_table, warn

if TYPE_CHECKING:
    from ssc_cli.config.loading import Kind
    from ssc_cli.running.plan import Plan
    from ssc_cli.running.runner import Reuse


@dataclass(frozen=True)
class SharedFlags:
    trials: o.Trials = None
    seed: o.Seed = None
    assignments: o.Set = None
    config: o.Config = None
    out: o.Out = None
    jobs: o.Jobs = None
    scheduler: o.Scheduler = None
    force: o.Force = False
    overwrite: o.Overwrite = False
    no_plot: o.NoPlot = False

    def settings(self, kind: "type[Kind]", plugin: Path | None = None, **own_flags: Any) -> "Kind":
        from ssc_cli.config.loading import Changes, load_settings
        from ssc_cli.config.yaml_file import read_assignments

        changes = Changes(read_assignments(self.assignments or ()))
        return load_settings(kind, self.config, plugin, changes, seed=self.seed, trials=self.trials, **own_flags)

    def run(self, plan: "Plan") -> Ending:
        from ssc_cli.core.native.memory import keep_the_heap
        from ssc_cli.report.conclusions import conclusion
        from ssc_cli.report.summaries import remarks, summaries
        from ssc_cli.workflow.carry_out import Running, carry_out

        keep_the_heap()
        for note in plan.notes:
            say(note)
        for warning in (*plan.settings.warnings, *plan.warnings):
            warn(warning)
        running = Running(self.out, self.jobs, self.scheduler, self.force, self.overwrite, plot=not self.no_plot)
        with progress_bar(plan.settings.command) as update:
            finished = carry_out(plan, running, lambda done: update(completed=done, total=len(plan.tasks)))
        for warning in finished.warnings:
            warn(warning)
        if finished.reused.results:
            say(f"Reused {_share_reused(plan, finished.reused)} from the checkpoint. --force recomputes them.")
        for shown in summaries(finished.tables, finished.scores):
            show_table(*shown)
        for remark in remarks(finished.tables, plan.run.settings):
            say(f"\n{remark}")
        answer = "" if finished.failed_check else conclusion(finished.tables, finished.scores)
        return Ending(answer, finished.folder, finished.files, finished.failure)


def _share_reused(plan: "Plan", reused: "Reuse") -> str:
    if reused.is_in_whole_trials:
        return f"{reused.trials:,} of {len(plan.tasks):,} trials"
    return f"{reused.results:,} of {sum(map(len, plan.keyed_jobs)):,} runs of one method on one trial"


def with_shared_flags(command: Command) -> Command:
    """Replace a command's parameter `shared` with the flags of every experiment."""

    @functools.wraps(command)
    def with_flags(**flags: Any) -> Ending:
        shared = {each.name: flags.pop(each.name) for each in fields(SharedFlags)}
        return command(shared=SharedFlags(**shared), **flags)

    own = [each for each in inspect.signature(command).parameters.values() if each.name != "shared"]
    added = inspect.signature(SharedFlags).parameters.values()
    set_flags(with_flags, own + [each.replace(kind=inspect.Parameter.KEYWORD_ONLY) for each in added])
    return with_flags
