"""A figure with its name, caption and inputs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from matplotlib.figure import Figure

from ssc_cli.errors import InputError
from ssc_cli.figures.style import USUAL, Look, among, render
from ssc_cli.results.axes import displayed_as


@dataclass(frozen=True)
class FigureSpec:
    key: int | str  # the paper's number, or else the file's stem
    subject: str
    description: str
    table: str  # the main table behind it
    draw: Callable[[Figure], None]
    result: Callable[[], str] = str  # What the figure shows, in numbers. Only a report asks.
    study: str | None = None  # its name, and what it changed that the figure does not show
    model: str | None = None  # if it is not the paper's, which the figure must then not pass for
    notice: str = ""  # Without this it would mislead, so it stays in a figure that has no title.
    remark: str = ""  # What belongs in a caption.
    metric: str = ""  # of a figure that shows one
    points: int = 0  # on each of its curves
    is_spare: bool = False  # Another figure shows all that it does, so it is drawn only when it is named.
    display_names: Mapping[str, str] | None = None
    methods: tuple[str, ...] = ()  # of the whole run

    @property
    def stem(self) -> str:
        return f"fig{self.key:02d}" if isinstance(self.key, int) else self.key

    @property
    def title(self) -> str:
        if self.study or self.model:
            return "\n".join(filter(None, [self.study and f"Study {self.study}", self.subject, self.model]))
        return f"Fig. {self.key}. {self.subject}" if isinstance(self.key, int) else self.subject

    @property
    def caption(self) -> str:
        return " ".join(filter(None, [self.description, self.notice, self.remark, self.result()]))

    def render(self, look: Look = USUAL) -> bytes:
        """The columns were checked as they were read, so only missing or senseless rows can be the table's fault."""
        try:
            with among(self.methods), displayed_as(self.display_names):
                return render(self.draw, self.title, look, f"{self.notice} {self.remark * look.has_title}".strip())
        except (LookupError, ValueError) as error:
            raise InputError(
                f"{self.table}.csv lacks what {self.stem} needs ({error}). Rerun its experiment."
            ) from error
