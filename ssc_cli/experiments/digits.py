"""scikit-learn's 1,797 digits: data that is not cleanly a union of subspaces. Trials differ only in seed."""

from ssc_cli.config.settings import (
    ClusteringSettings,
)
from ssc_cli.core.arrays import Floats, Ints, unit_rows
from ssc_cli.datasets.files import fingerprint
from ssc_cli.experiments.evaluate import Evaluation
from ssc_cli.running.plan import Cell, Outcome, Plan, cell_rng, grid


class DigitsSettings(ClusteringSettings):
    command = "digits"


def plan(settings: DigitsSettings) -> Plan:
    from sklearn.datasets import load_digits  # Slow to import, and workers do not need it.

    images, labels = load_digits(return_X_y=True)
    shared, cells = (settings, unit_rows(images), labels), grid(trial=range(settings.trials))
    return Plan(settings, trial, shared, cells, len(settings.methods), 2**27, fingerprint(images, labels))


def trial(shared: tuple[DigitsSettings, Floats, Ints], cell: Cell) -> Outcome:
    settings, points, labels = shared
    seed = int(cell_rng(settings.seed, cell["trial"]).integers(2**31))
    return {"digits_ccr": Evaluation(points, labels, {}, cell["trial"], seed).scores(settings.resolved_methods())}
