"""What MP and OMP do with a neighbour, in float64. Each leaves in `amounts` what it took out of the residual."""

from ssc_cli.core.arrays import Floats
from ssc_cli.core.coding.pursuit.state import Pursuit, Rule
from ssc_cli.core.native.compiled import kernel_part
from ssc_cli.core.native.lanes import keep_loops_rolled
from ssc_cli.core.native.vectors import copy, dot, subtract

# One pass of Gram-Schmidt leaves the basis orthogonal, unless less than this fraction of the neighbour's square
# survived it.
_SURVIVING_FRACTION = 0.1
_LEAST_SQUARE = 1e-300  # Anything smaller has no inverse in float64.


@kernel_part
def matching_update(pursuit: Pursuit, atom: Floats, norm: float, correlation: float) -> None:
    """Table I, left: take away the residual's projection on the neighbour. The paper misprints the amount as |rᵀy|."""
    keep_loops_rolled()
    amount = correlation / (norm * norm)
    subtract(pursuit.residual, amount, atom)
    pursuit.amounts[0] = amount


@kernel_part
def orthogonal_update(pursuit: Pursuit, atom: Floats, m: int) -> None:
    """Table I, right: take away the residual's projection on the span of all the neighbours.

    The residual is orthogonal to the earlier neighbours already, so only the new direction is left to remove.
    That stands in for the paper's pseudo-inverse, and no system is solved.
    """
    keep_loops_rolled()
    _extend_basis(pursuit, atom, m)
    direction = pursuit.basis[m]
    along = dot(pursuit.residual, direction) * pursuit.inverse_squares[m]
    subtract(pursuit.residual, along, direction)
    for k in range(m + 1):
        pursuit.amounts[k] = along * pursuit.recipes[m, k]


@kernel_part
def changed_by_update(rule: Rule, selected: int) -> int:
    """How many coefficients changed with the latest neighbour: all of them in OMP, and only its own in MP."""
    return selected if rule.orthogonal else min(selected, 1)


@kernel_part
def _extend_basis(pursuit: Pursuit, atom: Floats, m: int) -> None:
    """Gram-Schmidt: vector m of the basis is the part of the neighbour that is orthogonal to the earlier ones."""
    keep_loops_rolled()
    direction = pursuit.basis[m]
    recipe = pursuit.recipes[m]
    fractions = pursuit.amounts  # Borrowed until the update fills it.
    copy(direction, atom)
    for k in range(m + 1):
        recipe[k] = 1.0 if k == m else 0.0
    whole = dot(atom, atom)
    square = whole
    passes = 2 if m > 0 else 0
    for _ in range(passes):
        for k in range(m):
            fractions[k] = dot(pursuit.basis[k], direction) * pursuit.inverse_squares[k]
        for k in range(m):
            subtract(direction, fractions[k], pursuit.basis[k])
            for j in range(k + 1):
                recipe[j] -= fractions[k] * pursuit.recipes[k, j]
        square = dot(direction, direction)
        if square >= _SURVIVING_FRACTION * whole:
            break
    pursuit.inverse_squares[m] = 1 / square if square > _LEAST_SQUARE else 0.0
