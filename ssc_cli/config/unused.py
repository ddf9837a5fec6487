"""Settings that do not reach a method. Each function yields the key, and a sentence that says why."""

from collections.abc import Iterator
from typing import Any

from ssc_cli.core.coding.methods import BASELINES, Method
from ssc_cli.errors import first_few


def not_taken(key: str, setting: str, methods: list[Method]) -> Iterator[tuple[str, str]]:
    """Nobody expects a baseline to take it, so one is named only if no method does."""
    unused = [method for method in methods if not method.takes(setting)]
    if len(unused) < len(methods):
        unused = [method for method in unused if method.name not in BASELINES]
    if unused:
        names = first_few([method.label for method in unused])
        yield key, f"{key} has no effect on {names}, which {'have' if unused[1:] else 'has'} no setting {setting}."


def beaten(key: str, shared: Any, methods: list[Method], is_by_flag: bool) -> Iterator[tuple[str, str]]:
    """One file may set a shared value and an exception to it on purpose, so that draws no warning."""
    takers = [method for method in methods if method.takes(key)]
    names = [method.label for method in takers if getattr(method, key) != shared]
    reaches_none = bool(shared) and len(names) == len(takers)
    if names and shared is not None and (is_by_flag or reaches_none):
        yield key, f"{key} has no effect on {first_few(names)}: a method's own setting beats the shared one."
