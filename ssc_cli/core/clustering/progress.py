"""How long work tells its caller how far it has come."""

from collections.abc import Callable

# Called with a stage's name, how many more of its steps are done, and how many it has.
Progress = Callable[[str, int, int], None]


def silent(stage: str, done: int, total: int) -> None:
    """The `Progress` of a caller that shows none."""
