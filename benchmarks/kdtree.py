"""The benchmark workloads in NumPy with SciPy's k-d tree; the arguments are those of plain.cpp."""

import sys

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

Places = NDArray[np.float64]
random = np.random.default_rng(1)


def populate(side: float, density: float) -> Places:
    return random.uniform(0, side, (round(density * side**2), 2))


def fly(places: Places, side: float, sigma: float) -> Places:
    if sigma == 0:
        return random.uniform(0, side, places.shape)
    # The second remainder catches a tiny negative number that the first rounds up to the side.
    moved: Places = (places + random.normal(0, sigma, places.shape)) % side % side
    return moved


def neighbours(targets: Places, sources: Places, side: float, radius: float) -> NDArray[np.intp]:
    tree = cKDTree(sources, boxsize=side, balanced_tree=False, compact_nodes=False)
    return np.asarray(tree.query_ball_point(targets, radius, return_length=True))


def host_parasitoid(side: float, generations: int, distance: float) -> int:
    sigma = distance * np.sqrt(2 / np.pi)
    hosts, parasitoids = populate(side, 50), populate(side, 20)
    work = 0
    for _ in range(generations):
        attacks = neighbours(hosts, parasitoids, side, np.sqrt(0.025 / np.pi))
        work += int(np.bincount(attacks).sum()) + len(parasitoids)
        escaped = hosts[attacks == 0]
        broods = random.poisson(np.exp(1 - len(hosts) / (100 * side**2)), len(escaped))
        parasitoids = fly(hosts[attacks > 0], side, sigma)
        hosts = fly(np.repeat(escaped, broods, axis=0), side, sigma)
    return work


def epidemic(side: float, steps: int) -> int:
    step, radius = 0.05, 1.5
    sigma = np.sqrt(2 * step)
    healthy, ill = populate(side, 0.99), populate(side, 0.01)
    work = (len(healthy) + len(ill)) * steps
    for _ in range(steps):
        hazard = 2 * step / (np.pi * radius**2) * neighbours(healthy, ill, side, radius)
        infected = random.random(len(healthy)) < -np.expm1(-hazard)
        still_ill = ill[random.random(len(ill)) < np.exp(-step)]
        ill = fly(np.concatenate([still_ill, healthy[infected]]), side, sigma)
        healthy = fly(healthy[~infected], side, sigma)
    return work


if __name__ == "__main__":
    if sys.argv[1] == "sir":
        print(epidemic(float(sys.argv[2]), int(sys.argv[3])))
    else:
        print(host_parasitoid(float(sys.argv[2]), int(sys.argv[3]), float(sys.argv[4])))
