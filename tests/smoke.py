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
    ssc_repro("plot", OUT, "--figure", 12, "--format", "pdf")
    ssc_repro("report", OUT, "--format", "html")
    ssc_repro("cluster", digits, "--clusters", 10, "--out", OUT / "cluster")
