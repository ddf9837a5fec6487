"""`make bench`: coding time beside the peers, the stages of one trial, and peak memory.

Contenders take turns, and each keeps its median, so that a busy moment hurts them all alike.
"""

import argparse
import platform
import time
import tracemalloc
from collections import defaultdict

import numpy as np
import pandas as pd
from sklearn.linear_model import orthogonal_mp
from threadpoolctl import threadpool_limits

from ssc_cli import self_represent
from ssc_cli.core.arrays import unit_rows
from ssc_cli.core.clustering.graph import affinity_graph
from ssc_cli.core.clustering.spectral import graph_spectrum, spectral_labels
from ssc_cli.core.metrics import correct_clustering_rate, subspace_preserving_error
from ssc_cli.core.synthetic import draw_noise, sample_subspaces, subspace_bases

try:
    import spams
except ImportError:
    spams = None

STEPS, THREADS, LOOP_SAMPLE, LASSO_SAMPLE, LASSO_UP_TO = 10, 2, 100, 450, 4500
QUICK = ("MP", "OMP", "TSC", "SPAMS", "bare float64 products")


def paper_model(count, seed=0):
    rng = np.random.default_rng(seed)
    sample = sample_subspaces(rng, subspace_bases(rng, "equiangular", 0.5, 100, 20, 3), -(-count // 3))
    return unit_rows(sample.clean + draw_noise(rng, "ball", 0.4, sample.clean.shape))[:count], sample.labels[:count]


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def contenders(points):
    """name: (work, the factor that scales its time to the whole job)"""
    count = len(points)
    other = np.asfortranarray(paper_model(count, seed=1)[0].T)  # SPAMS cannot leave a point out.
    scores = np.empty((min(count, 512), count))

    def loop():
        for i in range(LOOP_SAMPLE):
            orthogonal_mp(np.delete(points, i, axis=0).T, points[i], n_nonzero_coefs=STEPS, precompute=False)

    def products():
        for block in np.array_split(points, -(-count // 512)):
            np.matmul(block, points.T, out=scores[: len(block)])

    found = {
        "MP": (lambda: self_represent(points, "mp", STEPS), 1),
        "OMP": (lambda: self_represent(points, "omp", STEPS), 1),
        "TSC": (lambda: self_represent(points, "tsc", STEPS), 1),
        "bare float64 products": (products, STEPS),
        "scikit-learn loop": (loop, count / LOOP_SAMPLE),
    }
    if spams:
        found["SPAMS"] = (lambda: spams.omp(points.T, other, L=STEPS, numThreads=THREADS), 1)
    if count <= LASSO_UP_TO:
        found["l1"] = (lambda: self_represent(points, "l1"), 1)
        if spams:
            sample = np.asfortranarray(points[:: max(count // LASSO_SAMPLE, 1)].T)
            penalty = np.sort(np.abs(sample.T @ points.T))[:, -2].mean() / 50  # The mean of ours at gamma = 50.
            found["SPAMS lasso"] = (
                lambda: spams.lasso(sample, other, lambda1=penalty, mode=2, numThreads=THREADS).T,
                count / sample.shape[1],
            )
    return found


def race(count):
    points, times = paper_model(count)[0], defaultdict(list)
    field = contenders(points)
    for method in ("mp", "tsc", "l1"):  # Compiling is not timed.
        self_represent(points[:200], method)
    for _ in range(7 if count < 1000 else 3 if count < 10_000 else 2):
        for name, (work, factor) in field.items():
            time.sleep(0.3)  # Lets the last contender's spinning threads fall asleep.
            repeats = 15 if count < 1000 and name in QUICK else 1
            times[name] += [factor * seconds(work) for _ in range(repeats)]
    row = {f"{name} (s)": np.median(values) for name, values in times.items()}
    for name in ("MP", "OMP"):
        if spams:
            row[f"{name}, times faster than SPAMS"] = row["SPAMS (s)"] / row[f"{name} (s)"]
        tracemalloc.start()
        field[name][0]()
        row[f"{name}, peak memory (MiB)"] = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
    if "SPAMS lasso" in field:
        row["l1, times faster than SPAMS"] = row["SPAMS lasso (s)"] / row["l1 (s)"]
        row |= {f"{name}, nonzeros a point": field[name][0]().getnnz(axis=1).mean() for name in ("l1", "SPAMS lasso")}
    return row


def stages(count):
    """Milliseconds in each stage of a trial, on one thread as in a worker."""
    times = defaultdict(list)

    def timed(name, work, *arguments):
        start = time.perf_counter()
        result = work(*arguments)
        times[name].append(1000 * (time.perf_counter() - start))
        return result

    for seed in range(30 if count < 1000 else 1):
        points, truth = timed("data", paper_model, count, seed)
        for method in ("mp", "omp"):
            coefficients = timed(f"{method.upper()} coding", self_represent, points, method)
        graph = timed("graph", affinity_graph, coefficients)
        spectrum = timed("eigenvectors", graph_spectrum, graph, 3)
        labels = timed("k-means", spectral_labels, spectrum, 3, seed)
        timed("CCR", correct_clustering_rate, truth, labels)
        timed("subspace error", subspace_preserving_error, coefficients, truth)
    return {name: np.median(values) for name, values in times.items()}


def show(title, measure, sizes):
    table = pd.DataFrame({f"N = {count:,}": measure(count) for count in sizes})
    print(f"\n{title}\n{table.to_string(float_format=lambda value: f'{value:.4g}')}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[450, 4500, 18000])
    sizes = parser.parse_args().sizes
    print(f"{platform.machine()}, Python {platform.python_version()}, NumPy {np.__version__}")
    if not spams:
        print("SPAMS is not installed, so it is left out: pip install '.[bench]'")
    with threadpool_limits(THREADS):
        show(f"Coding: n = 100, m_max = {STEPS}, {THREADS} threads", race, sizes)
    print(
        f"Scaled up: scikit-learn from {LOOP_SAMPLE} points, SPAMS's lasso from {LASSO_SAMPLE}, products from one step."
    )
    with threadpool_limits(1):
        show("Stages of a trial on one thread, in ms", stages, sizes)
