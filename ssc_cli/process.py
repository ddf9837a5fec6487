"""Whether this process is ours alone. Only then may it be forked, since a library is a guest."""

import sys

_is_ours = False


def own_the_process(is_ours: bool = True) -> None:
    """The command says this as it starts, and takes it back if a plug-in's code is to run in it."""
    global _is_ours
    _is_ours = is_ours


def can_fork() -> bool:
    """A forked worker need not import the libraries again. Only on Linux are they all known to survive a fork."""
    return _is_ours and sys.platform == "linux"
