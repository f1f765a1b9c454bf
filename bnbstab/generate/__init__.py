"""Families of graphs, each stated as a stable set problem.

>>> torus(11, 11)
Graph(n=121, m=242)
>>> from_words("kneser", ["5", "2"])
Graph(n=10, m=15)
"""

from bnbstab.generate._cayley import antiweb, circulant, hamming, paley, torus, web
from bnbstab.generate._codes import code
from bnbstab.generate._colouring import mycielski, queen
from bnbstab.generate._families import FAMILIES, describe_families, from_words
from bnbstab.generate._geometric import disks, grid, kings, labels, mesh, roads
from bnbstab.generate._markets import auction, kidney, packing
from bnbstab.generate._matches import matches
from bnbstab.generate._random import cubic, evil, model_rb, near_regular, random, sparse
from bnbstab.generate._subsets import johnson, kneser

__all__ = [
    "FAMILIES",
    "antiweb",
    "auction",
    "circulant",
    "code",
    "cubic",
    "describe_families",
    "disks",
    "evil",
    "from_words",
    "grid",
    "hamming",
    "johnson",
    "kidney",
    "kings",
    "kneser",
    "labels",
    "matches",
    "mesh",
    "model_rb",
    "mycielski",
    "near_regular",
    "packing",
    "paley",
    "queen",
    "random",
    "roads",
    "sparse",
    "torus",
    "web",
]
