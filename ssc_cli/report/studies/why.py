"""The report's section "Neighbours or weights?"."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from ssc_cli.report import markdown
from ssc_cli.report.claims.rule import paired
from ssc_cli.report.result_folder import if_run
from ssc_cli.report.studies.folders import Folders
from ssc_cli.results.axes import case_name
from ssc_cli.results.statistics import is_clear, mean_intervals

_MP_REFITTED = "MP refitted"
_OMP_UNREFITTED = "OMP with MP weights"
_CORNERS = ("mp", _MP_REFITTED, _OMP_UNREFITTED, "omp")
# Each is the first method's CCR less the second's.
_CONTRASTS = {
    "OMP's advantage": ("omp", "mp"),
    "refitting MP's neighbours adds": (_MP_REFITTED, "mp"),
    "refitting OMP's neighbours adds": ("omp", _OMP_UNREFITTED),
}
_WEIGHT_STUDIES = ("synth-weights", "synth-weights-intersecting", "yaleb-weights")


@dataclass(frozen=True)
class _TwoByTwo:
    """One setting, with each method's neighbours under each method's weights."""

    name: str
    contrasts: pd.DataFrame  # `mean` and `half`, by contrast

    @property
    def is_clear(self) -> pd.Series:
        return is_clear(self.contrasts["mean"], self.contrasts["half"])


def section(studies: Folders) -> list[str]:
    contested = [
        setting
        for name in _WEIGHT_STUDIES
        for setting in _two_by_twos(studies, name)
        if setting.is_clear["OMP's advantage"]
    ]
    if not contested:
        return []
    moved = [setting for setting in contested if setting.is_clear.drop("OMP's advantage").any()]
    answer = "The weights matter as well as the neighbours." if moved else "The neighbours decide, as the paper says."
    opening = (
        f"**{answer}** The paper credits the selection alone. But MP weighs a neighbour once, when it is selected, and "
        "OMP refits all its weights by least squares. So we gave each method's neighbours the other's weights. That "
        f"alone changes the CCR in {len(moved)} of the {len(contested)} settings where one method is ahead."
    )
    rows = []
    for setting in contested:
        contrasts = {
            name: markdown.in_points(each["mean"], each["half"]) for name, each in setting.contrasts.iterrows()
        }
        rows.append({"data": setting.name} | contrasts)
    return [
        "## Neighbours or weights?",
        f"{opening} The table is in pp, with paired 95% confidence intervals.",
        markdown.table(pd.DataFrame(rows)),
    ]


@if_run
def _two_by_twos(studies: Folders, study: str) -> Iterator[_TwoByTwo]:
    experiment = study.partition("-")[0]
    table = studies[study].table(f"{experiment}_ccr", methods=_CORNERS)
    keys = table.case
    changes = _changes(studies[study].settings(experiment))
    for values, rows in table.groups(keys):
        differences = {name: paired(rows, "ccr", keys, *pair) for name, pair in _CONTRASTS.items()}
        stacked = pd.concat(differences, names=["contrast"]).reset_index("contrast")
        contrasts = mean_intervals(stacked, ["contrast"], "difference").set_index("contrast")
        data = "faces of " if experiment == "yaleb" else ""
        yield _TwoByTwo(data + case_name(keys, values) + changes, contrasts.loc[list(_CONTRASTS)])


def _changes(settings: dict[str, object]) -> str:
    """What a study does differently from the main run."""
    changes = []
    if settings.get("construction") == "intersecting":
        changes.append("intersecting")
    if settings.get("m_max"):
        changes.append(f"{settings['m_max']} iterations")
    return f" ({', '.join(changes)})" if changes else ""
