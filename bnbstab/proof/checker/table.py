"""The table of steps: each name, with the first version that admits it and the function that checks it."""

from bnbstab.proof.checker import elimination, linear, moments, orbits, reductions, sparse_dual, steps, sweeps, trees
from bnbstab.proof.checker.children import Step

STEPS: dict[str, tuple[int, Step]] = {
    "total": (1, steps.check_total),
    "search": (1, steps.check_search),
    "dominated": (1, steps.check_dominated),
    "partition": (1, steps.check_partition),
    "branch": (1, steps.check_branch),
    "cover": (1, steps.check_cover),
    "dual": (1, steps.check_dual),
    "reduce": (2, reductions.check_reduce),
    "tree": (2, trees.check_tree),
    "orbit-dual": (2, orbits.check_orbit_dual),
    "dual-fix": (2, orbits.check_dual_fix),
    "eliminate": (2, elimination.check_eliminate),
    "linear": (2, linear.check_linear),
    "fix": (2, linear.check_fix),
    "sweep": (2, sweeps.check_sweep),
    "sparse-dual": (3, sparse_dual.check_sparse_dual),
    "moment-dual": (3, moments.check_moment_dual),
}
