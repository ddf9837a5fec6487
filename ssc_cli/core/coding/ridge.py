"""LSR (Lu et al., ECCV 2012): ridge regression of each point on all of them."""

import numpy as np

from ssc_cli.core.arrays import Floats, moment_axes
from ssc_cli.core.coding.coder import Coder, Setting
from ssc_cli.core.coding.neighbours import strongest
from ssc_cli.core.coding.result import Advance, Coding


def ridge(points: Floats, gamma: float, m_max: int, advance: Advance, dictionary_size: int | None) -> Coding:
    """The `m_max` largest off-diagonal entries in each row of G (G + I/gamma)⁻¹.

    With Y = U S Vᵀ that matrix is Z Zᵀ for Z = U S (S² + I/gamma)^-½, so it is never formed.
    """
    peak = np.abs(points).max() or 1  # Keeps the squares in range.
    scaled = points / peak
    atoms = scaled[:dictionary_size]
    strengths, axes = moment_axes(atoms, min(atoms.shape))
    damped_axes = axes / np.hypot(strengths, gamma**-0.5 / peak)
    return strongest(scaled @ damped_axes, m_max, advance, dictionary_size)


LSR = Coder("lsr", ridge, {"m_max": Setting(50), "gamma": Setting(10.0)})
