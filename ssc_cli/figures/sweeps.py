"""The figures of a sweep: each metric against each hyperparameter."""

from collections.abc import Iterator
from dataclasses import replace

from ssc_cli.figures.sizes import curves, some_cases
from ssc_cli.figures.spec import FigureSpec
from ssc_cli.results.axes import as_stem, axis
from ssc_cli.results.metrics import main_metrics
from ssc_cli.results.table import Table

_MOST_SETS = 12  # With more, a panel has the mean of a folder.
_DESCRIPTION = "Every value sees the same data in a trial."
_SOME_CASES = "Only some of the cases are drawn, and the table has them all."
_OTHERS = "A method's other hyperparameters are {}."


def figure_specs(name: str, sweep: Table) -> Iterator[FigureSpec]:
    has_sets = "dataset" in sweep.conditions
    is_by_set = has_sets and sweep.rows["dataset"].nunique() <= _MOST_SETS
    shown = sweep.by_folder() if has_sets else some_cases(sweep, sweep.case)
    panels = ["dataset"] if is_by_set else sweep.by_folder().case if has_sets else sweep.case
    panels = sorted(panels, key=lambda column: shown.rows[column].nunique())  # The last runs across the page.
    for key in sweep.hyperparameters:
        table = shown.where(shown.rows[key].notna())
        remarks = [_SOME_CASES] if len(shown.rows) < len(sweep.rows) else []
        others = tuple(each for each in sweep.hyperparameters if each != key and table.rows[each].nunique() > 1)
        if others:
            table = _with_the_others_tuned(replace(table, conditions=(*table.conditions, key), hyperparameters=others))
            remarks.append(_OTHERS.format(table.tuning.words))
        table = table.by_set() if is_by_set else table
        for metric in main_metrics(table.metrics):
            if table.rows[metric.column].notna().any():
                stem, subject = f"{metric.stem}_by_{as_stem(key)}", f"{metric.subject}, against {axis(key).symbol}"
                spec = curves(stem, subject, _DESCRIPTION, name, table, key, [metric.column], *panels)
                yield replace(spec, remark=" ".join(remarks))


def _with_the_others_tuned(table: Table) -> Table:
    """By the oracle if any case has too few units to cross-validate."""
    can_choose = (table.rows.groupby(table.case)[table.unit].nunique() > 1).all()
    return table.cross_validated() if can_choose else table.oracle()
