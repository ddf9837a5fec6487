"""scikit-learn's 1,797 digits: data that is not cleanly a union of subspaces. Trials differ in order and seed."""

from ssc_cli.config.methods import ClusteringSettings
from ssc_cli.core.arrays import unit_rows
from ssc_cli.datasets.files import fingerprint
from ssc_cli.experiments.benchmark import LabelledSet, digits, score_set
from ssc_cli.running.plan import Cell, Outcome, Plan, grid


class DigitsSettings(ClusteringSettings):
    command = "digits"


def plan(settings: DigitsSettings) -> Plan:
    data = digits()
    assert data.truth is not None
    shared = (settings, LabelledSet("digits", unit_rows(data.points), data.truth))  # Unit length for the baselines too.
    cells, identity = grid(trial=range(settings.trials)), fingerprint(data.points, data.truth.astype(int))
    return Plan(settings, trial, shared, cells, len(settings.methods), 2**27, identity)


def trial(shared: tuple[DigitsSettings, LabelledSet], cell: Cell) -> Outcome:
    settings, data = shared
    rows = []
    for method in settings.resolved_methods():
        scores, _ = score_set(data, method, settings.seed, cell["trial"])
        rows.append(
            {"method": method.label, **cell}
            | {key: scores[key] for key in scores if key not in ("nmi", "ari", "agreement", "confidence_auc")}
        )
    return {"digits_ccr": rows}
