"""A user's data through the pipeline. True labels reach only the scores."""

import io
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from ssc_cli.auto.search import Progress
from ssc_cli.clustering import Clusterer, Clustering
from ssc_cli.core.arrays import reduce_dimension
from ssc_cli.core.memory import memory_limit
from ssc_cli.core.methods import Method
from ssc_cli.datasets.dataset import Dataset
from ssc_cli.datasets.files import fingerprint
from ssc_cli.errors import InputError
from ssc_cli.results.manifest import Run
from ssc_cli.results.tables import as_spreadsheet_text, to_csv

MAX_CLUSTERS = 1000


@dataclass(frozen=True)
class ClusterSettings:
    method: Method
    clusters: int | None
    pca: int | None
    normalize: bool
    seed: int
    sample: int | None = None

    def run(self, data: Dataset) -> Run:
        method = self.method
        own = {"method": method.name, "m_max": method.steps, "tau": method.tau, "step": method.step}
        settings = asdict(self) | own | {key: method.setting(key) for key in ("gamma", "l1_ratio")}
        return Run("cluster", settings, fingerprint(data.points, np.array(data.ids or [], str)))

    def check(self, data: Dataset) -> None:
        count, features = data.points.shape
        if self.clusters and self.clusters > min(count, MAX_CLUSTERS):
            limit = f"the file has {count:,} points" if self.clusters > count else f"the limit is {MAX_CLUSTERS:,}"
            raise InputError(f"--clusters is {self.clusters:,}, but {limit}.")
        if self.sample and self.sample < (self.clusters or 2):
            raise InputError(
                f"--sample is {self.sample:,}, which is too few points for {self.clusters or 2:,} clusters."
            )
        if self.pca and self.pca > features:
            raise InputError(f"--pca is {self.pca:,}, but the points have only {features:,} features.")
        if not data.points.any():
            raise InputError("Every point is zero, so there is nothing to cluster.")
        picks = min(self.method.m_max or 30, count if self.method.name in ("omp", "tsc") else np.inf)
        size = Clusterer(self.method, self.seed, sample=self.sample).sample_size(count)
        needed = 8 * (size * (4 * features + 6 * (self.clusters or 50)) + count * (2 * features + 6 * picks))
        if needed > memory_limit():
            raise InputError(
                f"This needs about {needed / 2**30:,.1f} GiB of memory; the limit on this machine is "
                f"{memory_limit() / 2**30:.1f} GiB. Use fewer points or features, a lower --m-max, or --sample."
            )


def cluster_dataset(data: Dataset, settings: ClusterSettings, progress: Progress) -> Clustering:
    points = reduce_dimension(data.points, settings.pca) if settings.pca else data.points
    clusterer = Clusterer(
        settings.method, settings.seed, settings.normalize, settings.sample, spare_eigenvalues=3, progress=progress
    )
    return clusterer.cluster(points, settings.clusters)


def result_files(data: Dataset, result: Clustering) -> dict[str, bytes]:
    """Every point of the file keeps its row, even one that was dropped."""
    clusters = pd.Series(data.in_file_order(result.labels), dtype="Int64")
    labels = pd.DataFrame(
        {"cluster": clusters.mask(clusters < 0), "confidence": data.in_file_order(result.confidence, np.nan).round(3)}
    )
    if data.map_shape:
        labels.insert(0, "row", labels.index // data.map_shape[1] + 1)
        labels.insert(1, "column", labels.index % data.map_shape[1] + 1)
    elif data.ids:
        name = "id" if data.id_name in labels else as_spreadsheet_text(data.id_name)
        labels.insert(0, name, [as_spreadsheet_text(each) for each in data.ids])
    matrix = result.graph.coefficients
    if data.kept is not None:
        (places,), edges = np.nonzero(data.kept), matrix.tocoo()
        matrix = sparse.csr_matrix((edges.data, (places[edges.row], places[edges.col])), (len(labels),) * 2)
    coefficients = io.BytesIO()
    sparse.save_npz(coefficients, matrix)
    values = result.graph.spectrum.values
    spectrum = pd.DataFrame({"rank": np.arange(1, len(values) + 1), "eigenvalue": values})
    return {
        "labels.csv": to_csv(labels),
        "coefficients.npz": coefficients.getvalue(),
        "spectrum.csv": to_csv(spectrum),
    }
