"""Three methods that build on Table I, written as a plug-in. To set them beside MP and OMP:

    ssc-repro synth --plugin build_on_the_paper.py --affinity 0.86 --snr 6 --trials 10

Each one explains a point `y` by the rows of `others`. Copy `omp_with_mp_weights` to write your own: it is a pursuit,
which yields each selection and the code so far, and so appears in all of the paper's curves. The other two have a code
only after a round or at the end, so they are plain functions. A config sets their arguments, as in
`method_settings: {GOMP: {arguments: {per_round: 5, rounds: 4}}}`.
"""

from collections.abc import Callable, Iterator
from functools import wraps

import numpy as np


def gomp(y: np.ndarray, others: np.ndarray, per_round: int = 3, rounds: int = 3) -> np.ndarray:
    """Generalised OMP picks several points in each round, and only then refits.

    Wu and others apply it to this problem in "Greedier is Better" (TMLR 2023). Their rule for stopping is not used.
    """
    picked = np.zeros(len(others), bool)
    code = np.zeros(len(others))
    for _ in range(rounds):
        residual = y - code @ others
        scores = np.abs(others @ residual)
        scores[picked] = 0
        if is_rounding_error(scores, y):
            break
        best_first = np.argsort(-scores, kind="stable")
        picked[best_first[:per_round]] = True
        code = refit(y, others, picked)
    return code


def mp_refitted(y: np.ndarray, others: np.ndarray, m_max: int = 10) -> np.ndarray:
    """MP's selections with OMP's weights: run MP, forget its weights, and fit its selections by least squares."""
    picked = np.zeros(len(others), bool)
    residual = y
    for _ in range(m_max):
        scores = np.abs(others @ residual)
        if is_rounding_error(scores, y):
            break
        pick = np.argmax(scores)
        picked[pick] = True
        residual = residual - mp_weight(residual, others[pick]) * others[pick]
    return refit(y, others, picked)


def omp_with_mp_weights(y: np.ndarray, others: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """OMP's neighbours with MP's weights: run OMP, but let each neighbour keep the weight that it first had."""
    picked = np.zeros(len(others), bool)
    code = np.zeros(len(others))
    while True:
        residual = y - refit(y, others, picked) @ others
        scores = np.abs(others @ residual)
        scores[picked] = 0
        if is_rounding_error(scores, y):
            return
        pick = int(np.argmax(scores))
        picked[pick] = True
        code[pick] = mp_weight(residual, others[pick])
        yield pick, code


def mp_weight(residual: np.ndarray, pick: np.ndarray) -> float:
    """rᵀy / ‖y‖²: the multiple of one selection that explains most of the residual."""
    return (residual @ pick) / (pick @ pick)


def refit(y: np.ndarray, others: np.ndarray, picked: np.ndarray) -> np.ndarray:
    """The least-squares code of y that uses only the selected rows."""
    code = np.zeros(len(others))
    code[picked] = np.linalg.lstsq(others[picked].T, y)[0]
    return code


def is_rounding_error(scores: np.ndarray, y: np.ndarray) -> bool:
    """Once y is explained exactly, a further selection would be a false edge."""
    return scores.max() <= 1e-12 * (y @ y)


def for_every_point(code_one: Callable[..., np.ndarray]) -> Callable[..., np.ndarray]:
    """Step 1 of Table II. It turns a coder of one point into a method, from (N, n) points to (N, N) coefficients."""

    @wraps(code_one)
    def code_all(X: np.ndarray, **arguments: int) -> np.ndarray:
        C = np.zeros((len(X), len(X)))
        for i, y in enumerate(X):
            is_other = np.arange(len(X)) != i
            C[i, is_other] = code_one(y, X[is_other], **arguments)
        return C

    return code_all


METHODS = {
    "GOMP": for_every_point(gomp),
    "MP refitted": for_every_point(mp_refitted),
    "OMP with MP weights": omp_with_mp_weights,
}
