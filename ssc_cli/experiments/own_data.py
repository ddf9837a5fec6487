"""A user's data through the pipeline. True labels reach only the scores."""

import io
import math
from dataclasses import asdict, dataclass, replace

import numpy as np
import pandas as pd
from scipy import sparse

from ssc_cli.core.clustering import hints
from ssc_cli.core.clustering.clusterer import Clusterer
from ssc_cli.core.clustering.eigengap import MAX_ESTIMATE
from ssc_cli.core.clustering.outcome import Clustering
from ssc_cli.core.clustering.progress import Progress
from ssc_cli.core.clustering.spectral import relabel_by_size
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.coding.options import PER_METHOD_SETTINGS
from ssc_cli.core.images import gradients
from ssc_cli.core.images.shrinking import block_side, shrunk_shape
from ssc_cli.core.native.memory import memory_limit
from ssc_cli.core.preparation import Prepared, Recipe
from ssc_cli.core.reduction import dimensions_for, stored_values
from ssc_cli.datasets.dataset import Dataset
from ssc_cli.datasets.files import fingerprint
from ssc_cli.datasets.scene import check_window, smoothed
from ssc_cli.errors import InputError
from ssc_cli.experiments.sweeps import USUAL_CAP
from ssc_cli.results.csv_files import to_csv
from ssc_cli.results.custom import as_spreadsheet_text
from ssc_cli.results.manifest import Run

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
    gaps: bool | None = None

    def recipe(self, missing: str | None) -> Recipe:
        return Recipe(self.clusters, self.normalize, missing, self.features, self.pca)

    def run(self, data: Dataset, prepared: Prepared, declared_shape: str | None) -> Run:
        method = self.method
        settings = asdict(self)
        settings |= {"method": method.name, "m_max": method.steps, "tau": method.tau}
        settings |= {key: method.setting(key) for key in PER_METHOD_SETTINGS}
        settings["step"] = method.step  # Released manifests hold it as given, and not its default.
        settings["image_shape"] = declared_shape
        # As in released manifests, the points count as filled, and as shrunk only if their shape was known beforehand.
        is_shrunk_unasked = prepared.preparation.block_side > 1 and not data.image_shape
        points = data.points if is_shrunk_unasked else prepared.own_values
        return Run("cluster", settings, fingerprint(points, np.array(data.ids or [], str)))

    def check(self, source: object, data: Dataset) -> None:
        count = data.points.shape[0]
        check_window(source, data, self.smooth)
        if self.clusters and self.clusters > count:
            raise InputError(f"--clusters is {self.clusters:,}, but the file has {count:,} points.")
        if self.clusters and self.clusters > MAX_CLUSTERS:
            raise InputError(f"--clusters is {self.clusters:,}, but the limit is {MAX_CLUSTERS:,}.")
        fewest = self.clusters or 2
        if self.sample and self.sample < fewest:
            raise InputError(f"--sample is {self.sample:,}, which is too few points for {fewest:,} clusters.")
        if not stored_values(data.points).any():
            raise InputError("Every point is zero, so there is nothing to cluster.")
        features = self._most_features(data)
        if self.method.coder.check_size:
            clustered = min(self.sample or count, count)
            self.method.coder.check_size(clustered, min(self.pca or features, features), **self.method.settings)
        needed = self._bytes_needed(count, features)
        if needed > memory_limit():
            raise InputError(
                f"This needs about {needed / 2**30:,.1f} GiB of memory; the limit on this machine is "
                f"{memory_limit() / 2**30:.1f} GiB. Use fewer points or features, a lower --m-max, or --sample."
            )

    def _most_features(self, data: Dataset) -> int:
        """That the points will have while they are worked on."""
        count, features = data.points.shape
        if self.features == "gradients":
            return gradients.FEATURES
        if sparse.issparse(data.points):
            return self.pca or dimensions_for(self.clusters)
        if data.image_shape and self.method.is_auto and not self.features:
            return math.prod(shrunk_shape(data.image_shape, block_side(count, data.image_shape)))
        return features

    def _bytes_needed(self, count: int, features: int) -> int:
        """A rough count of the working copies of the points, the eigenvectors and the coefficients."""
        picks = self.method.m_max or USUAL_CAP
        if self.method.coder.never_repeats_a_neighbour:
            picks = min(picks, count)
        clustered = Clusterer(self.method, self.seed, sample=self.sample).sample_size(count)
        for_each_clustered = 4 * features + 6 * (self.clusters or MAX_ESTIMATE)
        for_each_point = 2 * features + 6 * picks
        return 8 * (clustered * for_each_clustered + count * for_each_point)


def cluster_points(
    prepared: Prepared, recipe: Recipe, data: Dataset, settings: ClusterSettings, progress: Progress
) -> Clustering:
    clusterer = Clusterer(settings.method, settings.seed, settings.normalize, settings.sample, gaps=settings.gaps)
    result = prepared.cluster(replace(clusterer, for_a_user=True, progress=progress), recipe)
    if data.is_folder_of_images and result.problems:
        result = replace(result, problems=[*result.problems, hints.PHOTOGRAPHS])
    if not settings.smooth:
        return result
    labels, fractions = smoothed(data, result.labels, settings.smooth)
    # A pixel that was outvoted now rests on its neighbours, and no longer on its own values.
    confidence = np.where(labels == result.labels, result.confidence, fractions * result.confidence.mean())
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
