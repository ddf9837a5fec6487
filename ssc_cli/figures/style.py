"""The one style. A method keeps its colour, marker and dashes everywhere, so colour is never the only cue."""

import io
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser

from ssc_cli.errors import RunError, notices
from ssc_cli.figures.layout import fit_legends, fit_to_width, wrap
from ssc_cli.results.axes import MATH
from ssc_cli.results.names import method_label


@dataclass(frozen=True)
class Look:
    """How a figure is to be saved."""

    file_format: str = "png"
    has_title: bool = True
    width: float | None = None  # inches. None leaves each figure at its own.


USUAL = Look()
Drawing = Callable[[Look], bytes]  # It makes a figure's file.

WIDTH = 7.2  # inches: two columns of a journal page
_LINE = 0.19  # inches, of a title
_SMALL_LINE = 0.135  # of a notice
# Okabe and Ito's colours, which stay distinct under colour blindness.
BLUE = "#0072B2"
VERMILION = "#D55E00"
GREEN = "#009E73"
PINK = "#CC79A7"
ORANGE = "#E69F00"
SKY = "#56B4E9"
GREY = "#777777"
# For what is no method, so that a method's colour means that method everywhere.
DARK_TEAL = "#24564F"
PALE_TEAL = "#8DBDB3"
PALE_GREY = "#D5D5D5"

_METHODS = {
    "mp": (BLUE, "o", "-"),
    "omp": (VERMILION, "s", "--"),
    "damped-mp": (GREEN, "^", "-."),
    "tsc": (PINK, "v", ":"),
    "l1": ("#6A3D9A", "P", "-"),
    "ensc": (SKY, "X", "--"),
    "lsr": ("#8C510A", "<", "-."),
    "ssc": ("#B8A400", ">", "-"),
    "GOMP": (ORANGE, "d", ":"),  # of examples/build_on_the_paper.py
    "auto": ("black", "D", "-"),
    "kmeans": (GREY, "x", ":"),
    "knn-spectral": (ORANGE, "+", "--"),
}
_SPARE = (
    ("#111111", "*", "-"),
    (GREEN, "d", "-"),
    (ORANGE, "p", "-."),
    (PINK, "h", "--"),
    (GREY, ">", ":"),
    (SKY, "H", "--"),
)
_run_methods: ContextVar[tuple[str, ...]] = ContextVar("run_methods", default=())
_RC: Any = {
    "font.size": 10,
    "axes.titlesize": 10,
    "figure.titlesize": 11,
    "legend.fontsize": 9.5,
    "legend.title_fontsize": 8.5,
    "legend.columnspacing": 1.2,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#E8E8E8",
    "lines.linewidth": 1.2,
    "lines.markersize": 3.5,
    "legend.frameon": False,
    "legend.handlelength": 2.4,
    "pdf.fonttype": 42,
    "svg.hashsalt": "ssc-repro",
}
# No dates, so that the same tables give the same bytes.
_METADATA: dict[str, dict[str, Any]] = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}


@contextmanager
def among(methods: Iterable[str]) -> Iterator[None]:
    """While a figure of a run with these methods is drawn."""
    token = _run_methods.set(tuple(methods))
    try:
        yield
    finally:
        _run_methods.reset(token)


def as_text(value: str) -> str:
    """For Matplotlib. Only what `marked` has found is mathematics, and any other $ is a dollar sign."""
    parts = value.split(MATH)
    return "".join(_formula(part) if place % 2 else part.replace("$", r"\$") for place, part in enumerate(parts))


def _formula(source: str) -> str:
    """LaTeX knows commands that Matplotlib does not, and a display name serves both."""
    if _can_be_drawn(source):
        return f"${source}$"
    return rf"\${source}\$"


@cache
def _can_be_drawn(source: str) -> bool:
    try:
        MathTextParser("path").parse(f"${source}$")
    except ValueError:
        notices.warning(f"Matplotlib cannot draw ${source}$, so the figures show it as text.")
        return False
    return True


def method_style(name: str) -> dict[str, Any]:
    """A method that is not ours takes its look from its place in the run, and so keeps it in every figure."""
    methods = dict.fromkeys([*_run_methods.get(), name])
    others = [each for each in methods if each not in _METHODS]
    taken = {_METHODS[each][0] for each in methods if each in _METHODS}
    spare = sorted(_SPARE, key=lambda look: look[0] in taken)
    colour, marker, dashes = _METHODS.get(name) or spare[others.index(name) % len(spare)]
    look: dict[str, Any] = {
        "label": as_text(method_label(name)),
        "color": colour,
        "marker": marker,
        "linestyle": dashes,
        "markerfacecolor": colour,
    }
    if name == "omp":  # It often coincides with MP, whose marker then shows through.
        look |= {"markerfacecolor": "none", "markersize": 6, "markeredgewidth": 0.8}
    return look


def render(draw: Callable[[Figure], None], title: str, look: Look = USUAL, notice: str = "") -> bytes:
    with matplotlib.style.context(["default", _RC]):  # "default" sets a user's matplotlibrc aside.
        figure = Figure(figsize=(look.width or WIDTH, 3), dpi=200, layout="constrained")
        draw(figure)
        buffer = io.BytesIO()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # A label may be in any script.
            if look.width:
                fit_to_width(figure, look.width)
            fit_legends(figure)
            if look.has_title:
                _add_title(figure, title)
            if notice:
                _add_notice(figure, notice)
            # Left to itself, savefig would draw the whole figure once more, only to lay it out.
            figure.get_layout_engine().execute(figure)  # type: ignore[union-attr]
            figure.set_layout_engine(None)
            figure.savefig(buffer, format=look.file_format, metadata=_METADATA[look.file_format])
    return buffer.getvalue()


def _add_title(figure: Figure, title: str) -> None:
    """The drawings leave room for two lines."""
    lines = wrap(as_text(title), int(11 * figure.get_figwidth()))
    figure.suptitle("\n".join(lines))
    figure.set_figheight(figure.get_figheight() + _LINE * max(len(lines) - 2, 0))


def _add_notice(figure: Figure, notice: str) -> None:
    """At the foot. A legend is there already, so it then goes above that, in its title."""
    lines = wrap(as_text(notice), int(14 * figure.get_figwidth()))
    figure.set_figheight(figure.get_figheight() + _SMALL_LINE * len(lines))
    if figure.legends:
        title = figure.legends[0].get_title()
        figure.legends[0].set_title("\n".join([*lines, title.get_text()]).strip())
        title.set(multialignment="center")
    else:
        figure.supxlabel("\n".join(lines), fontsize=8.5)


def render_each(figures: Mapping[str, Callable[[], bytes]]) -> tuple[dict[str, bytes], RunError | None]:
    """The files that could be drawn, and an error to raise once the results are saved: a figure must not cost them."""
    files = {}
    failure = None
    for name, draw in figures.items():
        try:
            files[name] = draw()
        except Exception as error:
            failure = RunError(f"The results are saved, but {name} could not be drawn: {error}")
    return files, failure
