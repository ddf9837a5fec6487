"""What tuning does to the race between the methods."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from ssc_cli.figures.curves import add_legend, draw_means
from ssc_cli.figures.style import BLUE, GREY, VERMILION, WIDTH
from ssc_cli.results.axes import AXES, plain
from ssc_cli.results.metrics import BUILT_IN_METRICS
from ssc_cli.results.table import Table

_TICKS = (1, 3, 10, 30, 100)
_OMP_TO_MP = LinearSegmentedColormap.from_list("lead", [VERMILION, "white", BLUE])
_WIDEST_LEAD = 15  # points, at either end of the colour scale
_DARK_FROM = 10  # points


def accuracy_by_m_max(figure: Figure, panels: Mapping[str, Table], usual: int) -> None:
    figure.set_size_inches(WIDTH if len(panels) > 1 else 0.6 * WIDTH, 3.2)
    grid = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for axes, (title, table) in zip(grid, panels.items(), strict=True):
        draw_means(axes, table, "m_max", "ccr")
        usual_line = axes.axvline(
            usual, color=GREY, linestyle=":", linewidth=1, label=f"our default, {usual} iterations"
        )
        axes.set(xscale="log", xlabel="iterations")
        axes.set_title(title, fontsize=8.5)
        ticks = [tick for tick in _TICKS if table.rows["m_max"].min() <= tick <= table.rows["m_max"].max()]
        axes.set_xticks(ticks, map(str, ticks))
        axes.minorticks_off()
    grid[0].set_ylim(top=1.02)  # So that the highest values have a tick above them.
    grid[0].set_ylabel("CCR")
    handles = [*grid[0].lines[:2], usual_line]
    figure.legend(handles=handles, loc="outside lower center", ncols=3, title="means with 95% confidence intervals")


def tuned_methods(figure: Figure, panels: Mapping[str, Table]) -> None:
    """Against the noise, or on faces against the number of subjects."""
    figure.set_size_inches(WIDTH if len(panels) > 1 else 0.6 * WIDTH, 3.7)
    grid = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for axes, (title, table) in zip(grid, panels.items(), strict=True):
        x = table.case[-1]
        draw_means(axes, table, x, "ccr")
        axes.set(title=title, xlabel=AXES[x].label)
    grid[0].set_ylabel(BUILT_IN_METRICS["ccr"].label)
    add_legend(figure, max(panels.values(), key=lambda each: each.rows[each.unit].nunique()))


def who_wins(figure: Figure, panels: Mapping[str, pd.DataFrame]) -> None:
    """Each panel has `affinity`, `snr_db`, MP's `mean` lead and its `call`."""
    figure.set_size_inches(WIDTH, 3.9)
    grid = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for axes, (title, cases) in zip(grid, panels.items(), strict=True):
        advantages = 100 * cases.pivot(index="affinity", columns="snr_db", values="mean")
        calls = cases.pivot(index="affinity", columns="snr_db", values="call").to_numpy()
        is_shown = (calls == "holds") | (calls == "fails")
        mesh = axes.pcolormesh(
            advantages.where(is_shown, 0),
            cmap=_OMP_TO_MP,
            vmin=-_WIDEST_LEAD,
            vmax=_WIDEST_LEAD,
            edgecolors="#E8E8E8",
            lw=0.3,
        )
        for (row, column), advantage in np.ndenumerate(advantages.to_numpy()):
            text = {"ceiling": "·", "floor": "○"}.get(calls[row, column], "")
            if is_shown[row, column]:
                text = f"{advantage:+.{0 if abs(advantage) >= _DARK_FROM else 1}f}".replace("-", "−")
            colour = "white" if is_shown[row, column] and abs(advantage) > _DARK_FROM else "black"
            axes.text(column + 0.5, row + 0.5, text, ha="center", va="center", fontsize=6, color=colour)
        axes.set_xticks(np.arange(advantages.shape[1]) + 0.5, map(plain, advantages.columns), fontsize=7.5)
        axes.set_yticks(np.arange(advantages.shape[0]) + 0.5, map(plain, advantages.index))
        axes.set(title=title, xlabel="SNR (dB)")
        axes.tick_params(length=0)
        axes.grid(False)
    grid[0].set_ylabel("affinity ρ")
    bar = figure.colorbar(mesh, ax=grid, location="bottom", shrink=0.6, aspect=40, extend="both")
    bar.set_ticks([-_WIDEST_LEAD, 0, _WIDEST_LEAD], labels=[f"OMP by {_WIDEST_LEAD}", "0", f"MP by {_WIDEST_LEAD}"])
    bar.minorticks_off()
    bar.set_label(
        "MP's CCR minus OMP's, in percentage points\n"
        "Blank: no clear difference. Dot: both are all but perfect. Ring: both are near chance."
    )
