"""The graphs of Sloane's "Challenge Problems: Independent Sets in Graphs"."""

import itertools
import math

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.errors import OptionError
from bnbstab.generate._cliques import sharing_a_label
from bnbstab.generate._parameters import check_buildable, check_choice, whole
from bnbstab.graph import Graph

_KINDS = ("1dc", "2dc", "1tc", "1et", "1zc")


def code(kind: str, size: int) -> Graph:
    """Sloane's graph of the kind 1dc, 2dc, 1tc, 1et or 1zc on size = 2ᵏ binary words.

    Two words are joined when errors can turn them into the same word, so stable sets are the codes that correct
    one deletion (1dc), two deletions (2dc), one swap of neighbouring bits (1tc), the same with the two ends as
    neighbours (1et), or one 1 turned into 0 (1zc). Vertex v is the word that spells v.
    """
    check_choice("kind", kind, _KINDS)
    size = whole("size", size, 4)
    if size.bit_count() != 1:
        raise OptionError(f"size is the number of words and must be a power of two, such as 512, not {size}")
    length = size.bit_length() - 1
    errors = math.comb(length, 2) if kind == "2dc" else length
    check_buildable(size, size * errors**2 // 4)
    words, places = np.arange(size), range(length)
    if kind == "1dc":
        received = [_deleted(words, place) for place in places]
    elif kind == "2dc":
        received = [_deleted(_deleted(words, high), low) for low, high in itertools.combinations(places, 2)]
    elif kind == "1zc":
        received = [words, *(words & ~(1 << place) for place in places)]
    else:
        swaps = places if kind == "1et" else places[:-1]
        received = [words, *(_swapped(words, place, (place + 1) % length) for place in swaps)]
    return sharing_a_label(np.array(received))


def _deleted(words: Ints, place: int) -> Ints:
    return (words >> (place + 1) << place) | (words & ((1 << place) - 1))


def _swapped(words: Ints, first: int, second: int) -> Ints:
    differ = ((words >> first) ^ (words >> second)) & 1
    return words ^ (differ << first) ^ (differ << second)
