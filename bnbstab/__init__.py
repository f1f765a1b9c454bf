"""Exact maximum stable sets, with semidefinite bounds and proofs that anyone can check.

>>> import bnbstab
>>> bnbstab.alpha(bnbstab.generate.paley(61))
5
"""

import importlib
import logging
from typing import TYPE_CHECKING, Any

from bnbstab._version import __version__
from bnbstab.errors import BackendError, BnbstabError, InputError, LimitReachedError, OptionError, TooLargeError

if TYPE_CHECKING:
    from bnbstab import formats, generate, oracles, paley, relaxations
    from bnbstab.api.bounding import bound, chromatic_bound
    from bnbstab.api.comparing import compare
    from bnbstab.api.counting import count_sets
    from bnbstab.api.enumerating import SetStream, maximum_sets
    from bnbstab.api.solver import Solver
    from bnbstab.api.solving import alpha, max_clique, max_independent_set, min_vertex_cover, solve
    from bnbstab.api.tabulating import bound_table
    from bnbstab.api.verifying import verify
    from bnbstab.colouring.api import chromatic_number, color, colour
    from bnbstab.convert import as_graph
    from bnbstab.formats import read_graph, read_graphs
    from bnbstab.formats.builders import from_groups, from_points, from_scores, from_sets
    from bnbstab.graph import Graph
    from bnbstab.oracles import BoundOracle
    from bnbstab.results import (
        BoundResult,
        CheckProgress,
        ColouringProgress,
        ColouringResult,
        Comparison,
        CoverResult,
        Progress,
        Result,
        Run,
        Status,
        Verdict,
    )

__all__ = [
    "BackendError",
    "BnbstabError",
    "BoundOracle",
    "BoundResult",
    "CheckProgress",
    "ColouringProgress",
    "ColouringResult",
    "Comparison",
    "CoverResult",
    "Graph",
    "InputError",
    "LimitReachedError",
    "OptionError",
    "Progress",
    "Result",
    "Run",
    "SetStream",
    "Solver",
    "Status",
    "TooLargeError",
    "Verdict",
    "__version__",
    "alpha",
    "as_graph",
    "bound",
    "bound_table",
    "chromatic_bound",
    "chromatic_number",
    "color",
    "colour",
    "compare",
    "count_sets",
    "formats",
    "from_groups",
    "from_points",
    "from_scores",
    "from_sets",
    "generate",
    "max_clique",
    "max_independent_set",
    "maximum_sets",
    "min_vertex_cover",
    "oracles",
    "paley",
    "read_graph",
    "read_graphs",
    "relaxations",
    "solve",
    "verify",
]

# Names are imported on first use: `verify` must not load the solver, and start-up counts on easy graphs.
_SUBMODULES = ("formats", "generate", "oracles", "paley", "relaxations")
_HOMES = {
    "api.bounding": ("bound", "chromatic_bound"),
    "api.comparing": ("compare",),
    "api.counting": ("count_sets",),
    "api.enumerating": ("SetStream", "maximum_sets"),
    "api.solver": ("Solver",),
    "api.solving": ("alpha", "max_clique", "max_independent_set", "min_vertex_cover", "solve"),
    "api.tabulating": ("bound_table",),
    "api.verifying": ("verify",),
    "colouring.api": ("chromatic_number", "color", "colour"),
    "convert": ("as_graph",),
    "formats": ("read_graph", "read_graphs"),
    "formats.builders": ("from_groups", "from_points", "from_scores", "from_sets"),
    "graph": ("Graph",),
    "oracles": ("BoundOracle",),
    "results": (
        "BoundResult",
        "CheckProgress",
        "ColouringProgress",
        "ColouringResult",
        "Comparison",
        "CoverResult",
        "Progress",
        "Result",
        "Run",
        "Status",
        "Verdict",
    ),
}

logging.getLogger(__name__).addHandler(logging.NullHandler())


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:  # a type checker would take it to mean that every name exists

    def __getattr__(name: str) -> Any:
        if name in _SUBMODULES:
            return importlib.import_module(f"{__name__}.{name}")
        for module, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(importlib.import_module(f"{__name__}.{module}"), name)  # for the next call
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
