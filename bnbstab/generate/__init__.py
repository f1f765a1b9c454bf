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
from bnbstab.generate._random import evil, near_regular, random
from bnbstab.generate._subsets import johnson, kneser

__all__ = [
    "FAMILIES",
    "antiweb",
    "circulant",
    "code",
    "describe_families",
    "evil",
    "from_words",
    "hamming",
    "johnson",
    "kneser",
    "mycielski",
    "near_regular",
    "paley",
    "queen",
    "random",
    "torus",
    "web",
]
