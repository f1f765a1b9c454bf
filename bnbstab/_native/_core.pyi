"""Each file of bindings has its stub beside it. The C++ headers document the functions; work is counted in about ns."""

from bnbstab._native.bitset import *  # noqa: F403
from bnbstab._native.classes import *  # noqa: F403
from bnbstab._native.clique_lp import *  # noqa: F403
from bnbstab._native.counting import *  # noqa: F403
from bnbstab._native.cuts import *  # noqa: F403
from bnbstab._native.decimals import *  # noqa: F403
from bnbstab._native.elimination import *  # noqa: F403
from bnbstab._native.enumerate import *  # noqa: F403
from bnbstab._native.groups import *  # noqa: F403
from bnbstab._native.heuristics import *  # noqa: F403
from bnbstab._native.linear import *  # noqa: F403
from bnbstab._native.low_rank import *  # noqa: F403
from bnbstab._native.module import *  # noqa: F403
from bnbstab._native.reduce import *  # noqa: F403
from bnbstab._native.sdp import *  # noqa: F403
from bnbstab._native.solve import *  # noqa: F403
from bnbstab._native.symmetry import *  # noqa: F403
