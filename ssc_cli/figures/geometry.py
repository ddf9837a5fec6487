"""Figs. 1-3: saved vectors in R³, drawn in parallel projection."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ssc_cli.errors import counted
from ssc_cli.figures.style import BLUE, GREY, ORANGE, SKY, VERMILION, WIDTH

# figure: (the residual shown, the height in inches, the eye's azimuth and elevation in degrees)
_VIEWS = {1: (1, 4.6, -14, 28), 2: (2, 4.6, -12, 24), 3: (2, 4.3, -2, 20)}
_APART = 3  # Among this figure's close planes the residual could not be told from the points, so it is drawn apart.
_ARC = np.linspace(0, 1, 30)[:, None]
_KEY = {
    "own": ("point of its own subspace $S_k$", "o", "black"),
    "other": ("point of another, $S_{k'}$", "s", GREY),
    "wrong": ("incorrect neighbour", "X", VERMILION),
    "point": ("the noisy point $y_i$", "*", "black"),
}


class _Scene:
    def __init__(self, axes: Axes, azimuth: float, elevation: float) -> None:
        turn, lift = np.radians([azimuth, elevation])
        right = [-np.sin(turn), np.cos(turn), 0]
        up = [-np.sin(lift) * np.cos(turn), -np.sin(lift) * np.sin(turn), np.cos(lift)]
        self.axes = axes
        self._screen = np.array([right, up]).T

    def line(self, points: Any, **style: Any) -> None:
        self.axes.plot(*(np.asarray(points) @ self._screen).T, **style)

    def text(self, place: np.ndarray, text: str, colour: str = "black") -> None:
        """Just beyond `place`, on the side away from the origin."""
        spot = place @ self._screen
        spot = spot + 0.15 * spot / np.linalg.norm(spot)
        self.axes.text(spot[0], spot[1], text, color=colour, ha="center", va="center", fontsize=10)

    def disc(self, second_axis: np.ndarray, colour: str, name: str, name_at: float) -> None:
        angles = np.append(np.linspace(0, 2 * np.pi, 120), np.radians(name_at))[:, None]
        rim = np.cos(angles) * [1, 0, 0] + np.sin(angles) * second_axis
        self.axes.fill(*(rim[:-1] @ self._screen).T, facecolor=(colour, 0.14), edgecolor=colour, linewidth=0.7)
        self.text(rim[-1], name)

    def arrow(self, tip: np.ndarray, colour: str) -> None:
        _arrow(self.axes, (0, 0), tuple(tip @ self._screen), colour)


def _arrow(axes: Axes, start: tuple[float, float], tip: tuple[float, float], colour: str) -> None:
    style = {"arrowstyle": "-|>", "color": colour, "linewidth": 1.8, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", tip, start, arrowprops=style)


def illustration(figure: Figure, table: pd.DataFrame, number: int) -> None:
    m, height, *eye = _VIEWS[number]
    figure.set_size_inches(WIDTH, height)
    table = table[table["figure"] == number]
    shown = table[(table["role"] == "residual") & (table["m"] == m)]
    magnified = 0.8 / np.hypot(shown["r_par"], shown["r_perp"]).max()  # One scale, so that lengths can be compared.
    panels = list(table.groupby("panel", sort=False))
    if number == _APART:  # Both methods make the same selections, so one scene serves.
        named = figure.subplot_mosaic([["scene", name] for name, _ in panels], width_ratios=[1.4, 1])
        grid = list(named.values())
        _scene(named["scene"], eye, panels[0][1]).axes.set_title("Both methods select these two neighbours")
    else:
        grid = list(figure.subplots(1, 2, sharex=True, sharey=True))
    for axes, (panel, rows), row in zip(grid[-2:], panels, shown.itertuples(), strict=False):
        if number == _APART:
            _side_view(axes, magnified * row.r_par, magnified * row.r_perp)
        else:
            _residual(_scene(axes, eye, rows), magnified * np.array([row.x, row.y, row.z]), row.aod_deg)
        measured = f"AoD {row.aod_deg:.0f}°, $r^\\parallel$ = {row.r_par:.2f}, $r^\\perp$ = {row.r_perp:.2f}"
        second = rows[(rows["m"] == 2) & (rows["role"] != "residual")]["role"].iloc[0]
        outcome = f"{panel.capitalize()} AoD: the next neighbour is {'correct' if second == 'own' else 'incorrect'}"
        axes.set_title(f"{outcome}\n{measured}" if number == 1 else f"{panel.upper()}: {measured}")
    for axes in grid:
        axes.set_aspect("equal")
        axes.margins(0.1)
        axes.set_axis_off()

    drawn = {line.get_label(): line for axes in grid for line in axes.lines}
    entries = {name: drawn[name] for name, _, _ in _KEY.values() if name in drawn}
    scale = f", enlarged {magnified:.1f} times" if round(magnified, 1) != 1 else ""
    entries[f"residual after {counted(m, 'iteration')}{scale}"] = Line2D([], [], color=BLUE, linewidth=1.8)
    entries["a vector's parts in and out of $S_k$"] = Line2D([], [], color=GREY, linestyle=":")
    tilt = np.degrees(np.arcsin(table["z"].iloc[0]))
    note = f"The planes are {tilt:.0f}° apart. The first neighbour is $y_{{i_1}}$, and the second $y_{{i_2}}$."
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=2, title=note)


def _scene(axes: Axes, eye: list[int], rows: pd.DataFrame) -> _Scene:
    """The two planes and the points."""
    scene = _Scene(axes, *eye)
    vectors = rows[["x", "y", "z"]].to_numpy(float)
    scene.disc(np.array([0, 1, 0]), SKY, "$S_k$", -110)
    scene.disc(vectors[0], ORANGE, "$S_{k'}$", -70)
    scene.line([[-1, 0, 0], [1, 0, 0]], color="#BBBBBB", linewidth=0.6)
    for row, vector in zip(rows.itertuples(), vectors, strict=True):
        if row.role in _KEY:
            _point(scene, row.role, row.m, vector)
    return scene


def _side_view(axes: Axes, inside: float, outside: float) -> None:
    """The residual over S_k seen edge on, which shows its angle truly."""
    axes.set(xlim=(-0.4, 1.5), ylim=(-0.1, 0.9))
    axes.plot([-0.3, 0.8], [0, 0], color=SKY, linewidth=3, solid_capstyle="butt")
    axes.text(0.85, 0, "$S_k$, edge on", va="center", fontsize=9)
    axes.plot([inside, inside], [0, outside], color=BLUE, linestyle=":", linewidth=1.1)
    _arrow(axes, (0, 0), (inside, outside), BLUE)


def _point(scene: _Scene, role: str, pick: float, vector: np.ndarray) -> None:
    picked = not np.isnan(pick)
    name, marker, colour = _KEY["wrong" if role == "other" and picked else role]
    scene.line([np.zeros(3), vector], color=colour, linewidth=0.7)
    scene.line([vector], color=colour, marker=marker, markersize=9 if role == "point" else 6, linestyle="", label=name)
    if role == "point":  # Without a line down to its plane, it would seem to lie in it.
        _drop_to_plane(scene, vector, colour)
    if picked or role == "point":
        scene.text(vector, f"$y_{{i_{pick:.0f}}}$" if picked else "$y_i$", colour)


def _drop_to_plane(scene: _Scene, tip: np.ndarray, colour: str) -> None:
    scene.line([np.zeros(3), tip * [1, 1, 0], tip], color=colour, linestyle=":", linewidth=1.1)


def _residual(scene: _Scene, tip: np.ndarray, degrees: float) -> None:
    """The residual, its parts inside and outside S_k, and the angle between."""
    foot = tip * [1, 1, 0]
    _drop_to_plane(scene, tip, BLUE)
    scene.arrow(tip, BLUE)
    length = np.linalg.norm(foot)
    along = foot / length if length > 1e-9 else np.array([0, -1, 0])
    sweep = np.radians(degrees) * _ARC
    arc = min(0.3, 0.55 * np.linalg.norm(tip)) * (np.cos(sweep) * along + np.sin(sweep) * [0, 0, np.sign(tip[2])])
    scene.line(arc, color=BLUE, linewidth=1)
