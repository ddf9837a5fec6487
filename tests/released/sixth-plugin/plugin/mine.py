import numpy as np
from sklearn.metrics import adjusted_mutual_info_score


def nearest(X, q=5):
    near = np.abs(X @ X.T) * (1 - np.eye(len(X)))
    return near * (near >= np.sort(near)[:, [-q]])


def erased(points, labels, rng, share=0.2):
    return np.where(rng.random(points.shape) < share, 0, points), labels


METHODS = {"nearest": nearest}
MODELS = {"erased": erased}
METRICS = {"AMI": adjusted_mutual_info_score}
