"""scikit-learn's 1,797 digits: data that is not cleanly a union of subspaces. Trials differ in order and seed."""

from collections.abc import Iterator, Sequence

from ssc_cli.config.methods import ClusteringSettings
from ssc_cli.core.arrays import unit_rows
from ssc_cli.core.preparation import Recipe
from ssc_cli.datasets.files import fingerprint
from ssc_cli.experiments.benchmark import score_set
from ssc_cli.experiments.labelled_sets import LabelledSet, digits, prepare_for_each
from ssc_cli.running.plan import GridPoint, Job, Outcome, Plan, Task, grid

_BENCHMARK_ONLY = ("nmi", "ari", "agreement", "confidence_auc", "described_by")


class DigitsSettings(ClusteringSettings):
    command = "digits"


def plan(settings: DigitsSettings) -> Plan:
    data = digits()
    assert data.truth is not None
    recipe = Recipe(features="given")
    points = unit_rows(data.points)  # for the baselines too
    labelled = LabelledSet("digits", data.truth, recipe, prepare_for_each(points, recipe, settings.resolved_methods()))
    jobs = [Job(label) for label in settings.methods]
    return Plan(
        settings,
        trial,
        shared=(settings, labelled),
        tasks=[Task(grid_point, jobs) for grid_point in grid(trial=range(settings.trials))],
        rows_per_task=len(settings.methods),
        bytes_per_trial=2**27,
        data_fingerprint=fingerprint(data.points, data.truth.astype(int)),
    )


def trial(shared: tuple[DigitsSettings, LabelledSet], grid_point: GridPoint, jobs: Sequence[Job]) -> Iterator[Outcome]:
    settings, data = shared
    for job in jobs:
        scores, *_ = score_set(data, settings.method_at(job.method, job.at), settings, grid_point["trial"])
        kept = {key: value for key, value in scores.items() if key not in _BENCHMARK_ONLY}
        yield {"digits_ccr": [{"method": job.method, "trial": grid_point["trial"], **kept}]}
