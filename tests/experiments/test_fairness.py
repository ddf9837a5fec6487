"""Nothing but the method decides the result. These plug-ins try to win without clustering."""

from pathlib import Path

import numpy as np
import pytest
from helpers import write_fake_faces

from ssc_cli import run_experiment

pytestmark = pytest.mark.usefixtures("undrawn")

SMALL = {"ambient_dim": 20, "subspace_dim": 4, "points_per_subspace": 30, "affinity": 0.5, "epsilon": [], "snr_db": 6}
BY_ORDER = """
import itertools
import numpy as np
from sklearn.base import BaseEstimator

class Chunks(BaseEstimator):
    def __init__(self, n_clusters=2):
        self.n_clusters = n_clusters
    def fit_predict(self, X):
        return np.arange(len(X)) * self.n_clusters // len(X)

def next_of_others(y, others, calls=itertools.count()):
    code = np.zeros(len(others))
    row = next(calls) % (len(others) + 1)
    for pick in range(min(row, len(others) - 3), len(others)):
        code[pick] = 0.01
        yield pick, code

METHODS = {"next row": lambda X: np.eye(len(X), k=1), "chunks": Chunks, "next of others": next_of_others}
"""


def synth(source, **changes):
    Path("mine.py").write_text(source)
    return run_experiment("synth", **SMALL | {"plugin": "mine.py", "trials": 3, "jobs": 1} | changes)


@pytest.mark.parametrize("command", ["synth", "yaleb", "benchmark"])
def test_the_order_of_the_rows_tells_nothing(command):
    write_fake_faces(Path("faces"), subjects=(1, 2, 3), each=30)
    data = {"synth": SMALL, "yaleb": {"data": "faces", "subjects": 3}, "benchmark": {"datasets": "faces"}}[command]
    Path("mine.py").write_text(BY_ORDER)
    tables = run_experiment(command, plugin="mine.py", methods="tsc", m_max=3, trials=3, jobs=1, **data)
    means = tables.get(f"{command}_ccr", tables.get(command)).groupby("method")[["ccr", "subspace_error"]].mean()
    cheats = means.drop("tsc")
    assert means.at["tsc", "ccr"] > 0.7 and len(cheats) == 3 and (cheats["ccr"] < 0.5).all()
    np.testing.assert_allclose(cheats["subspace_error"].dropna(), 2 / 3, atol=0.1)
