"""scikit-learn's 1,797 digits: data that is not cleanly a union of subspaces. Trials differ in order and seed."""

from ssc_cli.config.methods import ClusteringSettings
from ssc_cli.core.arrays import unit_rows
from ssc_cli.core.preparation import Recipe
from ssc_cli.datasets.files import fingerprint
from ssc_cli.experiments.benchmark import score_set
from ssc_cli.experiments.labelled_sets import LabelledSet, digits, prepare_for_each
from ssc_cli.running.plan import METHODS, Cell, Outcome, Plan, grid

_BENCHMARK_ONLY = ("nmi", "ari", "agreement", "confidence_auc", "described_by")


class DigitsSettings(ClusteringSettings):
    command = "digits"


def plan(settings: DigitsSettings) -> Plan:
    data = digits()
    assert data.truth is not None
    recipe = Recipe(features="given")
    points = unit_rows(data.points)  # for the baselines too
    labelled = LabelledSet("digits", data.truth, recipe, prepare_for_each(points, recipe, settings.resolved_methods()))
    return Plan(
        settings,
        trial,
        shared=(settings, labelled),
        cells=grid(trial=range(settings.trials)),
        rows_per_cell=len(settings.methods),
        bytes_per_trial=2**27,
        data_fingerprint=fingerprint(data.points, data.truth.astype(int)),
        methods=settings.methods,
    )


def trial(shared: tuple[DigitsSettings, LabelledSet], cell: Cell) -> Outcome:
    settings, data = shared
    rows = []
    for method in settings.resolved_methods(cell[METHODS]):
        scores, _ = score_set(data, method, settings.seed, cell["trial"])
        kept = {key: value for key, value in scores.items() if key not in _BENCHMARK_ONLY}
        rows.append({"method": method.label, "trial": cell["trial"], **kept})
    return {"digits_ccr": rows}
