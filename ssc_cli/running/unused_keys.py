"""A swept key that a plug-in accepts and then ignores, as `**options` does with a misspelt one."""

import json
from collections import defaultdict
from collections.abc import Iterator

from ssc_cli.core.coding.methods import BUILT_IN
from ssc_cli.results.names import method_behind
from ssc_cli.running.plan import Plan
from ssc_cli.running.streams import CachedResult, scores_in


def ineffective_keys(plan: Plan, results: dict[str, CachedResult]) -> Iterator[str]:
    """A warning for each key of a user's method or model whose values all gave the same scores, in every trial."""
    if not plan.settings.plugin:
        return
    recorded = plan.settings.recorded()
    scores: dict[tuple[str, str], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for task, jobs in zip(plan.tasks, plan.keyed_jobs, strict=True):
        grid_point = dict(task.grid_point)
        arguments = grid_point.pop("arguments", {})
        for piece_key, job in jobs.items():
            found = json.dumps(scores_in(results[piece_key]))
            for key in arguments:
                rest = [grid_point, arguments | {key: None}, job.method, job.at, job.is_timed]
                scores["the model", key][json.dumps(rest)].append(found)
            for key in () if method_behind(job.method, recorded) in BUILT_IN else job.at:
                rest = [task.grid_point, {**job.at, key: None}, job.is_timed]
                scores[job.method, key][json.dumps(rest)].append(found)
    for (owner, key), by_the_rest in scores.items():
        compared = [each for each in by_the_rest.values() if len(each) > 1]
        if compared and all(len(set(each)) == 1 for each in compared):
            yield f"The sweep of '{key}' changed nothing: {owner} has the same scores at every value, in every trial."
