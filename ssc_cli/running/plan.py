"""An experiment as data: a pure function, and the cells and methods to call it on."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product
from math import prod
from typing import Any

import numpy as np

from ssc_cli.config.settings import Settings
from ssc_cli.errors import InputError
from ssc_cli.results.manifest import Run
from ssc_cli.results.provenance import code_fingerprint, digest

Cell = dict[str, Any]
Row = dict[str, Any]
Outcome = dict[str, list[Row]]  # Rows by table name.
Trial = Callable[[Any, Cell], Outcome]

FAILED = "failed"  # An outcome with this key is not saved, so that the next run tries it again.
METHODS = "methods"
MAX_CELLS = 1_000_000


@dataclass(frozen=True)
class Plan:
    settings: Settings
    trial: Trial  # Called as trial(shared, cell).
    shared: Any  # Sent to each worker once.
    cells: list[Cell]
    rows_per_cell: int  # At most; this and the next are for the memory check.
    bytes_per_trial: int
    data_fingerprint: str | None = None
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    usual_jobs: int | None = None  # unless the user says. None is one for each core.
    # Each of these has its own piece of work in every cell. The trial is told in `cell[METHODS]` which to run, and they
    # share its data.
    methods: Sequence[str] = ()
    earlier_fingerprint: str | None = None  # of the same data, in a run with fewer methods

    def __post_init__(self) -> None:
        check_count(len(self.cells))

    @property
    def run(self) -> Run:
        settings = self.settings
        return Run(
            settings.command,
            settings.recorded(),
            self.data_fingerprint,
            settings.plugin_fingerprint,
            growing=(*settings.axes, *settings.also_growing),
            earlier_fingerprint=self.earlier_fingerprint,
        )

    @cached_property
    def pieces(self) -> list[dict[str, str]]:
        """For each cell, the key of each method's piece of work. It stands for all that the piece depends on."""
        settings = self.settings
        shared = {key: value for key, value in settings.recorded().items() if key not in (*settings.axes, "study")}
        basis = digest(settings.command, shared, self.data_fingerprint, code_fingerprint())
        identity = cache(lambda label: digest(basis, label and settings.method_identity(label)))

        def keys(cell: Cell) -> dict[str, str]:
            labels = self.methods or [cell.get("method", "")]
            return {label: digest(identity(label), cell)[:32] for label in labels}

        return [keys(cell) for cell in self.cells]


def check_count(size: int) -> None:
    if size > MAX_CELLS:
        raise InputError(f"The settings ask for {size:,} trials in all; the limit is {MAX_CELLS:,}. Lower trials.")


def grid(**axes: Sequence[Any]) -> list[Cell]:
    """Every combination, with the last axis changing fastest."""
    check_count(prod(map(len, axes.values())))
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]


def cell_rng(seed: int, *cell: float | str) -> np.random.Generator:
    """Random numbers that depend on the seed and the cell's values, not on the schedule or the grid."""
    # Twelve digits, so that a last-place difference in 10^(-SNR/20) between platforms changes nothing.
    key = digest(seed, [part if isinstance(part, str) else f"{part + 0:.12g}" for part in cell])
    return np.random.default_rng(int(key, 16))


def rows_of(keys: Row, columns: dict[str, Iterable[Any]]) -> list[Row]:
    """Equal-length columns as rows of plain Python values, each starting with `keys`."""
    lists = [np.asarray(column).tolist() for column in columns.values()]
    return [keys | dict(zip(columns, values, strict=True)) for values in zip(*lists, strict=True)]
