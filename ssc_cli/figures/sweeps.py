"""The figures of a sweep: each score against each swept setting."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from ssc_cli.figures import captions
from ssc_cli.figures.curves import curve_grid
from ssc_cli.figures.plate import Plate
from ssc_cli.figures.sizes import evenly_spaced
from ssc_cli.results.axes import as_stem, cell_keys, own_name, swept_axes, swept_settings
from ssc_cli.results.measures import drawn_scores
from ssc_cli.results.tuning import at_best_setting, groups

_MOST_PANELS = 12
_MOST_LEVELS = 4  # of any one axis
_DESCRIPTION = "Every value sees the same data in a trial."
_OTHERS = "A method's other swept settings are at their best, as chosen on the other {}."


def plates(name: str, table: pd.DataFrame) -> Iterator[Plate]:
    unit = "dataset" if "dataset" in table else "trial"
    cell = [*swept_axes(table), *cell_keys(table)]
    shown = _some_cells(table, cell)
    panels = cell or (["dataset"] if unit == "dataset" and table[unit].nunique() <= _MOST_PANELS else [])
    panels = sorted(panels, key=lambda column: shown[column].nunique())  # The last runs across the page.
    for key in swept_settings(table):
        rows = shown.dropna(subset=key)
        others = [each for each in swept_settings(table) if each != key and rows[each].nunique() > 1]
        notices = ["Only some of the cases are drawn, and the table has them all."] if len(shown) < len(table) else []
        if others:
            rows = at_best_setting(rows, [*cell, key], others, unit)
            notices.append(_OTHERS.format("sets, if any" if unit == "dataset" else "trials, if any"))
        for score in drawn_scores(rows):
            yield Plate(
                f"{score.stem}_by_{as_stem(key)}",
                f"{score.subject}, against {own_name(key)}",
                _DESCRIPTION,
                name,
                partial(curve_grid, table=rows, x=key, ys=[score.column], panels=panels),
                partial(captions.widest_gaps, rows, [score.column], [*panels, key]),
                notice=" ".join(notices),
            )


def _some_cells(table: pd.DataFrame, cell: list[str]) -> pd.DataFrame:
    for axis in cell:
        table = table[table[axis].isin(evenly_spaced(sorted(table[axis].unique()), _MOST_LEVELS))]
    return pd.concat(evenly_spaced(list(groups(table, cell)), _MOST_PANELS))
