"""The scikit-learn estimator. Pickles name this module, so it may not move."""

import warnings
from inspect import signature
from numbers import Integral
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from ssc_cli.core.arrays import Floats, Ints, as_points, unit_rows
from ssc_cli.core.clustering.graph import own_share
from ssc_cli.core.clustering.table_two import Clusterer
from ssc_cli.core.coding.arguments import OWN_SETTINGS, checked_method, is_count
from ssc_cli.core.coding.methods import METHODS
from ssc_cli.core.subspaces import DISTORTION, best_subspace, fit_subspaces
from ssc_cli.errors import InputError


class SparseSubspaceClustering(ClusterMixin, BaseEstimator):
    """Cluster points that lie near a union of linear subspaces (Table II).

    Parameters
    ----------
    n_clusters : int or None
        None estimates it, between 2 and 50.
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
    subspace_dim : int or None
        Columns in each of `bases_`. None estimates it for each cluster. It does not affect labels.

    Attributes
    ----------
    labels_ : (N,) array; cluster 0 is the largest.
    confidence_ : (N,) array from 0 to 1, higher where a label is likelier to be right.
    agreement_ : float from 0 to 1, how far "auto"'s best candidates agree; otherwise None.
    n_clusters_ : int
    representation_matrix_ : sparse (N, N) matrix C; row i codes point i.
    affinity_matrix_ : sparse (N, N) matrix |C| + |C|ᵀ.
    bases_ : list of (n_features, d_k) arrays with orthonormal columns, one for each cluster.
    method_ : str, the method and settings behind the labels.
    candidate_scores_ : dict, the score of each candidate that "auto" tried, of which the lowest won; otherwise empty.
    """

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
        self.subspace_dim = subspace_dim

    def fit(self, X: Any, y: Any = None) -> Self:
        """Cluster the rows of X. `y` is ignored."""
        own = {key: getattr(self, key) for key in OWN_SETTINGS}
        method = checked_method(self.method, METHODS, self.m_max, self.tau, **own)
        for name in ("n_clusters", "sample", "subspace_dim"):
            value = getattr(self, name)
            if value is not None and not is_count(value):
                raise InputError(f"{name} must be None or a whole number of at least 1, not {value!r}.")
        points = self._points(X, reset=True)
        seed = self.random_state
        if not isinstance(seed, Integral):
            seed = check_random_state(seed).randint(2**31)
        clusterer = Clusterer(method, int(seed), self.normalize, self.sample, spare_eigenvalues=1)
        result = clusterer.cluster(points, self.n_clusters)
        for problem in result.problems:
            warnings.warn(problem, stacklevel=2)

        self.labels_ = result.labels
        self.confidence_ = result.confidence
        self.agreement_ = result.agreement
        self.n_clusters_ = int(result.labels.max()) + 1
        self.representation_matrix_ = result.graph.coefficients
        self.affinity_matrix_ = result.graph.affinity
        self.method_ = result.graph.name
        self.candidate_scores_ = result.scores
        self._subspaces = fit_subspaces(unit_rows(points), result.labels)
        self._distortion = result.choice.distortion if result.choice else DISTORTION
        self.bases_ = [fit.axes[:, : self.subspace_dim or fit.dimension()] for fit in self._subspaces]
        return self

    def predict(self, X: Any) -> Ints:
        """The cluster whose fitted subspace codes each row most cheaply.

        This does not use the graph, so on the training data it can differ from `labels_` for a few points.
        """
        check_is_fitted(self)
        points = self._points(X, reset=False)
        return best_subspace(unit_rows(points), self._subspaces, self._distortion)

    def _points(self, X: Any, reset: bool) -> Floats:
        return as_points(validate_data(self, X, accept_sparse="csr", dtype=np.float64, reset=reset))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Whatever was added since a model was pickled takes its default."""
        for name, parameter in signature(type(self)).parameters.items():
            if parameter.default is not parameter.empty:
                state.setdefault(name, parameter.default)
        if "labels_" in state and "confidence_" not in state:
            state["confidence_"] = own_share(state["affinity_matrix_"], state["labels_"])
            state["agreement_"] = None
            state["_distortion"] = DISTORTION
        super().__setstate__(state)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags
