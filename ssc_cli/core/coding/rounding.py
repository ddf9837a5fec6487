"""What rounding can do to an inner product. docs/internals.md derives the bound."""

import numpy as np

from ssc_cli.core.native.compiled import kernel_part

# A correlation below this fraction of ‖y_i‖‖y_j‖ is rounding error, and its selection would be a false edge.
ROUNDING = 1e-12
TIE = 1 - 8 * float(np.finfo(np.float64).eps)  # Scores this close differ only by the order of summation.
_UNIT_ROUNDOFF = 2.0**-24  # of float32
_SAFETY = 1.01  # Covers float64's own error.
_UNDERFLOW = 1e-30  # Covers whatever float32 flushes to zero, given entries of at most 1.
_NO_BOUND = 1e200


@kernel_part
def error_bound(roundings: int, length: float, longest: float) -> float:
    """How far a float32 score can be off after this many `roundings`, for vectors of these lengths."""
    first_order = _SAFETY * roundings * _UNIT_ROUNDOFF
    relative = first_order / (1 - first_order) if first_order < 0.5 else _NO_BOUND
    return relative * length * longest + _UNDERFLOW
