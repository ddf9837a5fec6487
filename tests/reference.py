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
