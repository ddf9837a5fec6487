"""What a plug-in's method does that could skew a comparison. It is counted in points, and ends in one warning."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ssc_cli.core.coding.pursuit.coders import MP

USUAL_PICKS = int(MP.settings["m_max"].default or 0)
_WORTH_A_WORD = 0.01  # of the points
_seen: ContextVar[Counter[str]] = ContextVar("seen")


@contextmanager
def counting() -> Iterator[Counter[str]]:
    token = _seen.set(Counter())
    try:
        yield _seen.get()
    finally:
        _seen.reset(token)


def count(**points: int) -> None:
    """`coded` is all of them, and `under_usual_cap` those that `returned` and `cut` are out of."""
    _seen.get(Counter()).update({habit: int(number) for habit, number in points.items() if number})


def warnings(label: str, seen: Counter[str]) -> Iterator[str]:
    def share(habit: str, among: str = "coded") -> str:
        return f"{100 * seen[habit] / seen[among]:.3g}% of the points"

    if seen["diagonal"]:
        yield f"{label} lets a point code itself. That diagonal was dropped, since a point is not its own neighbour."
    if seen["returned"] and seen["cut"]:
        yield (
            f"{label} has a stopping rule of its own, but the usual cap of {USUAL_PICKS} picks cut "
            f"{share('cut', 'under_usual_cap')} short. To let the rule decide, give it a higher m_max in "
            "method_settings."
        )
    if seen["diverged"]:
        yield f"{label} diverges: for {share('diverged')}, its residual grew to many times the point's length."
    if seen["unpicked"]:
        yield (
            f"For {share('unpicked')}, the code of {label} uses rows that it never picked. Its cap on picks does not "
            "bound its graph, and p_correct and sdp do not describe it."
        )
    if seen["uncoded"] > _WORTH_A_WORD * seen["coded"]:
        yield f"{label} gives {share('uncoded')} no coefficient, and subspace_error and sdp count those as faultless."
