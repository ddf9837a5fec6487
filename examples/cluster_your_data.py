"""Cluster your own data. The digits stand in for it: put any array with one point a row in place of X."""

import numpy as np
from sklearn.datasets import load_digits

from ssc_cli import SparseSubspaceClustering

X = load_digits().data
known, new = X[:1500], X[1500:]

model = SparseSubspaceClustering(n_clusters=10, random_state=0).fit(known)

print("Cluster sizes:", np.bincount(model.labels_))
print(f"auto's best graphs agree on them to {model.agreement_:.2f} out of 1.")
print("The five rows whose labels are least sure:", np.argsort(model.confidence_)[:5])
print("The clusters of ten new points:", model.predict(new[:10]))
