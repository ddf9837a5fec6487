"""The record in which a method states its own facts, so that no other code needs to ask for its name."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import inf
from typing import Any


@dataclass(frozen=True)
class Setting:
    """A number must be greater than `above`, and may equal `at_most`."""

    default: float | None = None
    above: float = 0
    at_most: float = inf


@dataclass(frozen=True)
class Coder:
    """`function` is called with the points, and with `advance`, `dictionary_size` and each of `settings` by name.

    It returns a `Coding`, and calls `advance` to report progress. If `dictionary_size` is not None, that many of the
    first points are the dictionary, and it codes only the later ones.
    """

    name: str
    function: Callable[..., Any] | None = None  # None for a method that is more than one coding, or gives only labels
    settings: Mapping[str, Setting] = field(default_factory=dict)
    # It makes one selection after another. So its function takes a list of `lengths` in place of m_max, and returns a
    # `Coding` for each.
    is_greedy: bool = False
    has_residual: bool = False  # Its function also takes `tau`.
    never_repeats_a_neighbour: bool = False
    takes_values_as_read: bool = False  # The points are never scaled to unit length for it.
    check_size: Callable[..., None] | None = None  # Given the count, the features and `settings`, it refuses too many.
