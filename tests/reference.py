"""Table I read literally, one point at a time, with its two misprints corrected. Shares no code with ssc_cli."""

import numpy as np


def code_point(Y, i, method, m_max, tau=0.0, step=1.0):
    """(coefficients, picks, residual after each pick) for point i."""
    coefficients, residual, picks, residuals = np.zeros(len(Y)), Y[i].copy(), [], []
    while len(picks) < m_max and np.linalg.norm(residual) > max(tau, 1e-12 * np.linalg.norm(Y[i])):
        allowed = [j for j in range(len(Y)) if j != i and (method == "mp" or j not in picks)]
        if not allowed:
            break
        j = allowed[np.argmax(np.abs(Y[allowed] @ residual))]
        picks.append(j)
        if method == "mp":
            amount = step * (residual @ Y[j]) / (Y[j] @ Y[j])
            coefficients[j] += amount
            residual = residual - amount * Y[j]
        else:
            lengths = np.linalg.norm(Y[picks], axis=1)  # Unit columns keep the pseudo-inverse accurate.
            inverse = np.linalg.pinv(Y[picks].T / lengths) / lengths[:, None]
            for _ in range(2):  # The second pass removes rounding error that could flip a close pick.
                coefficients[picks] += inverse @ (Y[i] - coefficients @ Y)
            residual = Y[i] - coefficients @ Y
        residuals.append(residual)
    return coefficients, picks, residuals


def code_all(Y, method, m_max, tau=0.0, step=1.0):
    return np.array([code_point(Y, i, method, m_max, tau, step)[0] for i in range(len(Y))])


def dense_admm(X, gamma, affine=False, outliers=False):
    """Elhamifar and Vidal's ADMM with one dense inverse, and points as columns. Row i of the result codes point i."""
    Y = X.T
    n, N = Y.shape
    P = np.hstack([Y, np.eye(n) * np.abs(Y).sum(axis=0).max() / gamma]) if outliers else Y
    own = np.eye(P.shape[1], N, dtype=bool)
    fit = gamma / np.where(own, 0, np.abs(P.T @ Y)).max(axis=0).min()
    summed = (np.arange(P.shape[1]) < N)[:, None] * float(affine)
    inverse = np.linalg.inv(fit * P.T @ P + gamma * np.eye(P.shape[1]) + gamma * summed @ summed.T)
    C, dual, fit_dual, sum_dual = np.zeros(own.shape), np.zeros(own.shape), np.zeros(Y.shape), np.zeros((1, N))
    pull = P.T @ (fit * Y)
    for _ in range(150 if outliers else 200):
        Z = inverse @ (pull + gamma * C - dual + summed * (gamma - sum_dual))
        Z[own] = 0
        shifted = Z + dual / gamma
        C = np.sign(shifted) * np.maximum(np.abs(shifted) - 1 / gamma, 0)
        dual += gamma * (Z - C)
        worst = np.abs(Z - C).max()
        if affine:
            excess = summed.T @ Z - 1
            sum_dual += gamma * excess
            worst = max(worst, np.abs(excess).max())
        if outliers:
            misfit = Y - P @ Z
            fit_dual += fit * misfit
            pull = P.T @ (fit * Y + fit_dual)
            worst = max(worst, (np.linalg.norm(misfit, axis=0) / np.linalg.norm(Y, axis=0)).max())
        if worst <= 2e-4:
            break
    return C[:N].T
