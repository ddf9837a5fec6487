"""Write random groups of 2 to 10 people from ExtendedYaleB.mat, six of each size, as labelled sets."""

import argparse
from pathlib import Path

import numpy as np
import scipy.io

GROUPS_OF_EACH_SIZE = 6

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("faces", type=Path, help="ExtendedYaleB.mat")
    parser.add_argument("out", type=Path)
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    faces = scipy.io.loadmat(options.faces)
    X = faces["EYALEB_DATA"].T
    y = faces["EYALEB_LABEL"].ravel()
    rng = np.random.default_rng(0)
    for people in range(2, 11):
        for group in range(GROUPS_OF_EACH_SIZE):
            chosen = np.isin(y, rng.choice(np.unique(y), people, replace=False))
            np.savez(options.out / f"people{people:02d}-{group}", X=X[chosen], y=y[chosen])
