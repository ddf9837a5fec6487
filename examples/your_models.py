"""Three data models and two metrics, written as a plug-in. To see what outliers do to MP and OMP:

    ssc-repro synth --plugin your_models.py --set model=outliers --set 'model_sweep.share=[0, 0.3, 0.6]' --snr 3

Each function gets whatever it names. `points` and `labels` are the paper's noisy draw.
"""

import numpy as np
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score

Data = tuple[np.ndarray, np.ndarray]


def unit_rows(rows: np.ndarray) -> np.ndarray:
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def outliers(points: np.ndarray, labels: np.ndarray, rng: np.random.Generator, share: float = 0.2) -> Data:
    """Random directions are added until they make up this fraction. The label -1 is clustered, but not scored."""
    count = round(len(points) * share / (1 - share))
    usual_length = np.linalg.norm(points, axis=1).mean()
    strays = usual_length * unit_rows(rng.normal(size=(count, points.shape[1])))
    return np.vstack([points, strays]), np.append(labels, np.full(count, -1))


def erased(points: np.ndarray, labels: np.ndarray, rng: np.random.Generator, share: float = 0.2) -> Data:
    """This share of the entries is lost, and filled with 0."""
    return np.where(rng.random(points.shape) < share, 0, points), labels


def shared_directions(
    rng: np.random.Generator,
    labels: np.ndarray,
    ambient_dim: int,
    subspace_dim: int,
    subspaces: int,
    affinity: float,
    epsilon: float,
    shared: int = 0,
) -> Data:
    """Every two subspaces share this many directions. Their other angles are equal, and keep the affinity."""
    others = subspace_dim - shared
    if shared > subspace_dim * affinity**2 or shared + subspaces * others > ambient_dim:
        raise ValueError("that many shared directions do not fit this affinity and these sizes")
    cosine = np.sqrt((subspace_dim * affinity**2 - shared) / others)
    mixing = np.linalg.cholesky((1 - cosine) * np.eye(subspaces) + cosine)
    frame = np.linalg.qr(rng.normal(size=(ambient_dim, ambient_dim)))[0]
    blocks = frame[shared : shared + subspaces * others].reshape(subspaces, others, ambient_dim)
    bases = np.array([np.vstack([frame[:shared], own]) for own in np.tensordot(mixing, blocks, 1)])

    coordinates = unit_rows(rng.normal(size=(len(labels), subspace_dim)))
    clean = np.einsum("id,idn->in", coordinates, bases[labels])
    radii = epsilon * rng.random((len(labels), 1)) ** (1 / ambient_dim)  # uniform in the ball
    return clean + radii * unit_rows(rng.normal(size=clean.shape)), labels


def wrong_over_right(points: np.ndarray, coefficients: sparse.csr_matrix, labels_true: np.ndarray) -> float:
    """The weight that an incorrect first selection ends with, over that of a correct one."""
    scores = np.abs(points @ points.T)
    np.fill_diagonal(scores, 0)
    first = scores.argmax(axis=1)
    weights = np.abs(coefficients.toarray()[np.arange(len(points)), first])
    is_right = labels_true[first] == labels_true
    if is_right.all() or not weights[is_right].any():
        return np.nan
    return weights[~is_right].mean() / weights[is_right].mean()


MODELS = {"outliers": outliers, "erased": erased, "shared directions": shared_directions}
METRICS = {"AMI": adjusted_mutual_info_score, "wrong over right": wrong_over_right}
