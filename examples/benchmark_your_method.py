"""Compare your own methods with ours. This file is also the plug-in that defines them, so this works too:

ssc-repro benchmark sklearn:digits --plugin benchmark_your_method.py
"""

import numpy as np
from sklearn.cluster import AgglomerativeClustering

from ssc_cli import run_experiment


def eight_nearest(X: np.ndarray) -> np.ndarray:
    """From (N, n) points to (N, N) coefficients. The graph and the spectral step are done for you."""
    similarity = np.abs(X @ X.T)
    np.fill_diagonal(similarity, 0)
    eighth_largest = np.sort(similarity)[:, [-8]]
    return np.where(similarity >= eighth_largest, similarity, 0)


METHODS = {
    "eight nearest": eight_nearest,
    "ward": AgglomerativeClustering(),  # Any scikit-learn clusterer. It is told the number of clusters.
}

if __name__ == "__main__":  # The workers load this file for its METHODS, and must not start a benchmark of their own.
    tables = run_experiment(
        "benchmark",
        datasets=["sklearn:digits"],  # Or your own labelled files.
        methods=["omp", "tsc", "kmeans"],
        plugin=__file__,
        trials=3,
    )
    print("The fraction of points in the correct cluster, and the normalised mutual information:\n")
    print(tables["benchmark"].groupby("method")[["ccr", "nmi"]].mean().sort_values("ccr").round(3))
