"""A drawn figure fitted to another width. The text keeps its size, so panels, legends and labels wrap."""

import math
import re
import textwrap
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, ScalarFormatter

_FORMULA = re.compile(r"(?<!\\)\$[^$]*\$")
_NARROWEST_PANEL = 1.25  # inches
_MARGIN = 0.6  # inches beside the panels, for the labels
_MARGINS = 1.3  # inches above and below them
_BAND = 1.45  # inches of height for a row of wrapped panels, at most
_LETTERS_AN_INCH = 13
_TICKS_AN_INCH = 3
_IN_ONE_COLUMN_UP_TO = 3  # panels


def room_for_panels(width: float) -> int:
    """How many fit side by side."""
    return max(int((width - _MARGIN) / _NARROWEST_PANEL), 1)


def fit_to_width(figure: Figure, width: float) -> None:
    drawn_width, height = figure.get_size_inches()
    panels: list[Any] = [axes for axes in figure.axes if axes.get_subplotspec() and axes.figure is figure]
    rows, columns = panels[0].get_subplotspec().get_geometry()[:2] if panels else (1, 1)
    room = room_for_panels(width)
    if columns > room and width < drawn_width:
        room = 1 if rows * columns <= _IN_ONE_COLUMN_UP_TO else room
        row_height = min((height - _MARGINS) / rows, _BAND)
        rows, columns = _wrap_panels(figure, panels, rows, columns, room)
        height = _MARGINS + rows * row_height
    figure.set_size_inches(width, height)
    for axes in panels:
        for text in (axes.title, axes.xaxis.label):
            _wrap_text(text, (width - _MARGIN) / columns)
        _thin_ticks(axes, (width - _MARGIN) / columns)
        _wrap_text(axes.yaxis.label, (height - _MARGINS) / rows)
    for axes in figure.axes:
        if axes not in panels:
            _wrap_text(axes.xaxis.label, width - _MARGIN)


def fit_legends(figure: Figure) -> None:
    for legend in list(figure.legends):
        _fit_legend(figure, legend, figure.get_figwidth())


def _wrap_panels(figure: Figure, panels: list[Any], rows: int, columns: int, room: int) -> tuple[int, int]:
    """The columns that do not fit go on in bands below. Returns the new numbers of rows and columns."""
    bands = math.ceil(columns / room)
    room = math.ceil(columns / bands)
    grid = figure.add_gridspec(rows * bands, room)
    places = {(axes.get_subplotspec().rowspan.start, axes.get_subplotspec().colspan.start): axes for axes in panels}
    y_labels = [places[row, 0].get_ylabel() if (row, 0) in places else "" for row in range(rows)]
    for (row, column), axes in places.items():
        band, place = divmod(column, room)
        axes.set_subplotspec(grid[band * rows + row, place])
        if place == 0 and y_labels[row]:
            axes.set_ylabel(y_labels[row])
            axes.tick_params(labelleft=True)
        below = places.get((row, column + room))
        if below is not None and below.get_visible() and below.get_xlabel() == axes.get_xlabel():
            axes.set_xlabel("")
    return rows * bands, room


def _thin_ticks(axes: Any, inches: float) -> None:
    """Matplotlib does so itself, unless the ticks were placed by hand."""
    ticks = axes.get_xticks()
    is_by_hand = isinstance(axes.xaxis.get_major_locator(), FixedLocator)
    has_own_numbers = isinstance(axes.xaxis.get_major_formatter(), ScalarFormatter)
    if is_by_hand and has_own_numbers and len(ticks) > _TICKS_AN_INCH * inches:
        axes.set_xticks(ticks[::2])


def _wrap_text(text: Any, inches: float) -> None:
    letters = max(int(_LETTERS_AN_INCH * inches * 10 / text.get_fontsize()), 8)
    text.set_text("\n".join(wrap(text.get_text(), letters)))


def wrap(text: str, letters: int) -> list[str]:
    """Mathematics stays on one line, and counts as a letter or two."""
    formulas = _FORMULA.findall(text)
    lines = _FORMULA.sub("\0\0", text).splitlines()
    wrapped = "\n".join(textwrap.fill(line, letters, break_long_words=False) for line in lines)
    return re.sub("\0\0", lambda _: formulas.pop(0), wrapped).splitlines()


def _fit_legend(figure: Figure, legend: Any, width: float) -> None:
    """With as many columns as fit. The figure grows by the height that this adds."""
    before = legend.get_window_extent().height
    handles = legend.legend_handles
    labels = [text.get_text() for text in legend.texts]
    title = textwrap.fill(legend.get_title().get_text(), int(14 * width))
    size = legend.texts[0].get_fontsize() if labels else None
    for columns in range(min(len(labels), 4), 0, -1):
        if legend.get_window_extent().width <= width * figure.dpi:
            break
        legend.remove()
        legend = figure.legend(handles, labels, loc="outside lower center", ncols=columns, title=title, fontsize=size)
    figure.set_figheight(figure.get_figheight() + (legend.get_window_extent().height - before) / figure.dpi)
