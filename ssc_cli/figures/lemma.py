"""Figs. 4 and 5: Lemma 3.1's bounds, and the noise that attains them."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Arc, Circle

from ssc_cli.figures.style import BLUE, GREEN, GREY, VERMILION, WIDTH


def bounds_and_samples(figure: Figure, bounds: pd.DataFrame, samples: pd.DataFrame) -> None:
    levels = list(bounds.groupby("epsilon"))
    columns = min(len(levels), 2)
    rows = -(-len(levels) // columns)
    figure.set_size_inches(WIDTH, 1 + 2 * rows)
    for index, (epsilon, curve) in enumerate(levels):
        axes = figure.add_subplot(rows, columns, index + 1)
        drawn = samples[samples["epsilon"] == epsilon]
        degrees = np.degrees(curve["phi"])
        axes.scatter(
            np.degrees(drawn["phi"]),
            drawn["inner_product"],
            1.5,
            "#BBBBBB",
            linewidths=0,
            rasterized=True,
            label="random noise",
        )
        axes.plot(degrees, curve["high"], color=BLUE, label="maximum (7)")
        axes.plot(degrees, curve["low"], color=GREEN, linestyle="--", label="minimum (8)")
        some = slice(None, None, max(len(curve) // 9, 1))
        for side, label in (("high", "worst noise"), ("low", None)):
            axes.plot(degrees[some], curve[f"attained_{side}"][some], "ko", markerfacecolor="none", label=label)
        axes.set(
            title=f"ε = {epsilon:g}, {len(drawn):,} samples",
            xlabel="angle φ (degrees)",
            xticks=range(0, 91, 15),
        )
        axes.set_ylabel(r"inner product $y_1^\top y_2$")
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside lower center", ncols=4, scatterpoints=5, handlelength=1.6
    )


def optimal_noise(figure: Figure, pairs: pd.DataFrame) -> None:
    """At the noise level nearest 0.4, which draws well."""
    epsilon = pairs["epsilon"].iloc[(pairs["epsilon"] - 0.4).abs().argmin()]
    rows = pairs[pairs["epsilon"] == epsilon].sort_values("extreme").head(2)
    figure.set_size_inches(WIDTH, 4.2)
    for axes, row in zip(figure.subplots(1, 2, sharey=True), rows.itertuples(), strict=False):
        theta = (np.degrees(row.theta) + 180) % 360 - 180
        for sign, index in ((1, "i"), (-1, "j")):
            x = np.array([np.cos(row.phi / 2), sign * np.sin(row.phi / 2)])
            y = x + epsilon * np.array([np.cos(row.theta), sign * np.sin(row.theta)])
            axes.add_patch(Circle(tuple(x), epsilon, facecolor="#F4F4F4", edgecolor=GREY, linestyle=":", zorder=0))
            axes.plot([0, y[0]], [0, y[1]], color=BLUE, linestyle="--", linewidth=0.8)
            axes.plot([x[0], x[0] + epsilon], [x[1], x[1]], color=GREY, linewidth=0.6)
            _arrow(axes, np.zeros(2), x, "black")
            _arrow(axes, x, y, VERMILION)
            low, high = sorted((0, sign * theta))
            axes.add_patch(Arc(tuple(x), 0.24, 0.24, theta1=low, theta2=high, color=VERMILION))
            middle = np.radians(sign * (theta / 2 if abs(theta) > 40 else theta * 2.2))  # Beside a narrow angle.
            _text(axes, x + 0.19 * np.array([np.cos(middle), np.sin(middle)]), "θ", VERMILION)
            _text(axes, x + np.array([0.02, -sign * 0.09 * np.sign(theta)]), f"$x_{index}$", "black")
            _text(axes, y + 0.25 * (y - x), rf"$\bar e_{index}$", VERMILION)
        half = np.degrees(row.phi) / 2
        axes.add_patch(Arc((0, 0), 0.4, 0.4, theta1=-half, theta2=half))
        # Lines cross the angle itself, so its name stands clear of them.
        arc_end = (0.2 * np.cos(row.phi / 2), 0.2 * np.sin(row.phi / 2))
        axes.annotate("φ", arc_end, (-0.05, 0.4), ha="center", arrowprops={"arrowstyle": "-", "linewidth": 0.5})
        axes.axhline(0, color=GREY, linewidth=0.6)
        name = "Maximum" if row.extreme == "high" else "Minimum"
        title = f"{name}: inner product {row.inner_product:.3f}\nφ = {2 * half:.0f}°, ε = {epsilon:g}, θ = {theta:.1f}°"
        reach = 0.7 + epsilon
        axes.set(
            title=title.replace("-", "−"),
            aspect="equal",
            xlim=(min(-0.2, 0.8 - epsilon), reach + 0.4),
            ylim=(-reach, reach),
            xlabel="x (point lengths)",
        )
        axes.grid(False)
    figure.axes[0].set_ylabel("y (point lengths)")


def _arrow(axes: Axes, start: np.ndarray, end: np.ndarray, colour: str) -> None:
    style = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", (end[0], end[1]), (start[0], start[1]), arrowprops=style)


def _text(axes: Axes, place: np.ndarray, text: str, colour: str) -> None:
    axes.text(place[0], place[1], text, color=colour, ha="center", va="center", fontsize=10)
