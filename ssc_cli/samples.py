"""The paper's data, for Python users."""

from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np

from ssc_cli.core.arrays import Floats, Ints, unit_rows
from ssc_cli.core.synthetic import dimensions_needed, draw_noise, subspace_bases
from ssc_cli.errors import InputError


def make_subspaces(
    n_samples: int | Sequence[int] = 450,
    n_features: int = 100,
    *,
    n_subspaces: int = 3,
    subspace_dim: int = 20,
    affinity: float = 0.5,
    noise: float = 0.1,
    shuffle: bool = True,
    random_state: Any = None,
) -> tuple[Floats, Ints]:
    """Draw the data of Section 5.1: unit points on a union of subspaces, with bounded noise.

    Parameters
    ----------
    n_samples : int or sequence of int, default=450
        The total, divided evenly, or a size for each subspace, which then sets `n_subspaces`.
    n_features : int, default=100
        The ambient dimension n. It must be at least `n_subspaces * subspace_dim`.
    n_subspaces : int, default=3
        L.
    subspace_dim : int, default=20
        d.
    affinity : float from 0 to 1, default=0.5
        ρ, the cosine of every principal angle between two subspaces.
    noise : float, default=0.1
        ε. Each point is moved by noise that is uniform in a ball of this radius.
    shuffle : bool, default=True
        Return the points in a random order.
    random_state : int, Generator, RandomState or None
        The seed.

    Returns
    -------
    X : array of shape (N, n_features)
        The noisy points.
    y : array of shape (N,)
        Each point's subspace, from 0.

    Examples
    --------
    >>> X, y = make_subspaces(affinity=0.86, random_state=0)
    >>> X.shape
    (450, 100)
    """
    are_sizes = isinstance(n_samples, Sequence | np.ndarray)
    sizes: list[Any] = list(n_samples) if are_sizes else [n_samples]  # type: ignore[arg-type]
    counts = [*sizes, n_features, n_subspaces, subspace_dim]
    if not sizes or not all(isinstance(each, Integral) and int(each) > 0 for each in counts):
        raise InputError("n_samples, n_features, n_subspaces and subspace_dim must be whole numbers of at least 1.")
    if not (isinstance(affinity, Real) and isinstance(noise, Real) and 0 <= affinity <= 1 and 0 <= noise < np.inf):
        raise InputError("affinity must lie between 0 and 1, and noise must be finite and at least 0.")
    if not are_sizes:
        each, left_over = divmod(sizes[0], n_subspaces)
        sizes = [each + (k < left_over) for k in range(n_subspaces)]
    needed = dimensions_needed("equiangular", affinity, subspace_dim, len(sizes))
    if needed > n_features:
        raise InputError(f"{len(sizes)} subspaces of dimension {subspace_dim} need n_features of at least {needed}.")
    if isinstance(random_state, np.random.RandomState):
        random_state = random_state.randint(2**31)
    rng = np.random.default_rng(random_state)
    bases = subspace_bases(rng, "equiangular", affinity, n_features, subspace_dim, len(sizes))
    labels = np.repeat(np.arange(len(sizes)), sizes)
    labels = rng.permutation(labels) if shuffle else labels
    points = draw_noise(rng, "ball", noise, (len(labels), n_features))
    for label, basis in enumerate(bases):
        points[labels == label] += unit_rows(rng.standard_normal((sizes[label], subspace_dim))) @ basis.T
    return points, labels
