"""Compare our mixtures with R's mclust and scikit-learn on embeddings of the contaminated simulation.

Usage: python benchmarks/clustering.py DATA

DATA/mclust holds one CSV per embedding (coordinates, then the true block) and expected.csv, with mclust's
adjusted Rand index for each. Every method chooses among 1 to 9 clusters by BIC.
"""

from __future__ import annotations

import argparse
import csv
import time
from pathlib import Path

import numpy as np
from sklearn.metrics import adjusted_rand_score
from sklearn.mixture import GaussianMixture

from vncore.spectral.clustering import USUAL_MOST_CLUSTERS, fit_mixture
from vncore.spectral.em import COVARIANCE_TYPES

COUNTS = range(1, USUAL_MOST_CLUSTERS + 1)


def ours(points: np.ndarray, seed: int) -> np.ndarray:
    return fit_mixture(points, COUNTS, np.random.default_rng(seed)).labels


def scikit_learn(points: np.ndarray, seed: int) -> np.ndarray:
    fits = (
        GaussianMixture(count, covariance_type=kind, random_state=seed).fit(points)
        for count in COUNTS
        for kind in COVARIANCE_TYPES
    )
    return min(fits, key=lambda fit: fit.bic(points)).predict(points)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder that contains mclust/")
    parser.add_argument("--repeats", type=int, default=5, help="random seeds per embedding")
    arguments = parser.parse_args()
    folder = arguments.data / "mclust"
    with (folder / "expected.csv").open(encoding="utf-8", newline="") as file:
        cases = list(csv.DictReader(file))
    tables = [np.loadtxt(folder / case["file"], delimiter=",", skiprows=1) for case in cases]

    print(f"{'method':14}{'mean ARI':>10}{'CPU s per embedding':>22}")
    print(f"{'mclust':14}{np.mean([float(case['mclust_ari']) for case in cases]):10.3f}")
    for label, cluster in (("ours", ours), ("scikit-learn", scikit_learn)):
        began = time.process_time()
        scores = [
            adjusted_rand_score(table[:, -1], cluster(table[:, :-1], seed))
            for table in tables
            for seed in range(arguments.repeats)
        ]
        print(f"{label:14}{np.mean(scores):10.3f}{(time.process_time() - began) / len(scores):22.3f}")


if __name__ == "__main__":
    main()
