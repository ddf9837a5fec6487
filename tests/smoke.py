"""Every command on small configs, on any system: `python tests/smoke.py`. It writes to results/smoke.

The commands run inside that folder, so that they import the installed package and not the checkout beside them.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import scipy.io
from sklearn.datasets import load_digits

OUT = Path("results", "smoke").absolute()
# Its names differ only in case, which macOS and Windows ignore. Python 3.14 and later leave annotations unevaluated.
HELPER = """
import numpy as np

def GOMP(y, others, k, K):
    picks, code = [], np.zeros(len(others))
    for _ in range(K):
        scores = np.abs(others @ (y - code @ others))
        scores[picks] = -1
        picks += np.argsort(-scores)[:k].tolist()
        code[picks] = np.linalg.lstsq(others[picks].T, y)[0]
        yield picks[-k:], code
"""
PLUGIN = f"""
{"from __future__ import annotations" if sys.version_info < (3, 14) else ""}
from typing import TYPE_CHECKING
from lab import GOMP

if TYPE_CHECKING:
    from numpy.typing import NDArray

def mine(y: NDArray, others: NDArray, k: int = 2, K: int = 2):
    yield from GOMP(y, others, k, K)

def edges(coefficients: NDArray) -> float:
    return coefficients.nnz

METHODS = {{"mine": mine}}
METRICS = {{"edges": edges}}
"""


def ssc_repro(*arguments):
    words = [str(argument) for argument in arguments]
    print("ssc-repro", *words, flush=True)
    exit_code = subprocess.call([sys.executable, "-m", "ssc_cli", *words], cwd=OUT)
    if exit_code:
        sys.exit(exit_code)


if __name__ == "__main__":
    shutil.rmtree(OUT, ignore_errors=True)
    OUT.mkdir(parents=True)
    digits = OUT / "digits.mat"
    X, y = load_digits(return_X_y=True)
    scipy.io.savemat(digits, {"fea": X, "gnd": y})

    for command in ("synth", "lemma-check", "theorem-check", "cost", "digits", "benchmark"):
        ssc_repro(command, "--config", f"configs/smoke/{command}.yaml", "--jobs", 1, "--out", OUT)
    faces = os.environ.get("SSC_YALEB")
    if not faces:
        print("SSC_YALEB is not set: the digits stand in for the faces.")
    ssc_repro(
        "yaleb",
        "--config",
        "configs/smoke/yaleb.yaml",
        "--data",
        Path(faces).absolute() if faces else digits,
        "--jobs",
        2,
        "--out",
        OUT,
    )
    (OUT / "source/lab").mkdir(parents=True)
    (OUT / "source/lab/gomp.py").write_text(HELPER)
    (OUT / "source/lab/__init__.py").write_text("from .gomp import GOMP")
    (OUT / "source/mine.py").write_text(PLUGIN)
    sweep = "method_settings.mine.sweep={k: [1, 2], K: [1, 3]}"
    small = ["--affinity", 0.5, "--snr", 0, "--trials", 2, "--set", "points_per_subspace=30", "--set", "epsilon=[]"]
    ssc_repro("synth", "--plugin", "source/mine.py", "--set", sweep, *small, "--jobs", 2, "--out", OUT / "plugged")
    assert len(list(OUT.glob("plugged/ccr_by_[kK]*.png"))) == 2 and (OUT / "plugged/plugin/lab/gomp.py").exists()
    ssc_repro("plot", OUT, "--figure", 12, "--format", "pdf")
    ssc_repro("report", OUT, "--format", "html")
    ssc_repro("cluster", digits, "--clusters", 10, "--out", OUT / "cluster")
