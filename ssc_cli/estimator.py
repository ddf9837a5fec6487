"""The scikit-learn estimator. Pickles name this module, so it may not move."""

import warnings
from inspect import signature
from numbers import Integral
from typing import Any, Self, get_args

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from ssc_cli.core.arrays import Floats, Ints, unit_rows
from ssc_cli.core.clustering.auto.features import FeatureChoice, Features, choose_features, may_use_maps
from ssc_cli.core.clustering.graph import own_share
from ssc_cli.core.clustering.table_two import Clusterer
from ssc_cli.core.coding.arguments import OWN_SETTINGS, checked_method, is_count
from ssc_cli.core.coding.methods import METHODS
from ssc_cli.core.completion import Completion, fit_completion
from ssc_cli.core.images.gradients import gradient_maps
from ssc_cli.core.images.layout import Shape, fitted_shape, parse_shape, recognise_shape
from ssc_cli.core.native.memory import sparing_memory
from ssc_cli.core.reduction import (
    Reduction,
    as_sparse_points,
    dimensions_for,
    fit_reduction,
    is_small_when_dense,
    stored_values,
)
from ssc_cli.core.subspaces import DISTORTION, FittedSubspace, fit_subspaces, nearest_subspace
from ssc_cli.errors import InputError


class SparseSubspaceClustering(ClusterMixin, BaseEstimator):
    """Cluster points that lie near a union of linear subspaces (Table II).

    A sparse X of more than 2²⁴ entries is never made dense. A truncated SVD reduces it to 100 dimensions, or to four
    for each cluster if that is more.

    Parameters
    ----------
    n_clusters : int or None
        None estimates it, up to 50. It is 1, with a warning, if no clusters are found.
    method : {"auto", "mp", "omp", "damped-mp", "tsc", "l1", "ensc", "lsr", "ssc"}
        "auto" tries many graphs and chooses among their partitions without labels.
    m_max : int or None
        Picks for each point. None is the method's own default.
    tau : float
        Coding stops when the residual's norm is at most this.
    normalize : bool
        Scale points to unit length before coding. "ssc" never does.
    random_state : int, RandomState or None
        Seeds k-means and the sample.
    step : float or None
        The share of each update that damped-mp takes. None is 0.3.
    gamma : float or None
        The weight of the fit in "l1" and "ensc" (None is 50), in "lsr" (10) and in "ssc" (20).
    l1_ratio : float or None
        The share of the ℓ1 penalty in "ensc". None is 0.9.
    keep : float or None
        The share of each point's ℓ1 mass that "ssc" keeps for the graph. None is 1.
    outliers : bool
        Let "ssc" allow for gross errors in single features, such as shadows on a face.
    affine : bool
        The subspaces need not pass through the origin. `bases_` then give their directions.
    sample : int or None
        Cluster so many points, then place the rest. None is all of them, or 20,000 for "auto".
    missing : {None, "complete"}
        "complete" fills each NaN from the data's own structure, in `predict` too. With None, a NaN is an error.
    features : {"auto", "given", "gradients"}
        What describes a row that is an image: its pixels, or its gradient maps. With "auto", the method "auto" chooses,
        and the others take the pixels. `bases_` are in the given features either way.
    image_shape : (height, width) or None
        Each row is an image of this size. None looks for one in the numbers.
    subspace_dim : int or None
        Columns in each of `bases_`. None estimates it for each cluster. It does not affect labels.

    Attributes
    ----------
    labels_ : (N,) array; cluster 0 is the largest.
    confidence_ : (N,) array from 0 to 1, higher where a label is likelier to be right, and low for an outlier.
    agreement_ : float from 0 to 1, how far "auto"'s best candidates agree; otherwise None.
    n_clusters_ : int
    representation_matrix_ : sparse (N, N) matrix C; row i codes point i.
    affinity_matrix_ : sparse (N, N) matrix |C| + |C|ᵀ.
    bases_ : list of (n_features, d_k) arrays with orthonormal columns, one for each cluster.
    features_ : "given" or "gradients", whichever was used.
    method_ : str, the method and settings behind the labels.
    candidate_scores_ : dict, the score of each candidate that "auto" tried, of which the lowest won; otherwise empty.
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

    def fit(self, X: Any, y: Any = None) -> Self:
        """Cluster the rows of X. `y` is ignored."""
        clusterer = self._checked_clusterer()
        points = self._checked_points(X, reset=True)
        self._completion: Completion | None = None
        self._reduction: Reduction | None = None
        if sparse.issparse(points):
            self._reduction = fit_reduction(points, dimensions_for(self.n_clusters), unit_length=self.normalize)
        elif self.missing:
            self._completion = fit_completion(points)
            points = self._completion.fill(points)
        self._mapped_shape = self._shape_for_maps(points, clusterer)
        with sparing_memory(self._reduction is not None):
            result = clusterer.cluster(self._described(points), self.n_clusters)
        for problem in result.problems:
            warnings.warn(problem, stacklevel=2)

        self.labels_ = result.labels
        self.confidence_ = result.confidence
        self.agreement_ = result.agreement
        self.n_clusters_ = int(result.labels.max()) + 1
        self.representation_matrix_ = result.graph.coefficients
        self.affinity_matrix_ = result.graph.affinity
        self.features_ = "gradients" if self._mapped_shape else "given"
        self.method_ = result.graph.name
        self.candidate_scores_ = result.scores
        is_affine = self.affine or (result.choice is not None and result.choice.lift is not None)
        self.bases_ = self._bases(self._reduced(points), is_affine)
        self._placer = result.placer
        return self

    def predict(self, X: Any) -> Ints:
        """Place each row among the fitted points, as `sample` places the points that it did not cluster."""
        check_is_fitted(self)
        points = self._checked_points(X, reset=False)
        if self._completion:
            points = self._completion.fill(points)
        points = self._described(points)
        if self._placer is None:  # The model was pickled by a release that kept only each cluster's subspace.
            return nearest_subspace(unit_rows(points), self._subspaces, self._distortion)
        placements = self._placer.place(points, np.arange(len(points)))
        return np.concatenate([placement.labels for placement in placements])

    def _checked_clusterer(self) -> Clusterer:
        own = {key: getattr(self, key) for key in OWN_SETTINGS}
        method = checked_method(self.method, METHODS, self.m_max, self.tau, **own)
        for name in ("n_clusters", "sample", "subspace_dim"):
            value = getattr(self, name)
            if value is not None and not is_count(value):
                raise InputError(f"{name} must be None or a whole number of at least 1, not {value!r}.")
        if self.missing not in (None, "complete"):
            raise InputError(f"missing must be None or 'complete', not {self.missing!r}.")
        if self.features not in get_args(FeatureChoice):
            raise InputError(f"features must be 'auto', 'given' or 'gradients', not {self.features!r}.")
        seed = self.random_state
        if not isinstance(seed, Integral):
            seed = check_random_state(seed).randint(2**31)
        return Clusterer(method, int(seed), self.normalize, self.sample, for_a_user=True)

    def _checked_points(self, X: Any, reset: bool) -> Any:
        """Dense, unless X is sparse and too large for that."""
        points = validate_data(
            self, X, accept_sparse="csr", dtype=np.float64, order="C", ensure_all_finite="allow-nan", reset=reset
        )
        has_gaps = np.isnan(stored_values(points)).any()
        if has_gaps and not self.missing:
            raise InputError("X contains NaN. To fill the gaps from the data's own structure, give missing='complete'.")
        if not sparse.issparse(points):
            return points
        stays_sparse = not is_small_when_dense(points.shape) if reset else self._reduction is not None
        if stays_sparse and has_gaps:
            raise InputError("X contains NaN, and so large a sparse matrix cannot be completed.")
        return as_sparse_points(points) if stays_sparse else points.toarray()

    def _shape_for_maps(self, points: Any, clusterer: Clusterer) -> Shape | None:
        """The images' shape, if their gradient maps are to describe them."""
        shape = None
        if self.image_shape is not None:  # A wrong one is refused even where it would not be used.
            shape = fitted_shape(points, parse_shape(self.image_shape, "image_shape"), "image_shape")
        if not may_use_maps(self.features, [clusterer.method]):
            return None
        shape = shape or recognise_shape(points)
        if self.features == "gradients":
            if not shape:
                raise InputError("features='gradients' needs images, but X does not look like any. Give image_shape.")
            return shape
        if not shape:
            return None
        return shape if choose_features(points, shape, self.n_clusters, clusterer.seed) is Features.MAPS else None

    def _described(self, points: Any) -> Floats:
        return gradient_maps(points, self._mapped_shape) if self._mapped_shape else self._reduced(points)

    def _reduced(self, points: Any) -> Floats:
        return self._reduction.apply(points) if self._reduction else points

    def _bases(self, points: Floats, is_affine: bool) -> list[Floats]:
        if is_affine:
            centres = np.array([points[self.labels_ == label].mean(axis=0) for label in range(self.n_clusters_)])
            subspaces = fit_subspaces(points - centres[self.labels_], self.labels_)
        else:
            subspaces = fit_subspaces(unit_rows(points), self.labels_)
        bases = [each.axes[:, : self.subspace_dim or each.dimension()].copy() for each in subspaces]
        if self._reduction:
            return [self._reduction.restore(basis, self.n_features_in_) for basis in bases]
        return bases

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Whatever was added since a model was pickled takes its default."""
        for name, parameter in signature(type(self)).parameters.items():
            if parameter.default is not parameter.empty:
                state.setdefault(name, parameter.default)
        if "labels_" in state and "confidence_" not in state:
            state["confidence_"] = own_share(state["affinity_matrix_"], state["labels_"])
            state["agreement_"] = None
            state["_distortion"] = DISTORTION
        if "labels_" in state:
            for name in ("_placer", "_completion", "_reduction", "_mapped_shape"):
                state.setdefault(name, None)
            state.setdefault("features_", "given")
        super().__setstate__(state)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.allow_nan = self.missing is not None
        return tags
