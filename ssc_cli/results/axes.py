"""The axes of the experiments, each declared once. The plans, tables, summaries and figures all read this.

`--help` imports this module, so it must import no numerical library.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Axis:
    column: str  # It is also the config key.
    symbol: str  # in a heading
    label: str  # in a figure, where $ starts mathematics
    phrase: str = ""  # for one value, unless that is 'symbol = value'
    is_whole: bool = False
    may_be_logarithmic: bool = False


@dataclass(frozen=True, kw_only=True)
class Size(Axis):
    """A number that shapes the synthetic data. Each takes a list in `synth`, and no summary pools its values."""

    papers: float  # its usual value
    least: float = 1
    most: float = 10**7
    is_whole: bool = True
    may_be_logarithmic: bool = True


SIZES = {
    size.column: size
    for size in (
        Size("ambient_dim", "n", "ambient dimension $n$", papers=100),
        Size("subspace_dim", "d", "subspace dimension $d$", papers=20),
        Size("subspaces", "L", "number of subspaces $L$", papers=3),
        Size("points_per_subspace", "N_l", "points per subspace $N_l$", papers=150),
    )
}
# In a table that has been read, a user's own column has one of these before its name. So it can never pass for ours.
OWN_AXIS, OWN_SETTING, OWN_METRIC = "axis:", "setting:", "metric:"


class _Axes(dict[str, Axis]):
    def __missing__(self, column: str) -> Axis:
        name = own_name(column)
        return Axis(column, name, name, may_be_logarithmic=True)


AXES = _Axes(
    {
        axis.column: axis
        for axis in (
            *SIZES.values(),
            Axis("affinity", "ρ", "affinity ρ"),
            Axis("epsilon", "ε", "noise level ε (point lengths)"),
            Axis("snr_db", "SNR (dB)", "SNR (dB)", "{} dB"),
            Axis("subjects", "subjects", "number of subjects $L$", "{} subjects", is_whole=True),
            Axis("m", "m", "iteration $m$ (picks)", is_whole=True),
            Axis("m_max", "m_max", r"$m_\mathrm{max}$ (picks)", "m_max {}", is_whole=True, may_be_logarithmic=True),
            Axis("tau", "τ", r"$\tau$ (point lengths)"),
            Axis("residual", "residual", "residual (point lengths)"),
        )
    }
)
SYMBOLS = {column: axis.symbol for column, axis in AXES.items()}
PAPERS_SIZE = {column: size.papers for column, size in SIZES.items()}


def own_name(column: str) -> str:
    """As its file has it."""
    return column.rpartition(":")[2]


def as_stem(name: str) -> str:
    """A user's name, as part of a file's."""
    return re.sub(r"[^\w.+-]+", "_", own_name(name))


def plain(value: Any) -> str:
    """Three digits, or all of a whole number."""
    if isinstance(value, str):
        return value
    text = f"{value:z.0f}" if float(value).is_integer() else f"{value:.3g}"
    return text.replace("-", "−")


def percent(share: float, digits: int = 1) -> str:
    return "unknown" if math.isnan(share) else f"{share:.{digits}%}"


def place(column: str, text: str) -> str:
    """Such as 'ρ = 0.5' or '0 to 6 dB'."""
    if column not in AXES and column == own_name(column):
        return text
    axis = AXES[column]
    return axis.phrase.format(text) if axis.phrase else f"{axis.symbol} = {text}"


def cell_name(columns: Sequence[str], values: Any) -> str:
    return ", ".join(place(column, plain(value)) for column, value in zip(columns, values, strict=True))


def setting_name(values: "pd.Series") -> str:
    """Such as 'step = 0.3, m_max = 30'. A method's row is empty for what it does not sweep."""
    return ", ".join(f"{own_name(str(key))} = {plain(value)}" for key, value in values.dropna().items())


def size_name(size: Mapping[str, Any]) -> str:
    return cell_name(list(size), size.values())


def swept_axes(table: "pd.DataFrame") -> list[str]:
    """The sizes, and a model's own axes, that have several values. Whatever averages this table keeps them apart."""
    columns = [*SIZES, *(column for column in table if column.startswith(OWN_AXIS))]
    return [column for column in columns if column in table and table[column].nunique() > 1]


def swept_settings(table: "pd.DataFrame") -> list[str]:
    return [column for column in table if column in ("m_max", "tau") or column.startswith(OWN_SETTING)]


def cell_keys(table: "pd.DataFrame") -> list[str]:
    """The axes that say on which data a score was taken, at one size. A figure has the last along its x-axis."""
    return [column for column in ("affinity", "snr_db", "subjects") if column in table]
