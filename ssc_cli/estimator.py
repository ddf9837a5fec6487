"""The scikit-learn estimator. Pickles name this module, so it may not move."""

import warnings
from dataclasses import replace
from inspect import signature
from numbers import Integral
from typing import Any, Self, get_args

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from ssc_cli.core.arrays import Floats, Ints, unit_rows
from ssc_cli.core.clustering.clusterer import Clusterer
from ssc_cli.core.clustering.graph import within_cluster_fraction
from ssc_cli.core.coding.arguments import checked_method, is_count, without_effect
from ssc_cli.core.coding.methods import METHODS
from ssc_cli.core.coding.options import PER_METHOD_SETTINGS
from ssc_cli.core.images.layout import fitted_shape, parse_shape
from ssc_cli.core.preparation import FeatureChoice, Preparation, Recipe, prepare
from ssc_cli.core.reduction import as_sparse_points, dimensions_for, fit_reduction, is_small_when_dense, stored_values
from ssc_cli.core.subspaces import DISTORTION, FittedSubspace, fit_subspaces, nearest_subspace
from ssc_cli.errors import InputError


class SparseSubspaceClustering(ClusterMixin, BaseEstimator):
    """Cluster points that lie near a union of linear subspaces (Table II).

    A sparse X of more than 2²⁴ entries is never made dense. A truncated SVD reduces it to 100 dimensions, or to four
    for each cluster if that is more.

    Parameters
    ----------
    n_clusters : int or None
        None estimates it, up to 50. It warns if the number is not clear, and is 1 if no clusters are found.
    method : {"auto", "mp", "omp", "damped-mp", "tsc", "l1", "ensc", "lsr", "ssc"}
        "auto" tries many graphs and chooses among their partitions without labels.
    m_max : int or None
        Iterations, or neighbours, for each point. None is the method's own default.
    tau : float
        Coding stops when the residual's norm is at most this.
    normalize : bool
        Scale points to unit length before coding. "ssc" never does.
    random_state : int, RandomState or None
        Seeds k-means and the sample.
    step : float or None
        The fraction of each update that damped-mp takes. None is 0.3.
    gamma : float or None
        The weight of the fit in "l1" and "ensc" (None is 50), in "lsr" (10) and in "ssc" (20).
    l1_ratio : float or None
        The ℓ1 fraction of the penalty in "ensc". None is 0.9.
    keep : float or None
        The fraction of each point's ℓ1 mass that "ssc" keeps for the graph. None is 1.
    outliers : bool
        Let "ssc" allow for gross errors in single features, such as shadows on a face.
    affine : bool
        The subspaces need not pass through the origin. `bases_` then give their directions.
    sample : int or None
        Cluster this many points, then assign the rest out of sample. None is all of them, or 20,000 for "auto".
    missing : {None, "complete"}
        "complete" imputes each NaN from the data's own structure, in `predict` too. With None, a NaN is an error.
    features : {"auto", "given", "gradients"}
        What describes a row that is an image: its pixels, or its HOG-like features. With "auto", the method "auto"
        chooses, and the others take the pixels. Where the HOG-like features may be used, large images are shrunk first.
        `bases_` are in the given features either way.
    image_shape : (height, width) or None
        Each row is an image of this size. None looks for one in the numbers.
    subspace_dim : int or None
        Columns in each of `bases_`. None estimates it for each cluster. It does not affect labels.
    pca : int or None
        First reduce the points to this many dimensions, without centring.
    gaps : bool or None
        True makes "auto" take groups with empty space between them, and False ignores them. None compares them
        with its search for subspaces.

    Attributes
    ----------
    labels_ : array of shape (N,)
        Cluster 0 is the largest.
    confidence_ : array of shape (N,)
        From 0 to 1. It is higher where a label is likelier to be correct, and low for an outlier.
    agreement_ : float or None
        For "auto", how far its best candidates agree, from 0 to 1. It is 1 if the clusters have gaps between them.
    n_clusters_ : int
        The number of clusters found.
    representation_matrix_ : sparse matrix of shape (N, N)
        The coefficients C. Row i codes point i.
    affinity_matrix_ : sparse matrix of shape (N, N)
        The similarity graph |C| + |C|ᵀ.
    bases_ : list of arrays of shape (n_features, d_k)
        An orthonormal basis of each cluster's subspace.
    features_ : {"given", "gradients"}
        The features that were used.
    method_ : str
        The method and hyperparameters behind the labels.
    candidate_scores_ : dict
        The score of each candidate that "auto" tried, of which the lowest won. It is empty for other methods.

    Examples
    --------
    >>> from ssc_cli import make_subspaces
    >>> X, y = make_subspaces(random_state=0)
    >>> SparseSubspaceClustering(3, method="mp", random_state=0).fit(X).n_clusters_
    3
    """

    # Only a model that an earlier release pickled has these.
    _subspaces: list[FittedSubspace]
    _distortion: float

    def __init__(
        self,
        n_clusters: int | None = None,
        method: str = "auto",
        m_max: int | None = None,
        tau: float = 0.0,
        normalize: bool = True,
        random_state: Any = None,
        *,
        step: float | None = None,
        gamma: float | None = None,
        l1_ratio: float | None = None,
        keep: float | None = None,
        outliers: bool = False,
        affine: bool = False,
        sample: int | None = None,
        missing: str | None = None,
        features: str = "auto",
        image_shape: tuple[int, ...] | None = None,
        subspace_dim: int | None = None,
        pca: int | None = None,
        gaps: bool | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.method = method
        self.m_max = m_max
        self.tau = tau
        self.normalize = normalize
        self.random_state = random_state
        self.step = step
        self.gamma = gamma
        self.l1_ratio = l1_ratio
        self.keep = keep
        self.outliers = outliers
        self.affine = affine
        self.sample = sample
        self.missing = missing
        self.features = features
        self.image_shape = image_shape
        self.subspace_dim = subspace_dim
        self.pca = pca
        self.gaps = gaps

    def fit(self, X: Any, y: Any = None) -> Self:
        """Cluster the rows of X. `y` is ignored."""
        clusterer = self._checked_clusterer()
        points = self._checked_points(X, reset=True)
        recipe = self._recipe(points)
        prepared = prepare(points, recipe, clusterer.method, clusterer.seed)
        self._preparation = prepared.preparation
        result = prepared.cluster(clusterer, recipe)
        for problem in (*without_effect(clusterer.method), *prepared.warnings, *result.problems):
            warnings.warn(problem, stacklevel=2)

        self.labels_ = result.labels
        self.confidence_ = result.confidence
        self.agreement_ = result.agreement
        self.n_clusters_ = int(result.labels.max()) + 1
        self.representation_matrix_ = result.graph.coefficients
        self.affinity_matrix_ = result.graph.affinity
        self.features_ = self._preparation.described_by
        self.method_ = result.graph.name
        self.candidate_scores_ = result.scores
        is_affine = self.affine or (result.choice is not None and result.choice.lift is not None)
        self.bases_ = self._bases(self._preparation.fill(points), is_affine)
        self._placer = result.placer
        return self

    def predict(self, X: Any) -> Ints:
        """Assign each row to a fitted cluster (out-of-sample assignment)."""
        check_is_fitted(self)
        points = self._preparation.apply(self._checked_points(X, reset=False))
        if self._placer is None:  # The model was pickled by a release that kept only each cluster's subspace.
            return nearest_subspace(unit_rows(points), self._subspaces, self._distortion)
        placements = self._placer.place(points, np.arange(len(points)))
        return np.concatenate([placement.labels for placement in placements])

    def _checked_clusterer(self) -> Clusterer:
        own = {key: getattr(self, key) for key in PER_METHOD_SETTINGS}
        method = checked_method(self.method, METHODS, self.m_max, self.tau, **own)
        for name in ("n_clusters", "sample", "subspace_dim", "pca"):
            value = getattr(self, name)
            if value is not None and not is_count(value):
                raise InputError(f"{name} must be None or a whole number of at least 1, not {value!r}.")
        if self.missing not in (None, "complete"):
            raise InputError(f"missing must be None or 'complete', not {self.missing!r}.")
        if self.features not in get_args(FeatureChoice):
            raise InputError(f"features must be 'auto', 'given' or 'gradients', not {self.features!r}.")
        if self.gaps not in (None, True, False):
            raise InputError(f"gaps must be None, True or False, not {self.gaps!r}.")
        gaps = None if self.gaps is None else bool(self.gaps)
        seed = self.random_state
        if not isinstance(seed, Integral):
            seed = check_random_state(seed).randint(2**31)
        return Clusterer(method, int(seed), self.normalize, self.sample, for_a_user=True, gaps=gaps)

    def _checked_points(self, X: Any, reset: bool) -> Any:
        """Dense, unless X is sparse and too large for that."""
        points = validate_data(
            self, X, accept_sparse="csr", dtype=np.float64, order="C", ensure_all_finite="allow-nan", reset=reset
        )
        has_gaps = np.isnan(stored_values(points)).any()
        if has_gaps and not self.missing:
            raise InputError("X contains NaN. To impute the missing values, give missing='complete'.")
        if not sparse.issparse(points):
            return points
        stays_sparse = not is_small_when_dense(points.shape) if reset else self._preparation.came_sparse
        if stays_sparse and has_gaps:
            raise InputError("X contains NaN, and so large a sparse matrix cannot be completed.")
        return as_sparse_points(points) if stays_sparse else points.toarray()

    def _recipe(self, points: Any) -> Recipe:
        shape = None
        if self.image_shape is not None:
            shape = fitted_shape(points, parse_shape(self.image_shape, "image_shape"), "image_shape")
        names = list(getattr(self, "feature_names_in_", ()))
        asked = Recipe(self.n_clusters, self.normalize, self.missing, self.features, self.pca, shape)
        return replace(asked, feature_names=names, expects_new_points=True)

    def _bases(self, points: Any, is_affine: bool) -> list[Floats]:
        """In the user's own features. Sparse points are reduced on the way, so that they are never made dense."""
        if not sparse.issparse(points):
            return self._dense_bases(points, is_affine)
        reduction = self._preparation.reduction
        if self._preparation.uses_maps or not reduction:
            reduction = fit_reduction(points, dimensions_for(self.n_clusters), unit_length=self.normalize)
        bases = self._dense_bases(reduction.apply(points), is_affine)
        return [reduction.restore(basis, self.n_features_in_) for basis in bases]

    def _dense_bases(self, points: Floats, is_affine: bool) -> list[Floats]:
        if is_affine:
            centres = np.array([points[self.labels_ == label].mean(axis=0) for label in range(self.n_clusters_)])
            subspaces = fit_subspaces(points - centres[self.labels_], self.labels_)
        else:
            subspaces = fit_subspaces(unit_rows(points), self.labels_)
        return [each.axes[:, : self.subspace_dim or each.dimension()].copy() for each in subspaces]

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Whatever was added since a model was pickled takes its default."""
        for name, parameter in signature(type(self)).parameters.items():
            if parameter.default is not parameter.empty:
                state.setdefault(name, parameter.default)
        if "labels_" in state and "confidence_" not in state:
            state["confidence_"] = within_cluster_fraction(state["affinity_matrix_"], state["labels_"])
            state["agreement_"] = None
            state["_distortion"] = DISTORTION
        if "labels_" in state:
            state.setdefault("_placer", None)
            state.setdefault("features_", "given")
            state.setdefault("_preparation", _from_separate_steps(state))
        super().__setstate__(state)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.allow_nan = self.missing is not None
        return tags


def _from_separate_steps(state: dict[str, Any]) -> Preparation:
    """Earlier releases kept each step by itself, and never reduced HOG-like features."""
    completion = state.pop("_completion", None)
    reduction = state.pop("_reduction", None)
    shape = state.pop("_mapped_shape", None)
    return Preparation(
        filling=completion,
        image_shape=shape,
        uses_maps=shape is not None,
        reduction=None if shape else reduction,
        came_sparse=reduction is not None,
    )
