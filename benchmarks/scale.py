"""`make bench-scale`: time and peak memory of the whole `cluster` command at N and 10·N points in R^100."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SMALLER = {"mp": 10_000, "auto": 100_000}
# In a process of its own, since a child's peak memory starts from its parent's.
DRAW = "import numpy, ssc_cli; X, y = ssc_cli.make_subspaces({}, noise=0.3, random_state=0); numpy.savez('d', X=X, y=y)"


def measure(count, method):
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run([sys.executable, "-c", DRAW.format(count)], cwd=scratch, check=True)
        command = [sys.executable, *f"-m ssc_cli cluster d.npz -k 3 --method {method} --out o".split()]
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(command, cwd=scratch, stdout=subprocess.DEVNULL).pid, 0)
        seconds = time.perf_counter() - start
        if status:
            sys.exit("The command failed.")
        result = json.loads(Path(scratch, "o/manifest.json").read_text())["runs"]["cluster"]["result"]
    mebibytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(
        f"{method}, N = {count:,}: {seconds:.1f} s, {mebibytes:.0f} MiB, CCR {result['scores']['ccr']:.4f}", flush=True
    )
    return seconds, mebibytes


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, help="the smaller N")
    parser.add_argument("--method", action="append")
    options = parser.parse_args()
    for method in options.method or SMALLER:
        count = options.points or SMALLER.get(method, 10_000)
        ratios = (
            large / small for small, large in zip(measure(count, method), measure(10 * count, method), strict=True)
        )
        print("Ten times the points took {:.1f} times the time and {:.1f} times the memory.".format(*ratios))
