"""`make bench-images`: the time of the whole `cluster` command on MNIST's 5,000 digits and moved copies of them."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy import ndimage

COUNTS = (10_000, 20_000, 70_000)
SIDE = 28


def moved_copies(digits, count):
    """Each copy after the first is turned by up to 15 degrees, and shifted by up to a pixel and a half."""
    rng = np.random.default_rng(0)
    images = np.resize(digits["X"], (count, SIDE, SIDE))
    for image in images[len(digits["X"]) :]:
        turned = ndimage.rotate(image, rng.uniform(-15, 15), reshape=False, order=1)
        image[:] = ndimage.shift(turned, rng.uniform(-1.5, 1.5, 2), order=1)
    return images.reshape(count, -1).astype(np.uint8), np.resize(digits["y"], count)


def measure(name, checkout, X, y):
    with tempfile.TemporaryDirectory() as scratch:
        np.savez(Path(scratch, "digits.npz"), X=X, y=y)
        command = [sys.executable, "-m", "ssc_cli", "cluster", f"{scratch}/digits.npz", "-k", "10", "--out", scratch]
        start = time.perf_counter()
        subprocess.run(command, cwd=checkout, check=True, capture_output=True)
        seconds = time.perf_counter() - start
        result = json.loads(Path(scratch, "manifest.json").read_text())["runs"]["cluster"]["result"]
    print(f"{name}, {len(X):,} images: {seconds:.1f} s, CCR {result['scores']['ccr']:.3f}", flush=True)
    return seconds


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("digits", type=Path, help="mnist.npz, from more_sets.py")
    parser.add_argument("--beside", type=Path, help="a checkout of another version, to time on the fewest images")
    options = parser.parse_args()
    X, y = moved_copies(dict(np.load(options.digits)), max(COUNTS))
    measure("To warm the cache", None, X[:5000], y[:5000])
    few, more, most = (measure("This version", None, X[:count], y[:count]) for count in COUNTS)
    print(f"{COUNTS[2]:,} images took {most / more:.2f} times as long as {COUNTS[1]:,}.")
    if options.beside:
        measure("To warm its cache", options.beside, X[:500], np.arange(500) % 10)
        other = measure("The other version", options.beside, X[: COUNTS[0]], y[: COUNTS[0]])
        print(f"This version is {other / few:.1f} times as fast.")
