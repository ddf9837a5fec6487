"""MP and OMP each at its own best m_max. The value is chosen on some trials and scored on the others."""

from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from ssc_cli.figures.paper import PAPER_AFFINITIES
from ssc_cli.report.claims.rule import SHARE, examine
from ssc_cli.report.claims.statements import ABOUT_CCR, CLOSE, SEPARATED, Judgements, Name, exceeds, judge
from ssc_cli.report.result_folder import ResultFolder
from ssc_cli.report.studies.folders import Folders
from ssc_cli.results.axes import cell_keys
from ssc_cli.results.statistics import distinct_trials
from ssc_cli.results.tables import Tables
from ssc_cli.results.tuning import at_best_setting

USUAL_PICKS = 10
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
    rows: pd.DataFrame
    main_run: pd.DataFrame | None = None  # if it made the same trials, with the usual number of picks

    @property
    def keys(self) -> list[str]:
        return cell_keys(self.rows)

    @cached_property
    def fully_tried(self) -> pd.DataFrame:
        """In each setting, only the values of m_max that were given all of its trials."""
        trials = self.rows.groupby([*self.keys, "m_max"])["trial"].transform("max")
        return self.rows[trials == self.rows.groupby(self.keys)["trial"].transform("max")]

    @cached_property
    def tuned(self) -> pd.DataFrame:
        return at_best_setting(self.fully_tried, self.keys, ["m_max"])

    def at(self, m_max: int | None) -> pd.DataFrame:
        """The trials at this m_max, or tuned for None. Where the main run has a setting, its trials are the ones."""
        if m_max is None:
            return self.tuned
        rows = self.rows[self.rows["m_max"] == m_max]
        if m_max != USUAL_PICKS or self.main_run is None:
            return rows
        settings = pd.MultiIndex.from_frame(rows[self.keys])
        main_settings = pd.MultiIndex.from_frame(self.main_run[self.keys])
        in_both = self.main_run[main_settings.isin(settings)].assign(m_max=m_max)
        return pd.concat([rows[~settings.isin(main_settings)], in_both], ignore_index=True)

    def leads(self, m_max: int | None) -> pd.DataFrame:
        """MP's lead in every setting. A cell holds where MP is ahead, and fails where OMP is.

        Each claim's settings share that claim's risk of a false call, so the calls are the verdicts' own.
        """
        rows = self.at(m_max)
        claim = pd.Series(Name.CCR_ON_FACES, rows.index)
        if self.experiment == "synth":
            claim = rows["affinity_requested"].map(_CLAIM_AT).fillna(0)  # The other affinities go together.
        cells = [examine([exceeds(part, "ccr", self.keys, "mp")])[0].cells for _, part in rows.groupby(claim)]
        return pd.concat(cells).sort_values(self.keys, ignore_index=True) if cells else pd.DataFrame()

    def rates(self, m_max: int | None) -> Tables:
        """As the table of a run at the paper's own affinities, for the claims to be judged on."""
        rows = self.at(m_max).drop(columns="m_max")
        if self.experiment == "synth":
            rows = rows[rows["affinity_requested"].isin(PAPER_AFFINITIES)]
        return {f"{self.experiment}_ccr": rows}

    def judgements(self) -> Judgements:
        """The claims about CCR that this data bears on, with each method tuned."""
        judged = judge(self.rates(None), ABOUT_CCR)
        return {name: each for name, each in judged.items() if len(each.findings[0].cells)}

    def best_at_edge(self) -> int:
        """How many of the curves do better at an end of the range of m_max than anywhere else, by enough to count."""
        keys = [*self.keys, "method"]
        count = 0
        for _, curve in self.fully_tried.groupby([*keys, "m_max"])["ccr"].mean().groupby(keys):
            count += max(curve.iloc[0], curve.iloc[-1]) - curve.iloc[1:-1].max() >= SHARE.least
        return int(count)


def telling_level(rows: pd.DataFrame, *setting: str) -> float:
    """The noise level that leaves most to see: the best CCR of any `setting` there is nearest `TELLING_CCR`."""
    best = rows.groupby(["snr_db", *setting])["ccr"].mean().groupby("snr_db").max()
    return (best - TELLING_CCR).abs().idxmin()


def sweeps(studies: Folders, main: ResultFolder | None = None) -> dict[str, Sweep]:
    """By the kind of data. Each needs both methods, two values of m_max and two trials."""
    found = {}
    for data, (experiment, names) in SWEEPS.items():
        present = [_distinct(table) for table in studies.tables(f"{experiment}_m_max", *names)]
        if not present:
            continue
        sweep = Sweep(experiment, pd.concat(present, ignore_index=True))
        rows = sweep.rows.drop_duplicates([*sweep.keys, "method", "m_max", "trial"], keep="last")
        if rows[["method", "m_max", "trial"]].nunique().min() < 2:
            continue
        main_run = None
        if main and all(_has_the_same_trials(main, studies[name], experiment) for name in names if name in studies):
            main_run = _distinct(main.tables[f"{experiment}_ccr"])
        found[data] = replace(sweep, rows=rows, main_run=main_run)
    return found


def _distinct(table: pd.DataFrame) -> pd.DataFrame:
    return distinct_trials(table[table["method"].isin(["mp", "omp"])])


def _has_the_same_trials(main: ResultFolder, study: ResultFolder, experiment: str) -> bool:
    """Whether the main run is the study's sweep at the usual number of picks."""
    ours = main.settings(experiment)
    theirs = study.settings(experiment)
    if f"{experiment}_ccr" not in main.tables or main.model(experiment) != study.model(experiment):
        return False
    if any(ours.get(key) != theirs.get(key) for key in ("seed", "kmeans_start")):
        return False
    pursuits = [ours.get("method_settings", {}).get(name, {}) for name in ("mp", "omp")]
    usual = (USUAL_PICKS, theirs.get("tau"), None)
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
            rows = found[data].rows
            kinds[name] = replace(found[data], rows=rows[rows["affinity_requested"].between(*affinities)])
    if "faces" in found:
        kinds["Faces"] = found["faces"]
    return {name: sweep for name, sweep in kinds.items() if len(sweep.rows)}
