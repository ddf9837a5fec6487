"""A plug-in may read what we cannot track, such as a file. So some of its cached results are computed again before use.

Cached results that are known to go together share a batch, and a few witnesses speak for it. Each value of each swept
key is in one of them, since it may name a file of its own.
"""

import json
import math
import uuid
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

from ssc_cli.errors import first_few
from ssc_cli.running.plan import Plan, Task
from ssc_cli.running.streams import CachedResult, Stream, scores_in

Compute = Callable[[dict[int, Task]], Stream]
_ROUNDING = 1e-7


@dataclass
class Recheck:
    kept: dict[str, CachedResult]
    batches: dict[str, str]  # by method, the batch that its new cached results join
    warnings: list[str] = field(default_factory=list)


def recheck(plan: Plan, saved: dict[str, CachedResult], compute: Compute) -> Recheck:
    labels = plan.settings.methods_that_use_the_plugin
    batches: dict[tuple[str, str], dict[str, Task]] = defaultdict(dict)
    for task, jobs in zip(plan.tasks, plan.keyed_jobs, strict=True):
        for key, job in jobs.items():
            if job.method in labels and key in saved:
                batches[job.method, saved[key]["batch"]][key] = task._replace(jobs=[job])

    witnesses = {batch: dict(_witnesses(plan, members, saved)) for batch, members in batches.items()}
    fresh = _computed({key: task for tasks in witnesses.values() for key, task in tasks.items()}, compute)
    # One for each batch is enough.
    differing = {batch: key for batch, keys in witnesses.items() for key in keys if not _agree(saved[key], fresh[key])}
    once_more = _computed({key: batches[batch][key] for batch, key in differing.items()}, compute)

    found = Recheck(dict(saved), {label: uuid.uuid4().hex for label in labels})
    changed = []
    erratic = []
    for (label, batch_name), members in batches.items():
        witness = differing.get((label, batch_name))
        if witness and _agree(fresh[witness], once_more[witness]):
            changed.append(label)
            for key in members:
                del found.kept[key]
        else:
            found.batches[label] = batch_name
            if witness:
                erratic.append(label)
    if changed:
        found.warnings.append(
            f"The cached results of {_listed(changed)} no longer give the same scores, so they were computed again. "
            "Something that the plug-in reads has changed."
        )
    if erratic:
        found.warnings.append(
            f"The scores of {_listed(erratic)} differ each time that one trial is repeated, so the checkpoint cannot "
            "be checked, and was kept. If anything that the plug-in reads has changed, add --force."
        )
    return found


def _witnesses(plan: Plan, members: dict[str, Task], saved: dict[str, CachedResult]) -> Iterator[tuple[str, Task]]:
    has_model = bool(getattr(plan.settings, "model", None))  # Only a model is told the values of the grid point's axes.
    covered: set[str] = set()
    for key in sorted(members, key=lambda key: _lowest_rate(saved[key])):
        grid_point, (job,), _ = members[key]
        axes = {axis: value for axis, value in grid_point.items() if has_model and axis != "trial"}
        swept = {"setting": job.at or {"": "as configured"}, "argument": axes.pop("arguments", {}), "axis": axes}
        values = {json.dumps([kind, *item]) for kind, items in swept.items() for item in items.items()}
        if not values <= covered:
            covered |= values
            yield key, members[key]


def _listed(labels: list[str]) -> str:
    return first_few(list(dict.fromkeys(labels)))


def _lowest_rate(result: CachedResult) -> float:
    """A perfect score may stay perfect through a change, so the lowest makes the best witness."""
    rates = [row.get("ccr", math.nan) for rows in result["tables"].values() for row in rows]
    return min((rate for rate in rates if not math.isnan(rate)), default=math.inf)


def _computed(tasks: dict[str, Task], compute: Compute) -> dict[str, CachedResult]:
    """Those of one grid point go together, since they can share a pursuit."""
    by_grid_point = defaultdict(list)
    for key, task in tasks.items():
        by_grid_point[json.dumps(task.grid_point)].append(key)
    groups = list(by_grid_point.values())
    joined = [tasks[keys[0]]._replace(jobs=[tasks[key].jobs[0] for key in keys]) for keys in groups]
    if not joined:
        return {}
    with closing(compute(dict(enumerate(joined)))) as stream:
        return {key: result for place, results in stream for key, result in zip(groups[place], results, strict=True)}


def _agree(first: CachedResult, second: CachedResult) -> bool:
    ours = scores_in(first)
    theirs = scores_in(second)
    return len(ours) == len(theirs) and all(map(_are_close, ours, theirs))


def _are_close(first: Any, second: Any) -> bool:
    if not (isinstance(first, float) and isinstance(second, float)):
        return bool(first == second)
    both_are_empty = math.isnan(first) and math.isnan(second)
    return both_are_empty or math.isclose(first, second, rel_tol=_ROUNDING, abs_tol=_ROUNDING)
