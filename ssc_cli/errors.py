"""The errors that reach a user as one message, with no traceback."""

import logging
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

# For what a user should hear while work goes on. Unless a program configures logging, it goes to standard error.
notices = logging.getLogger("ssc_cli")
waiting = notices.getChild("waiting")  # For what only explains a wait, and so is no warning. --quiet disables it.
plugin_output = notices.getChild("plugin")  # Only a switch. While it is disabled, what a plug-in prints is held back.
_LEAST_LIKENESS = 0.65  # Two swapped letters of three pass. difflib's own 0.6 takes one word for another.
_MOST_LISTED = 20  # names in one message


class InputError(ValueError):
    """A file, a setting or an argument cannot be used. The message names the cause."""


class RunError(RuntimeError):
    """The input was fine, but the work could not be finished."""


class ModelError(RunError):
    """A user's model could not draw a trial's data, which is no method's fault."""


def reason_for(error: Exception) -> str:
    """Our own message as it is; any other with its type, which it may need to make sense."""
    return str(error) if isinstance(error, RunError) else f"{type(error).__name__}: {error}"


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` may be a misspelling of."""
    by_lower = {choice.lower(): choice for choice in choices}
    close = get_close_matches(word.lower(), by_lower, n=1, cutoff=_LEAST_LIKENESS)
    return by_lower[close[0]] if close else None


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest of `choices`, or lists them."""
    names = list(dict.fromkeys(choices))
    meant = nearest(word, names)
    if meant is not None:
        return f"Did you mean '{meant}'?"
    ending = ", ..." if len(names) > _MOST_LISTED else "."
    return f"Choose from: {', '.join(names[:_MOST_LISTED])}{ending}"


def first_few(names: Sequence[str], most: int = _MOST_LISTED, separator: str = ", ") -> str:
    """Such as 'a, b and 3 more'."""
    listed = separator.join(names[:most])
    if len(names) > most:
        return f"{listed} and {len(names) - most:,} more"
    return listed


def counted(count: int, noun: str) -> str:
    """Such as '1 row' or '2 rows'."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
