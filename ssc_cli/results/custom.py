"""The columns that a run owes to its user: a model's axes, metrics and swept keys. Their values stay as given."""

import json
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ssc_cli.results.axes import CUSTOM, exact
from ssc_cli.results.schemas import our_columns

SHARED_HYPERPARAMETERS = ("m_max", "tau")  # Their columns are ours, whoever sweeps them.


@dataclass(frozen=True)
class CustomColumns:
    """By the names that they have in a file."""

    axes: Mapping[str, list[Any]]  # with the values that were given
    metrics: Sequence[str]
    hyperparameters: Mapping[str, list[Any]]
    column_of: Mapping[str, str]  # A swept key has its own name, unless another column has that.
    has_model: bool

    @classmethod
    def of(cls, command: str, settings: Mapping[str, Any]) -> "CustomColumns":
        """From a run's recorded settings."""
        axes = settings.get("model_sweep") or {}
        metrics = settings.get("metrics", ())
        taken = {*our_columns(command), *axes, *metrics}.difference(SHARED_HYPERPARAMETERS)
        column_of = {key: key for key in SHARED_HYPERPARAMETERS}
        hyperparameters: dict[str, list[Any]] = defaultdict(list)
        for entry in settings.get("method_settings", {}).values():
            for key, values in (entry.get("sweep") or {}).items():
                column_of[key] = f"sweep_{key}" if key in taken else key
                hyperparameters[column_of[key]] += values
        return cls(axes, metrics, dict(hyperparameters), column_of, bool(settings.get("model")))

    @property
    def swept(self) -> dict[str, list[Any]]:
        return {**self.axes, **self.hyperparameters}

    @property
    def marked(self) -> dict[str, str]:
        """The name of each once it has been read, when it can no longer pass for one of ours."""
        return {name: CUSTOM + name for name in (*self.swept, *self.metrics) if name not in SHARED_HYPERPARAMETERS}


def is_number(value: Any) -> bool:
    """Of a swept value: whether a column of floats can hold it."""
    if isinstance(value, int):
        return not isinstance(value, bool) and abs(value) <= 2**53
    return isinstance(value, float)


def as_cell(value: Any, among: Sequence[Any] = ()) -> str:
    """A swept value, which may be anything that a config holds. Text is quoted where it would read as another."""
    text = _unquoted(value)
    if isinstance(value, str) and (text != _as_read(text) or _lookalikes(among)[_as_read(text)] > 1):
        return json.dumps(value)
    return text


def _unquoted(value: Any) -> str:
    if isinstance(value, str) and value:
        return as_spreadsheet_text(value)
    return exact(value) if is_number(value) else json.dumps(value).replace("null", "none")


def _as_read(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.strip().splitlines()))


def _lookalikes(values: Sequence[Any]) -> Counter[str]:
    distinct = {json.dumps(value): value for value in values}
    return Counter(_as_read(_unquoted(value)) for value in distinct.values())


def setting_text(values: Mapping[str, Any]) -> str:
    """For a message, such as 'p = 3, m_max = 10'."""
    return ", ".join(f"{key} = {as_cell(value)}" for key, value in values.items())


def as_spreadsheet_text(text: str) -> str:
    """Quote what a spreadsheet would run as a formula."""
    is_a_number = text.lstrip("+-").replace(".", "", 1).isdecimal()
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) and not is_a_number else text
