"""The errors that reach a user as one message, with no traceback."""

import logging
from collections.abc import Iterable
from difflib import get_close_matches

# For what a user should hear while work goes on. Unless a program configures logging, it goes to standard error.
notices = logging.getLogger("ssc_cli")


class InputError(ValueError):
    """A file, a setting or an argument cannot be used. The message names the cause."""


class RunError(RuntimeError):
    """The input was fine, but the work could not be finished."""


def reason_for(error: Exception) -> str:
    """Our own message as it is; any other with its type, which it may need to make sense."""
    return str(error) if isinstance(error, RunError) else f"{type(error).__name__}: {error}"


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest of `choices`, or lists them."""
    by_lower = {choice.lower(): choice for choice in choices}
    if close := get_close_matches(word.lower(), by_lower, n=1):
        return f"Did you mean '{by_lower[close[0]]}'?"
    names = list(by_lower.values())
    return f"Choose from: {', '.join(names[:20])}{', ...' if len(names) > 20 else '.'}"
