"""The vectors of Figs. 1-3: two real steps of MP or OMP on five points in R³.

The examples were chosen to show what the captions describe. They illustrate; they are not evidence.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ssc_cli.core.arrays import Floats
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.metrics import split_residuals
from ssc_cli.running.plan import Row


class Example(NamedTuple):
    """S_k is the xy-plane, and S_k' is that plane tilted about the x-axis. Angles are in degrees."""

    tilt: float
    own: tuple[float, float]  # Directions of the other points of S_k,
    others: tuple[float, float]  # of those of S_k',
    direction: float  # and of the point being coded,
    noise: float  # which noise lifts off its plane by this much.


_SEPARATED = Example(80, (15, 140), (80, 110), 60, 0.15)
_CLOSE = Example(30, (140, 70), (35, 100), 90, 0.2)
# (figure, panel, method, example)
_PANELS = (
    (1, "small", "mp", Example(70, (20, 125), (100, 165), 60, 0.1)),
    (1, "large", "mp", Example(70, (20, 125), (100, 165), 60, 0.45)),
    (2, "mp", "mp", _SEPARATED),
    (2, "omp", "omp", _SEPARATED),
    (3, "mp", "mp", _CLOSE),
    (3, "omp", "omp", _CLOSE),
)


def illustration_rows() -> list[Row]:
    rows = []
    for figure, panel, method, example in _PANELS:
        for role, vector, more in _vectors(example, method):
            x, y, z = (vector.round(12) + 0).tolist()  # Adding zero turns -0.0 into 0.0.
            rows.append({"figure": figure, "panel": panel, "role": role, "x": x, "y": y, "z": z, **more})
    return rows


def _vectors(example: Example, method: str) -> Iterator[tuple[str, Floats, Row]]:
    """The role of each vector that is drawn, the vector, and what else its row holds."""
    tilt = np.radians(example.tilt)
    level = np.array([0, 1, 0])
    upward = np.array([0, np.cos(tilt), np.sin(tilt)])
    angles = np.radians([example.direction, *example.own, *example.others])
    second_axes = np.array([level, level, level, upward, upward])
    points = np.outer(np.cos(angles), [1, 0, 0]) + np.sin(angles)[:, None] * second_axes
    points[0, 2] += example.noise

    coding = Method(method, 2).code(points, keep_residuals=True)
    assert coding.residuals is not None
    selected = coding.selected[0].tolist()
    own_plane = np.eye(3)[:, :2]
    (inside,), (outside,) = split_residuals(coding.residuals[:1], np.zeros(1, int), [own_plane])

    yield "plane", upward, {}
    for index, role in enumerate(("point", "own", "own", "other", "other")):
        yield role, points[index], {"m": selected.index(index) + 1} if index in selected else {}
    for m, residual in enumerate(coding.residuals[0]):
        angle = float(np.degrees(np.arctan2(outside[m], inside[m])))
        yield (
            "residual",
            residual,
            {"m": m + 1, "r_par": float(inside[m]), "r_perp": float(outside[m]), "aod_deg": angle},
        )
