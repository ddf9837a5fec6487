"""Which figures a set of tables allows, each with its name, caption and inputs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ssc_cli.errors import InputError
from ssc_cli.figures import curves, geometry, lemma, theorem
from ssc_cli.figures.style import render
from ssc_cli.results.tables import Tables

_PAPER_AFFINITIES = (0.02, 0.5, 0.86)
_PAPER_SUBJECTS = (3, 4, 5)
_RESIDUALS = "The residual's mean length inside (top) and outside (bottom) its own subspace, after each pick."
_DEVIATION = (
    "The residual's mean angle to its own subspace (top), and the share of picks from the right cluster (bottom)."
)
_ILLUSTRATIONS = {
    1: (
        "What condition (10) guards against",
        "One MP step on a slightly noisy point and on a very noisy one. The further the residual tilts out of its "
        "subspace, the likelier the next pick is wrong.",
    ),
    2: (
        "Well-separated subspaces: MP keeps the smaller AoD",
        "Both methods make the same two right picks. OMP removes all that lies in the subspace, so what is left "
        "points out of it.",
    ),
    3: (
        "Close subspaces: OMP keeps the smaller AoD",
        "Both methods start with a wrong pick. OMP's joint projection undoes most of the part outside the "
        "subspace; MP keeps it.",
    ),
}
_PICKED = " The example was picked to show this; it is not evidence."


@dataclass(frozen=True)
class Plate:
    key: int | str  # the paper's number, or else the file's stem
    subject: str
    caption: str
    table: str  # the main table behind it
    draw: Callable[[Figure], None]

    @property
    def stem(self) -> str:
        return f"fig{self.key:02d}" if isinstance(self.key, int) else self.key

    @property
    def title(self) -> str:
        return f"Fig. {self.key}. {self.subject}" if isinstance(self.key, int) else self.subject

    def render(self, file_format: str = "png") -> bytes:
        try:
            return render(self.draw, self.title, file_format)
        except (LookupError, AttributeError, NameError, TypeError, ValueError) as error:
            raise InputError(
                f"{self.table}.csv lacks what {self.stem} needs ({error}). Rerun its experiment."
            ) from error


def plates(tables: Tables) -> list[Plate]:
    """The paper's figures in order, then the others."""
    found = [plate for name, family in _FAMILIES.items() if name in tables for plate in family(name, tables)]
    return sorted(found, key=lambda plate: plate.key if isinstance(plate.key, int) else np.inf)


def _grid(table: pd.DataFrame, x: str, ys: list[str], *panels: str) -> Callable[[Figure], None]:
    return partial(curves.curve_grid, table=table, x=x, ys=ys, panels=panels)


def _iteration_pair(
    name: str, rows: pd.DataFrame, panel: str, where: str, keys: tuple[int | str, int | str]
) -> Iterator[Plate]:
    yield Plate(keys[0], f"Residuals {where}", _RESIDUALS, name, _grid(rows, "m", ["r_par", "r_perp"], panel))
    yield Plate(
        keys[1],
        f"Angle of deviation and right picks {where}",
        _DEVIATION,
        name,
        _grid(rows, "m", ["aod_deg", "p_correct"], panel),
    )


def _synth_iterations(name: str, tables: Tables) -> Iterator[Plate]:
    table = tables[name]
    for affinity, rows in table.groupby("affinity_requested"):
        keys: tuple[int | str, int | str] = (
            f"residuals_affinity_{affinity}",
            f"deviation_affinity_{affinity}",
        )
        if affinity in _PAPER_AFFINITIES:
            keys = (6 + _PAPER_AFFINITIES.index(affinity), 9 + _PAPER_AFFINITIES.index(affinity))
        yield from _iteration_pair(name, rows, "epsilon", f"at affinity ρ = {rows['affinity'].iloc[0]:.3g}", keys)
    if "damped-mp" in set(table["method"]):
        caption = "The pursuit runs from left to right. Lower is better."
        yield Plate(
            "damping",
            "Angle of deviation at equal residual length",
            caption,
            name,
            partial(curves.deviation_by_residual, table=table),
        )


def _synth_ccr(name: str, tables: Tables) -> Iterator[Plate]:
    table = tables[name]
    if table["affinity"].nunique() > 5 and table["epsilon"].nunique() > 1:
        yield Plate(
            "heat_map",
            "Clustering error by affinity and noise",
            "Dark cells are clustered correctly.",
            name,
            partial(curves.error_heat_map, table=table),
        )
        if table["affinity"].nunique() > 10:
            return
    x, noise = ("snr_db", "SNR") if np.isfinite(table["snr_db"]).all() else ("epsilon", "noise")
    caption = "The share of points in the right cluster, with SNR = 10·log₁₀(1/ε²)."
    yield Plate(12, f"Correct clustering rate against {noise}", caption, name, _grid(table, x, ["ccr"], "affinity"))
    if len(apart := table[table["affinity_requested"] <= 0.5]):
        # The zoom leaves out the levels at which nothing is left to see.
        lowest = apart.groupby(["epsilon", "affinity", "method"])["ccr"].mean().groupby("epsilon").min()
        visible = lowest.index[lowest < 0.9995]
        zoom = apart[apart["epsilon"] >= visible.min()] if len(visible) > 2 else apart
        caption = "Fig. 12 for ρ ≤ 0.5, zoomed to where errors remain."
        yield Plate(
            13,
            f"Correct clustering rate against {noise}, for ρ ≤ 0.5",
            caption,
            name,
            _grid(zoom, x, ["ccr"], "affinity"),
        )


def _yaleb_iterations(name: str, tables: Tables) -> Iterator[Plate]:
    table = tables[name]
    has_paper_sizes = set(_PAPER_SUBJECTS) <= set(table["subjects"])
    rows = table[table["subjects"].isin(_PAPER_SUBJECTS)] if has_paper_sizes else table
    yield from _iteration_pair(name, rows, "subjects", "on Extended Yale B", (14, 15))


def _yaleb_ccr(name: str, tables: Tables) -> Iterator[Plate]:
    caption = "The share of images given to the right person; each trial draws its subjects at random."
    yield Plate(
        16,
        "Correct clustering rate on Extended Yale B",
        caption,
        name,
        _grid(tables[name], "subjects", ["ccr"]),
    )


def _m_max(name: str, tables: Tables) -> Iterator[Plate]:
    panels = ("subjects",) if name == "yaleb_m_max" else ("affinity", "snr_db")
    caption = "Every m_max sees the same data in a trial."
    yield Plate(
        name,
        "Correct clustering rate against the number of picks",
        caption,
        name,
        _grid(tables[name], "m_max", ["ccr"], *panels),
    )


def _digits(name: str, tables: Tables) -> Iterator[Plate]:
    caption = "All ten classes; trials differ only in the seed of k-means."
    yield Plate(
        "digits",
        "Correct clustering rate on the digits",
        caption,
        name,
        partial(curves.method_dots, table=tables[name]),
    )


def _lemma_bounds(name: str, tables: Tables) -> Iterator[Plate]:
    if "lemma_samples" in tables:
        draw = partial(lemma.bounds_and_samples, bounds=tables[name], samples=tables["lemma_samples"])
        caption = "Lemma 3.1's bounds, inner products under random noise, and those under the worst noise."
        yield Plate(4, "Bounds on the noisy inner product", caption, name, draw)


def _lemma_pair(name: str, tables: Tables) -> Iterator[Plate]:
    caption = "Both noise vectors have length ε and mirror each other (Lemma 4.1). Dashes are the noisy points."
    yield Plate(
        5,
        "The noise that moves an inner product most",
        caption,
        name,
        partial(lemma.optimal_noise, pairs=tables[name]),
    )


def _illustrations(name: str, tables: Tables) -> Iterator[Plate]:
    for number, (subject, caption) in _ILLUSTRATIONS.items():
        yield Plate(
            number,
            subject,
            caption + _PICKED,
            name,
            partial(geometry.illustration, table=tables[name], number=number),
        )


def _theorem(name: str, tables: Tables) -> Iterator[Plate]:
    caption = (
        "Uses the corrected (9). Hatching marks picks whose guarantee turns on an in-radius that is only enclosed."
    )
    draw = partial(theorem.guaranteed_and_correct, table=tables[name])
    yield Plate("theorem", "Picks that Theorem 3.2 guarantees, and picks that are right", caption, name, draw)


def _cost(name: str, tables: Tables) -> Iterator[Plate]:
    table = tables[name].assign(milliseconds=1000 * tables[name]["seconds"])
    table["scores"] = table["scores"].replace(
        {"fastest": "each at its fastest", "products": "both scored by matrix products"}
    )
    caption = "One thread, coding only. On the right the methods differ only in their update."
    yield Plate("cost", "The cost of MP and OMP", caption, name, _grid(table, "m_max", ["milliseconds"], "scores"))


_FAMILIES: dict[str, Callable[[str, Tables], Iterator[Plate]]] = {
    "illustrations": _illustrations,
    "lemma_bounds": _lemma_bounds,
    "lemma_pair": _lemma_pair,
    "synth_iterations": _synth_iterations,
    "synth_ccr": _synth_ccr,
    "synth_m_max": _m_max,
    "yaleb_iterations": _yaleb_iterations,
    "yaleb_ccr": _yaleb_ccr,
    "yaleb_m_max": _m_max,
    "digits_ccr": _digits,
    "theorem": _theorem,
    "cost": _cost,
}
