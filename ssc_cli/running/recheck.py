"""A plug-in may read what we cannot track, such as a file. So a piece of its saved work is computed again before use.

Pieces that are known to go together share a batch, and one piece speaks for its batch.
"""

import math
import uuid
from collections import defaultdict
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

from ssc_cli.errors import first_few
from ssc_cli.running.plan import Plan, Task
from ssc_cli.running.streams import Piece, Stream

Compute = Callable[[dict[int, Task]], Stream]
_ROUNDING = 1e-7


@dataclass
class Recheck:
    kept: dict[str, Piece]
    batches: dict[str, str]  # by method, the batch that its new pieces join
    warnings: list[str] = field(default_factory=list)


def recheck(plan: Plan, saved: dict[str, Piece], compute: Compute) -> Recheck:
    labels = plan.settings.methods_that_use_the_plugin
    batches: dict[tuple[str, str], dict[str, Task]] = defaultdict(dict)
    for task, parts in zip(plan.tasks, plan.pieces, strict=True):
        for key, part in parts.items():
            if part.method in labels and key in saved:
                batches[part.method, saved[key]["batch"]][key] = Task(task.cell, [part])

    witnesses = [min(members, key=lambda key: _lowest_rate(saved[key])) for members in batches.values()]
    tasks = {place: members[witnesses[place]] for place, members in enumerate(batches.values())}
    fresh = _computed(tasks, compute)
    differing = {place: task for place, task in tasks.items() if not _agree(saved[witnesses[place]], fresh[place])}
    once_more = _computed(differing, compute)

    found = Recheck(dict(saved), {label: uuid.uuid4().hex for label in labels})
    changed = []
    erratic = []
    for place, ((label, batch), members) in enumerate(batches.items()):
        if place in differing and _agree(fresh[place], once_more[place]):
            changed.append(label)
            for key in members:
                del found.kept[key]
        else:
            found.batches[label] = batch
            if place in differing:
                erratic.append(label)
    if changed:
        found.warnings.append(
            f"The saved work of {_listed(changed)} no longer gives the same scores, so it was computed again. "
            "Something that the plug-in reads has changed."
        )
    if erratic:
        found.warnings.append(
            f"The scores of {_listed(erratic)} differ each time that one trial is repeated, so the saved work cannot "
            "be checked, and was kept. If anything that the plug-in reads has changed, add --force."
        )
    return found


def _listed(labels: list[str]) -> str:
    return first_few(list(dict.fromkeys(labels)))


def _lowest_rate(piece: Piece) -> float:
    """A perfect score may stay perfect through a change, so the lowest makes the best witness."""
    return min((row["ccr"] for rows in piece["tables"].values() for row in rows if "ccr" in row), default=math.inf)


def _computed(tasks: dict[int, Task], compute: Compute) -> dict[int, Piece]:
    if not tasks:
        return {}
    with closing(compute(tasks)) as stream:
        return {place: piece for place, (piece,) in stream}


def _agree(first: Piece, second: Piece) -> bool:
    ours = _values(first)
    theirs = _values(second)
    return len(ours) == len(theirs) and all(map(_are_close, ours, theirs))


def _values(piece: Piece) -> list[Any]:
    rows = [row for table in piece["tables"].values() for row in table]
    return [value for row in rows for column, value in row.items() if column != "seconds"]


def _are_close(first: Any, second: Any) -> bool:
    if not (isinstance(first, float) and isinstance(second, float)):
        return bool(first == second)
    both_are_empty = math.isnan(first) and math.isnan(second)
    return both_are_empty or math.isclose(first, second, rel_tol=_ROUNDING, abs_tol=_ROUNDING)
