"""A user's data through the pipeline. True labels reach only the scores."""

import io
from dataclasses import asdict, dataclass, replace

import numpy as np
import pandas as pd
from scipy import sparse

from ssc_cli.core.arrays import Floats
from ssc_cli.core.clustering.auto.features import Features, choose_features, may_use_maps
from ssc_cli.core.clustering.eigengap import MAX_ESTIMATE
from ssc_cli.core.clustering.outcome import Clustering
from ssc_cli.core.clustering.progress import Progress
from ssc_cli.core.clustering.spectral import relabel_by_size
from ssc_cli.core.clustering.table_two import Clusterer
from ssc_cli.core.coding import admm
from ssc_cli.core.coding.arguments import OWN_SETTINGS
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.images import gradients
from ssc_cli.core.native.memory import memory_limit, sparing_memory
from ssc_cli.core.reduction import dimensions_for, fit_reduction, reduce_dimension, stored_values
from ssc_cli.datasets.dataset import Dataset
from ssc_cli.datasets.files import fingerprint
from ssc_cli.datasets.scene import check_window, smoothed
from ssc_cli.errors import InputError
from ssc_cli.experiments.evaluate import USUAL_MOST_PICKS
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
    features: str | None = None  # "given" or "gradients". None leaves it to the method.
    smooth: int | None = None

    def run(self, data: Dataset, declared_shape: str | None) -> Run:
        method = self.method
        settings = asdict(self)
        settings |= {"method": method.name, "m_max": method.steps, "tau": method.tau}
        settings |= {key: method.setting(key) for key in OWN_SETTINGS}
        settings["step"] = method.step  # Released manifests hold it as given, and not its default.
        settings["image_shape"] = declared_shape
        return Run("cluster", settings, fingerprint(data.points, np.array(data.ids or [], str)))

    def check(self, source: object, data: Dataset) -> None:
        count, features = data.points.shape
        check_window(source, data, self.smooth)
        if self.features == "gradients":
            check_images(source, data)
            features = gradients.FEATURES
        if self.clusters and self.clusters > count:
            raise InputError(f"--clusters is {self.clusters:,}, but the file has {count:,} points.")
        if self.clusters and self.clusters > MAX_CLUSTERS:
            raise InputError(f"--clusters is {self.clusters:,}, but the limit is {MAX_CLUSTERS:,}.")
        fewest = self.clusters or 2
        if self.sample and self.sample < fewest:
            raise InputError(f"--sample is {self.sample:,}, which is too few points for {fewest:,} clusters.")
        if self.pca and self.pca > features:
            raise InputError(f"--pca is {self.pca:,}, but the points have only {features:,} features.")
        if not stored_values(data.points).any():
            raise InputError("Every point is zero, so there is nothing to cluster.")
        if sparse.issparse(data.points) and self.features != "gradients":
            features = self.pca or dimensions_for(self.clusters)
        if self.method.name == "ssc":
            admm.check_size(min(self.sample or count, count), self.pca or features, bool(self.method.outliers))
        needed = self._bytes_needed(count, features)
        if needed > memory_limit():
            raise InputError(
                f"This needs about {needed / 2**30:,.1f} GiB of memory; the limit on this machine is "
                f"{memory_limit() / 2**30:.1f} GiB. Use fewer points or features, a lower --m-max, or --sample."
            )

    def _bytes_needed(self, count: int, features: int) -> int:
        """A rough count of the working copies of the points, the eigenvectors and the coefficients."""
        picks = self.method.m_max or USUAL_MOST_PICKS
        if self.method.name in ("omp", "tsc"):  # They never repeat a pick.
            picks = min(picks, count)
        clustered = Clusterer(self.method, self.seed, sample=self.sample).sample_size(count)
        for_each_clustered = 4 * features + 6 * (self.clusters or MAX_ESTIMATE)
        for_each_point = 2 * features + 6 * picks
        return 8 * (clustered * for_each_clustered + count * for_each_point)


def check_images(source: object, data: Dataset) -> None:
    if not data.image_shape:
        raise InputError(
            f"--features gradients needs images, but the points of {source} do not look like any. "
            "If they are, give their size with --image-shape."
        )


def as_maps(data: Dataset) -> Dataset:
    assert data.image_shape
    return replace(data, points=gradients.gradient_maps(data.points, data.image_shape))


def features_for(data: Dataset, settings: ClusterSettings) -> Features | None:
    """What describes each image. None if that is not in question."""
    if settings.features == "gradients":
        return Features.MAPS
    if data.image_shape and may_use_maps(settings.features, [settings.method]):
        return choose_features(data.points, data.image_shape, settings.clusters, settings.seed)
    return None


def reduced(data: Dataset, pca: int | None, clusters: int | None, normalize: bool) -> Floats:
    """The points, dense, and after PCA if that was asked for or they are sparse. The latter is noted in `data`."""
    if pca:
        return reduce_dimension(data.points, pca)
    if not sparse.issparse(data.points):
        return data.points
    points = fit_reduction(data.points, dimensions_for(clusters), unit_length=normalize).apply(data.points)
    data.notes.append(
        f"The matrix is sparse, with {data.points.nnz:,} stored values, so a truncated SVD reduced it to "
        f"{points.shape[1]} dimensions. --pca sets that number."
    )
    return points


def cluster_points(points: Floats, data: Dataset, settings: ClusterSettings, progress: Progress) -> Clustering:
    """`points` are `data`'s, as described and reduced."""
    clusterer = Clusterer(
        settings.method, settings.seed, settings.normalize, settings.sample, for_a_user=True, progress=progress
    )
    with sparing_memory(sparse.issparse(data.points)):
        result = clusterer.cluster(points, settings.clusters)
    if not settings.smooth:
        return result
    labels, shares = smoothed(data, result.labels, settings.smooth)
    # A pixel that was outvoted now rests on its neighbours, and no longer on its own values.
    confidence = np.where(labels == result.labels, result.confidence, shares * result.confidence.mean())
    return replace(result, labels=relabel_by_size(labels), confidence=confidence)


def result_files(data: Dataset, result: Clustering) -> dict[str, bytes]:
    """Every point of the file keeps its row, even one that was dropped."""
    coefficients = io.BytesIO()
    sparse.save_npz(coefficients, _in_file_order(result.graph.coefficients, data))
    values = result.graph.spectrum.values
    spectrum = pd.DataFrame({"rank": np.arange(1, len(values) + 1), "eigenvalue": values})
    return {
        "labels.csv": to_csv(_label_table(data, result)),
        "coefficients.npz": coefficients.getvalue(),
        "spectrum.csv": to_csv(spectrum),
    }


def _label_table(data: Dataset, result: Clustering) -> pd.DataFrame:
    clusters = pd.Series(data.in_file_order(result.labels), dtype="Int64")
    confidence = data.in_file_order(result.confidence, np.nan)
    table = pd.DataFrame({"cluster": clusters.mask(clusters < 0), "confidence": confidence.round(3)})
    if data.map_shape:
        rows, columns = np.unravel_index(table.index, data.map_shape)
        table.insert(0, "row", rows + 1)
        table.insert(1, "column", columns + 1)
    elif data.ids:
        name = "id" if data.id_name in table else as_spreadsheet_text(data.id_name)
        table.insert(0, name, [as_spreadsheet_text(each) for each in data.ids])
    return table


def _in_file_order(matrix: sparse.csr_matrix, data: Dataset) -> sparse.csr_matrix:
    if data.kept is None:
        return matrix
    places = np.flatnonzero(data.kept)
    edges = matrix.tocoo()
    count = len(data.kept)
    return sparse.csr_matrix((edges.data, (places[edges.row], places[edges.col])), (count, count))
