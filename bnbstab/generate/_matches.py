"""Point-cloud registration: matches that agree with one rigid motion form a clique."""

import numpy as np

from bnbstab.generate._draws import seeded
from bnbstab.generate._parameters import check_buildable, number, probability, whole
from bnbstab.graph import Graph

_DENSITY_A_THRESHOLD = 2.3  # among wrong matches in the unit cube
_PAIRS_AT_A_TIME = 2**22


def matches(n: int, right: float = 0.1, threshold: float = 0.02, noise: float = 0.5, *, seed: int = 0) -> Graph:
    """Matches between two clouds, joined if they keep their distance; the share `right` fits one rigid motion.

    Points lie in the unit cube, and distances agree if they differ by less than `threshold`. A right match is off by
    up to `noise` thresholds, so up to 0.5 the right ones form a clique. Solve it with `--clique`.
    """
    from scipy.spatial.distance import cdist

    n, right, generator = whole("n", n, 1), probability("right", right), seeded(seed)
    threshold, noise = number("threshold", threshold, 0, 1), number("noise", noise, 0, 100)
    check_buildable(n, int(n * n / 2 * min(1, right**2 + _DENSITY_A_THRESHOLD * threshold)))
    sources, targets = generator.random_sample((2, n, 3))
    chosen = generator.permutation(n)[: round(right * n)]
    errors = generator.standard_normal((len(chosen), 3))
    lengths = noise * threshold * np.cbrt(generator.random_sample((len(chosen), 1)))
    # Only distances count, so the rigid motion may as well be none.
    targets[chosen] = sources[chosen] + lengths * errors / np.linalg.norm(errors, axis=1, keepdims=True)
    pairs, height = [], max(1, _PAIRS_AT_A_TIME // n)
    for top in range(0, n, height):
        differences = cdist(sources[top : top + height], sources[top:]) - cdist(
            targets[top : top + height], targets[top:]
        )
        pairs.append(top + np.argwhere(np.triu(np.abs(differences) < threshold, 1)).astype(np.int32))
    return Graph(n, np.concatenate(pairs))
