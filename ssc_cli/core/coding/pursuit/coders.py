"""The three pursuits. They differ only in how they update the residual."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from ssc_cli.core.arrays import Floats
from ssc_cli.core.coding.coder import Coder, Setting
from ssc_cli.core.coding.pursuit.blocks import pursue
from ssc_cli.core.coding.pursuit.state import Rule
from ssc_cli.core.coding.result import Coding


def _code(
    points: Floats, lengths: Sequence[int], tau: float, orthogonal: bool = False, step: float = 1.0, **options: Any
) -> list[Coding]:
    return pursue(points, Rule(orthogonal, float(tau), float(step)), lengths, **options)


MP = Coder("mp", _code, {"m_max": Setting(10)}, is_greedy=True, has_residual=True)
OMP = Coder(
    "omp",
    partial(_code, orthogonal=True),
    {"m_max": Setting(10)},
    is_greedy=True,
    has_residual=True,
    never_repeats_a_neighbour=True,
)
DAMPED_MP = Coder(
    "damped-mp", _code, {"m_max": Setting(30), "step": Setting(0.3, at_most=1)}, is_greedy=True, has_residual=True
)
