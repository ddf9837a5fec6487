"""MP and OMP each with m_max tuned. The value is chosen on some trials and scored on the others."""

from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from ssc_cli.figures.paper import PAPER_AFFINITIES
from ssc_cli.report.claims.rule import examine, paired
from ssc_cli.report.claims.statements import ABOUT_CCR, CLOSE, SEPARATED, Judgements, Name, exceeds, judge
from ssc_cli.report.result_folder import ResultFolder
from ssc_cli.report.studies.folders import Folders
from ssc_cli.results.statistics import mean_intervals
from ssc_cli.results.table import Table, Tables

USUAL_M_MAX = 10
TELLING_CCR = 0.9
# The studies of each kind of data. Those with more trials begin with the very trials of the others.
SWEEPS = {
    "equiangular": (
        "synth",
        ("synth-m-max-equiangular", "synth-m-max-affinities", "synth-tuned-separated", "synth-tuned-close"),
    ),
    "intersecting": ("synth", ("synth-m-max-intersecting",)),
    "faces": ("yaleb", ("yaleb-m-max", "yaleb-tuned")),
}
_CLAIM_AT = {
    each: Name.CCR_WHEN_SEPARATED if each <= SEPARATED[1] else Name.CCR_WHEN_CLOSE for each in PAPER_AFFINITIES
}


@dataclass(frozen=True)
class Sweep:
    """MP's and OMP's CCR in each trial, at every m_max."""

    experiment: str
    table: Table
    main_run: Table | None = None  # if it made the same trials, with the default m_max

    @property
    def rows(self) -> pd.DataFrame:
        return self.table.rows

    @property
    def keys(self) -> list[str]:
        return self.table.case

    def where(self, chosen: pd.Series) -> "Sweep":
        return replace(self, table=self.table.where(chosen))

    @cached_property
    def fully_tried(self) -> Table:
        """In each case, only the values of m_max that were given all of its trials."""
        trials = self.rows.groupby([*self.keys, "m_max"])["trial"].transform("max")
        return self.table.where(trials == self.rows.groupby(self.keys)["trial"].transform("max"))

    @cached_property
    def tuned(self) -> Table:
        return self.fully_tried.cross_validated()

    def at(self, m_max: int | None) -> Table:
        """The trials at this m_max, or tuned for None. Where the main run has a case, its trials are the ones."""
        if m_max is None:
            return self.tuned
        table = self.table.having("m_max", m_max)
        if m_max != USUAL_M_MAX or self.main_run is None:
            return table
        cases = pd.MultiIndex.from_frame(table.rows[self.keys])
        main_cases = pd.MultiIndex.from_frame(self.main_run.rows[self.keys])
        in_both = self.main_run.rows[main_cases.isin(cases)].assign(m_max=m_max)
        return table.with_rows(pd.concat([table.rows[~cases.isin(main_cases)], in_both], ignore_index=True))

    def advantages(self, m_max: int | None) -> pd.DataFrame:
        """MP's advantage in every case. A case holds where MP is ahead, and fails where OMP is.

        Each claim's cases share that claim's risk of a false call, so the calls are the verdicts' own.
        """
        table = self.at(m_max)
        claim = pd.Series(Name.CCR_ON_FACES, table.rows.index)
        if self.experiment == "synth":
            claim = table.rows["affinity_requested"].map(_CLAIM_AT).fillna(0)  # The other affinities go together.
        parts = [exceeds(table.where(claim == each), "ccr", self.keys, "mp") for each in claim.unique()]
        cases = [examine([part])[0].cases for part in parts]
        return pd.concat(cases).sort_values(self.keys, ignore_index=True) if cases else pd.DataFrame()

    def rates(self, m_max: int | None) -> Tables:
        """As the table of a run at the paper's own affinities, for the claims to be judged on."""
        table = self.at(m_max)
        if self.experiment == "synth":
            table = table.having("affinity_requested", *PAPER_AFFINITIES)
        return {f"{self.experiment}_ccr": table}

    def judgements(self) -> Judgements:
        """The claims about CCR that this data bears on, with each method tuned."""
        judged = judge(self.rates(None), ABOUT_CCR)
        return {name: each for name, each in judged.items() if len(each.findings[0].cases)}


def differences(usual: Table, sweep: Table) -> pd.DataFrame:
    """For each case: MP's CCR less OMP's, `usual` and `tuned`, with their `_half` widths; and the oracle's m_max."""
    keys = sweep.case
    found = sweep.oracle().means("m_max", keys)[["mp", "omp"]]
    for name, table in (("usual", usual), ("tuned", sweep.cross_validated())):
        pairs = paired(table, "ccr", keys, "mp", "omp").astype({"difference": float, "variance": float})
        intervals = mean_intervals(pairs, keys, "difference").set_index(keys)
        found[[name, f"{name}_half", "trials"]] = intervals[["mean", "half", "count"]]
    return found.dropna(subset="tuned")


def sweeps(studies: Folders, main: ResultFolder | None = None) -> dict[str, Sweep]:
    """By the kind of data. Each needs both methods, two values of m_max and two trials."""
    found = {}
    for data, (experiment, names) in SWEEPS.items():
        present = [table.having("method", "mp", "omp") for table in studies.tables(f"{experiment}_m_max", *names)]
        if not present:
            continue
        rows = pd.concat((table.rows for table in present), ignore_index=True)
        rows = rows.drop_duplicates([*present[0].case, "method", "m_max", "trial"], keep="last")
        if rows[["method", "m_max", present[0].unit]].nunique().min() < 2:
            continue
        main_run = None
        if main and all(_has_the_same_trials(main, studies[name], experiment) for name in names if name in studies):
            main_run = main.tables[f"{experiment}_ccr"].having("method", "mp", "omp")
        found[data] = Sweep(experiment, present[0].with_rows(rows), main_run)
    return found


def _has_the_same_trials(main: ResultFolder, study: ResultFolder, experiment: str) -> bool:
    """Whether the main run is the study's sweep at the usual number of iterations."""
    ours = main.settings(experiment)
    theirs = study.settings(experiment)
    if f"{experiment}_ccr" not in main.tables or main.model(experiment) != study.model(experiment):
        return False
    if any(ours.get(key) != theirs.get(key) for key in ("seed", "kmeans_start")):
        return False
    pursuits = [ours.get("method_settings", {}).get(name, {}) for name in ("mp", "omp")]
    usual = (USUAL_M_MAX, theirs.get("tau"), None)
    return all((own.get("m_max"), own.get("tau"), own.get("affine")) == usual for own in pursuits)


def by_kind_of_data(found: dict[str, Sweep]) -> dict[str, Sweep]:
    """The sweeps, cut into the kinds of data that the report sets side by side."""
    kinds = {}
    for name, data, affinities in (
        ("Well-separated subspaces", "equiangular", SEPARATED),
        ("Close subspaces", "equiangular", CLOSE),
        ("Close and intersecting", "intersecting", CLOSE),
    ):
        if data in found:
            kinds[name] = found[data].where(found[data].rows["affinity_requested"].between(*affinities))
    if "faces" in found:
        kinds["Faces"] = found["faces"]
    return {name: sweep for name, sweep in kinds.items() if len(sweep.rows)}
