"""`make bench-scale`: time and peak memory of the whole `cluster` command at N and 10·N points in R^100."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from coding import paper_model


def measure(count, method):
    with tempfile.TemporaryDirectory() as scratch:
        points, truth = paper_model(count)
        np.savez(Path(scratch, "points.npz"), X=points, y=truth)
        del points  # A child's peak memory starts from its parent's.
        command = [
            sys.executable,
            "-m",
            "ssc_cli",
            "cluster",
            "points.npz",
            "-k",
            "3",
            "--method",
            method,
            "--out",
            "o",
        ]
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(command, cwd=scratch, stdout=subprocess.DEVNULL).pid, 0)
        seconds = time.perf_counter() - start
        if status:
            sys.exit("The command failed.")
        result = json.loads(Path(scratch, "o/manifest.json").read_text())["runs"]["cluster"]["result"]
    mebibytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"N = {count:,}: {seconds:.1f} s, {mebibytes:.0f} MiB, CCR {result['scores']['ccr']:.4f}", flush=True)
    return np.array([seconds, mebibytes])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=10_000, help="the smaller N")
    parser.add_argument("--method", default="mp")
    options = parser.parse_args()
    small, large = (measure(count, options.method) for count in (options.points, 10 * options.points))
    print("Ten times the points took {:.0f} times the time and {:.1f} times the memory.".format(*large / small))
