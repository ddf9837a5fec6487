"""The axes of the experiments, each declared once. The plans, tables, summaries and figures all read this.

`--help` imports this module, so it must import no numerical library.
"""

import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, replace
from itertools import chain, count
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Axis:
    column: str  # It is also the config key.
    symbol: str  # in a heading
    label: str  # in a figure; see `marked`
    phrase: str = ""  # for one value, unless that is 'symbol = value'
    is_whole: bool = False
    may_be_logarithmic: bool = False


@dataclass(frozen=True, kw_only=True)
class Size(Axis):
    """A number that shapes the synthetic data. Each takes a list in `synth`, and no summary pools its values."""

    default: float  # its usual value
    least: float = 1
    most: float = 10**7
    is_whole: bool = True
    may_be_logarithmic: bool = True


SIZES = {
    size.column: size
    for size in (
        Size("ambient_dim", "n", "ambient dimension $n$", default=100),
        Size("subspace_dim", "d", "subspace dimension $d$", default=20),
        Size("subspaces", "L", "number of subspaces $L$", default=3),
        Size("points_per_subspace", "N_l", "points per subspace $N_l$", default=150),
    )
}
CUSTOM = "custom:"  # In a table that has been read, it stands before the name of a user's own column.
AXES = {
    each.column: each
    for each in (
        *SIZES.values(),
        Axis("affinity", "ρ", "affinity ρ"),
        Axis("epsilon", "ε", "noise level ε (point lengths)"),
        Axis("snr_db", "SNR (dB)", "SNR (dB)", "{} dB"),
        Axis("subjects", "subjects", "number of subjects $L$", "{} subjects", is_whole=True),
        Axis("m", "m", "iteration $m$", is_whole=True),
        Axis("m_max", "m_max", r"$m_\mathrm{max}$ (iterations)", "m_max {}", is_whole=True, may_be_logarithmic=True),
        Axis("tau", "τ", r"$\tau$ (point lengths)"),
        Axis("affinity_requested", "ρ asked", "affinity ρ, as asked for"),
        Axis("dataset", "set", "set", "{}"),
        Axis("group", "folder", "folder", "{}"),
        Axis("residual", "residual", "residual (point lengths)"),
    )
}
PAPERS_SIZE = {column: size.default for column, size in SIZES.items()}
_LONGEST_NAME = 40  # letters of one key or value, in a file's name
_LONGEST_STEM = 120  # bytes
MATH = "\x02"  # It stands for a $ that starts or ends mathematics, so that a $ in a user's key or value stays text.
_display_names: ContextVar[Mapping[str, str]] = ContextVar("display_names")


@contextmanager
def displayed_as(names: Mapping[str, str] | None) -> Iterator[None]:
    """While text for a figure or for LaTeX is made, with a run's `display_names`."""
    token = _display_names.set(names or {})
    try:
        yield
    finally:
        _display_names.reset(token)


def display_name(column: str) -> str:
    """Of an axis, a hyperparameter, a metric or a method. It is empty unless the user gave one."""
    names = _display_names.get({})
    return marked(names.get(file_name(column)) or names.get(column.removeprefix(f"{CUSTOM}sweep_"), ""))


def marked(text: str) -> str:
    """Between two $ it is mathematics."""
    return re.sub(r"\$([^$]+)\$", rf"{MATH}\1{MATH}", text)


def axis(column: str) -> Axis:
    """Ours or a user's, under any name that the user gave it."""
    name = file_name(column)
    found = AXES.get(column) or Axis(column, name, "", may_be_logarithmic=True)
    shown = display_name(column)
    if shown:
        return replace(found, symbol=shown, label=shown, phrase="")
    return replace(found, label=marked(found.label) or name)


def file_name(column: str) -> str:
    """As its CSV has it."""
    return column.removeprefix(CUSTOM)


def as_stem(name: str) -> str:
    """A user's name, as part of a file's."""
    return re.sub(r"[^\w.+-]+", "_", file_name(name))[:_LONGEST_NAME]


def sort_key(value: Any) -> tuple[int, float]:
    """Numbers come in order, even as text, and the rest follow as they stand."""
    with suppress(ValueError):
        if not math.isnan(float(value)):
            return 0, float(value)
    return 1, 0


def exact(value: Any) -> str:
    """As short as it can be written and still give back the same value."""
    if isinstance(value, str):
        return value
    if float(value).is_integer() and abs(value) <= 2**53:
        return str(int(value))
    return repr(float(value))


def plain(value: Any, among: Collection[Any] = ()) -> str:
    """All of a whole number. Of another, three digits, or as many as tell it from the others."""
    if isinstance(value, str):
        return value
    if float(value).is_integer():
        return f"{value:z.0f}".replace("-", "−")
    distinct = set(among)
    digits = next(each for each in range(3, 18) if len({f"{other:.{each}g}" for other in distinct}) == len(distinct))
    return f"{value:.{digits}g}".replace("-", "−")


def percent(fraction: float, digits: int = 1) -> str:
    return "unknown" if math.isnan(fraction) else f"{fraction:.{digits}%}"


def place(column: str, text: str) -> str:
    """Such as 'ρ = 0.5' or '0 to 6 dB'."""
    if column not in AXES and not column.startswith(CUSTOM):
        return text
    found = axis(column)
    return found.phrase.format(text) if found.phrase else f"{found.symbol} = {text}"


def case_name(columns: Sequence[str], values: Any, among: "pd.DataFrame | None" = None) -> str:
    """With as many digits as tell it from the other rows of `among`."""
    return ", ".join(
        place(column, plain(value, () if among is None else among[column].unique()))
        for column, value in zip(columns, values, strict=True)
    )


def setting_name(values: "pd.Series") -> str:
    """Such as 'step = 0.3, m_max = 30', with the exact values. A method's row is empty for what it does not sweep."""
    names = {key: display_name(str(key)) or file_name(str(key)) for key in values.index}
    return ", ".join(f"{names[key]} = {exact(value)}" for key, value in values.dropna().items())


def size_name(size: Mapping[str, Any]) -> str:
    return case_name(list(size), size.values())


def distinct_stems(stems: Iterable[str]) -> list[str]:
    """Users' keys may give two files one name, or names that differ only in case, which some systems ignore."""
    taken: dict[str, str] = {}
    for stem in stems:
        stem = stem.encode()[:_LONGEST_STEM].decode(errors="ignore")
        names = chain([stem], (f"{stem}_{number}" for number in count(2)))
        name = next(name for name in names if name.casefold() not in taken)
        taken[name.casefold()] = name
    return list(taken.values())
