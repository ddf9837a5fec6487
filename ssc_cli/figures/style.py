"""The one style. A method keeps its colour, marker and dashes everywhere, so colour is never the only cue."""

import io
import textwrap
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from ssc_cli.errors import RunError
from ssc_cli.figures.layout import fit_legends, fit_to_width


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
    "mp": ("MP", BLUE, "o", "-"),
    "omp": ("OMP", VERMILION, "s", "--"),
    "damped-mp": ("damped MP", GREEN, "^", "-."),
    "tsc": ("TSC", PINK, "v", ":"),
    "l1": ("ℓ1", "#6A3D9A", "P", "-"),
    "ensc": ("EnSC", SKY, "X", "--"),
    "lsr": ("LSR", "#8C510A", "<", "-."),
    "ssc": ("ℓ1-SSC", "#B8A400", ">", "-"),
    "GOMP": ("GOMP", ORANGE, "d", ":"),  # of examples/build_on_the_paper.py
    "auto": ("auto", "black", "D", "-"),
    "kmeans": ("k-means", GREY, "x", ":"),
    "knn-spectral": ("kNN spectral", ORANGE, "+", "--"),
}
_SPARE = (
    ("#111111", "*", "-"),
    (GREEN, "d", "-"),
    (ORANGE, "p", "-."),
    (PINK, "h", "--"),
    (GREY, ">", ":"),
    (SKY, "H", "--"),
)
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


def method_label(name: str) -> str:
    return _METHODS[name][0] if name in _METHODS else name


def method_style(name: str, among: Iterable[str] = ()) -> dict[str, Any]:
    """A method that is not ours takes its look from its place `among` the figure's methods."""
    others = [each for each in dict.fromkeys([*among, name]) if each not in _METHODS]
    label, colour, marker, dashes = _METHODS.get(name) or (name, *_SPARE[others.index(name) % len(_SPARE)])
    look: dict[str, Any] = {
        "label": label,
        "color": colour,
        "marker": marker,
        "linestyle": dashes,
        "markerfacecolor": colour,
    }
    if name == "omp":  # It often coincides with MP, whose marker then shows through.
        look |= {"markerfacecolor": "none", "markersize": 6, "markeredgewidth": 0.8}
    return look


def render(draw: Callable[[Figure], None], title: str, look: Look = USUAL) -> bytes:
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
            # Left to itself, savefig would draw the whole figure once more, only to lay it out.
            figure.get_layout_engine().execute(figure)  # type: ignore[union-attr]
            figure.set_layout_engine(None)
            figure.savefig(buffer, format=look.file_format, metadata=_METADATA[look.file_format])
    return buffer.getvalue()


def _add_title(figure: Figure, title: str) -> None:
    """The drawings leave room for two lines."""
    lines = [line for part in title.splitlines() for line in textwrap.wrap(part, int(11 * figure.get_figwidth()))]
    figure.suptitle("\n".join(lines), parse_math=False)
    figure.set_figheight(figure.get_figheight() + _LINE * max(len(lines) - 2, 0))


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
