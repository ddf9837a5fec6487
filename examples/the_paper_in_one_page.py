"""Tables I and II of the paper, and one point of its Fig. 12, with nothing but NumPy, SciPy and scikit-learn.

Each row of Y is a point. ssc-repro selects the same neighbours, only faster.
"""

import numpy as np
from scipy.optimize import linear_sum_assignment
from sklearn.cluster import KMeans
from sklearn.metrics.cluster import contingency_matrix
from sklearn.preprocessing import normalize


def draw_data(rng, rho, epsilon, n=100, d=20, L=3, points_per_subspace=150):
    """Section 5.1: L subspaces of dimension d in R^n with affinity rho, unit points on each, and bounded noise."""
    frame = np.linalg.qr(rng.normal(size=(n, L * d)))[0]
    orthogonal_bases = np.array(np.hsplit(frame, L))
    mixing = np.linalg.cholesky((1 - rho) * np.eye(L) + rho)
    bases = np.tensordot(mixing, orthogonal_bases, 1)  # Now U_k^T U_l = rho I for every pair.

    X = np.vstack([normalize(rng.normal(size=(points_per_subspace, d))) @ U.T for U in bases])
    radii = epsilon * rng.random((len(X), 1)) ** (1 / n)  # uniform in the ball of radius epsilon
    noise = radii * normalize(rng.normal(size=X.shape))
    return X + noise, np.repeat(np.arange(L), points_per_subspace)


def mp(Y, i, m_max):
    """Table I with matching pursuit: the coefficients that express point i by the other points."""
    c = np.zeros(len(Y))
    residual = Y[i]
    for _ in range(m_max):
        correlations = np.abs(Y @ residual)
        correlations[i] = -1  # A point is not its own neighbour.
        j = np.argmax(correlations)
        c[j] += residual @ Y[j] / (Y[j] @ Y[j])  # Only the newest neighbour's coefficient changes.
        residual = Y[i] - c @ Y
    return c


def omp(Y, i, m_max):
    """Table I with orthogonal matching pursuit."""
    c = np.zeros(len(Y))
    residual = Y[i]
    neighbours = []
    for _ in range(m_max):
        correlations = np.abs(Y @ residual)
        correlations[[i, *neighbours]] = -1
        neighbours.append(np.argmax(correlations))
        c[neighbours] = np.linalg.lstsq(Y[neighbours].T, Y[i], rcond=None)[0]  # All of them are fitted again.
        residual = Y[i] - c @ Y
    return c


def cluster(Y, pursuit, L, m_max=10):
    """Table II: sparse subspace clustering."""
    C = np.array([pursuit(Y, i, m_max) for i in range(len(Y))])  # Step 1: select each point's neighbours.

    W = np.abs(C) + np.abs(C).T  # Step 2: build the similarity graph.

    degrees = W.sum(axis=1)  # Step 3: spectral clustering.
    eigenvectors = np.linalg.eigh(W / np.sqrt(np.outer(degrees, degrees)))[1]
    embedding = normalize(eigenvectors[:, -L:])
    return KMeans(L, n_init=10, random_state=0).fit_predict(embedding)


def ccr(truth, labels):
    """(48): the fraction of points in the correct cluster, under the best matching of labels."""
    counts = contingency_matrix(truth, labels)
    rows, columns = linear_sum_assignment(counts, maximize=True)
    return counts[rows, columns].sum() / len(truth)


if __name__ == "__main__":
    rho, snr_db, trials = 0.5, -1, 10
    rng = np.random.default_rng(0)
    data = [draw_data(rng, rho, epsilon=10 ** (-snr_db / 20)) for _ in range(trials)]
    print(f"Mean CCR of {trials} trials at affinity {rho} and {snr_db} dB")
    for name, pursuit in (("MP", mp), ("OMP", omp)):
        rates = [ccr(truth, cluster(Y, pursuit, L=3)) for Y, truth in data]
        print(f"{name}: {np.mean(rates):.3f}")
