"""All that the results say about the paper, gathered once for the pages to draw on."""

from dataclasses import dataclass

import pandas as pd

from ssc_cli.report.claims import elsewhere, fairness, sensitivity, tuning
from ssc_cli.report.claims.contenders import Contest, contests
from ssc_cli.report.claims.rule import Finding
from ssc_cli.report.claims.sensitivity import Variation
from ssc_cli.report.claims.statements import Judgements, judge
from ssc_cli.report.claims.tuning import USUAL_PICKS, Sweep
from ssc_cli.report.result_folder import ResultFolder
from ssc_cli.report.studies import Studies
from ssc_cli.results.tables import Tables


@dataclass(frozen=True)
class Evidence:
    tables: Tables
    judgements: Judgements
    sweeps: dict[str, Sweep]
    tuned: Judgements  # the claims about CCR, with each method at its best m_max
    variations: list[Variation]
    equal_length: list[Finding]
    by_tau: list[Finding]
    contests: list[Contest]
    elsewhere: pd.DataFrame  # MP's lead on other models
    construction: str  # of the run's subspaces, if it is known
    picks: int | None  # of MP and OMP, if they have the same throughout the run

    def with_data(self, data: str) -> Judgements:
        """The claims on other data, at the usual number of picks."""
        for each in self.variations:
            if each.data == data and each.m_max == USUAL_PICKS:
                return each.judgements
        return {}


def gather(run: ResultFolder, studies: Studies) -> Evidence:
    tables = run.tables
    sweeps = tuning.sweeps(studies, run)
    tuned: Judgements = {}
    construction = run.settings("synth").get("construction", "")
    commands = run.runs.keys() & {"synth", "yaleb"}
    picks = {run.picks(command, method) for command in commands for method in ("mp", "omp")}
    for data in (construction, "faces"):
        if data in sweeps:
            tuned |= sweeps[data].judgements()
    return Evidence(
        tables=tables,
        judgements=judge(tables),
        sweeps=sweeps,
        tuned=tuned,
        variations=sensitivity.variations(studies, sweeps),
        equal_length=fairness.equal_length(studies),
        by_tau=fairness.stopped_by_tau(studies),
        contests=contests(studies),
        elsewhere=elsewhere.leads(studies),
        construction=construction,
        picks=picks.pop() if len(picks) == 1 else None,
    )
