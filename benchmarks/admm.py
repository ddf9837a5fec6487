"""`make bench-ssc`: our `ssc` beside a literal dense ADMM, on one thread, on Hopkins 155 and on ten faces."""

import os
import sys
import time
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from ssc_cli import self_represent
from ssc_cli.datasets.images.faces import read_faces
from ssc_cli.datasets.options import ReadOptions
from ssc_cli.datasets.reader import read_dataset

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from reference import dense_admm

EVERY = 8  # of the Hopkins sequences


def race(name, sets, **settings):
    ours = literal = gap = 0.0
    for points in sets:
        start = time.perf_counter()
        found = self_represent(points, "ssc", **settings)
        middle = time.perf_counter()
        expected = dense_admm(points, **settings)
        literal += time.perf_counter() - middle
        ours += middle - start
        largest = np.abs(expected).max(axis=1, keepdims=True)
        gap = max(gap, np.abs(found.toarray() - expected / np.where(largest > 0, largest, 1)).max())
    print(f"{name}: {ours:.1f} s against {literal:.1f} s, {literal / ours:.1f} times as fast; largest gap {gap:.0e}")


if __name__ == "__main__":
    if not (os.environ.get("SSC_HOPKINS") and os.environ.get("SSC_YALEB_MAT")):
        sys.exit("Set SSC_HOPKINS and SSC_YALEB_MAT.")
    files = sorted(Path(os.environ["SSC_HOPKINS"]).glob("*/*_truth.mat"))[::EVERY]
    tracks = [read_dataset(file, ReadOptions()).points for file in files]
    faces = read_faces(Path(os.environ["SSC_YALEB_MAT"]))
    self_represent(tracks[0], "ssc")  # Compiling is not timed.
    with threadpool_limits(1):
        race(f"{len(tracks)} Hopkins sequences", tracks, gamma=800, affine=True)
        race("Subjects 1 to 10", [faces.points[faces.subjects < 10]], gamma=20, outliers=True)
