"""What OMP does with a pick, in float64."""

from ssc_cli.core.arrays import Floats
from ssc_cli.core.compiled import kernel_part
from ssc_cli.core.lanes import keep_loops_rolled
from ssc_cli.core.vectors import copy, dot, subtract


@kernel_part
def orthogonal_update(
    residual: Floats, atom: Floats, m: int, basis: Floats, inverse_squares: Floats, recipes: Floats, amounts: Floats
) -> None:
    """Table I, right, for pick m + 1. Gram-Schmidt stands in for the pseudo-inverse, so no system is solved.

    `basis` is orthogonal but not of unit length, and `recipes` gives each of its vectors in terms of the picks.
    `amounts` receives how much of each pick was taken out of the residual.
    """
    keep_loops_rolled()
    direction, recipe = basis[m], recipes[m]
    copy(direction, atom)
    for k in range(m + 1):
        recipe[k] = k == m
    whole = square = dot(atom, atom)
    for _ in range(2 if m else 0):
        for k in range(m):
            amounts[k] = dot(basis[k], direction) * inverse_squares[k]
        for k in range(m):
            subtract(direction, amounts[k], basis[k])
            for j in range(k + 1):
                recipe[j] -= amounts[k] * recipes[k, j]
        square = dot(direction, direction)
        if square >= 0.1 * whole:  # One pass leaves the basis orthogonal unless most of the atom cancelled.
            break
    inverse_squares[m] = 1 / square if square > 1e-300 else 0.0
    along = dot(residual, direction) * inverse_squares[m]
    subtract(residual, along, direction)
    for k in range(m + 1):
        amounts[k] = along * recipe[k]
