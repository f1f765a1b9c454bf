"""Colourings as files: a line for each vertex, with its label and its colour from 1."""

from collections.abc import Hashable, Iterator, Mapping

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.errors import InputError
from bnbstab.files import PathLike, write_text
from bnbstab.formats.messages import quote
from bnbstab.formats.solutions import LabelNames, json_labels, label_text
from bnbstab.formats.streams import read_bytes
from bnbstab.formats.tables.labels import whole_spelling
from bnbstab.formats.tables.sheet import Sheet
from bnbstab.formats.tables.table import is_missing
from bnbstab.formats.text import Text
from bnbstab.graph import Graph
from bnbstab.text import csv_text, spreadsheet_text

_HEADER = ["vertex", "colour"]


def write_colouring(path: PathLike, colours: Mapping[Hashable, int]) -> None:
    """As CSV, whatever the file's name."""
    write_text(path, csv_text([_HEADER, *((label, number + 1) for label, number in colours.items())]))


def read_colouring(path: PathLike, graph: Graph) -> Ints:
    """The colour of each vertex, from such a table or from the JSON of `bnbstab colour`. It may be improper."""
    text = Text(read_bytes(path)).data.decode()
    names, colours = LabelNames(graph), np.full(graph.n, -1)
    guarded = {cell: str(label) for label in graph.labels if (cell := spreadsheet_text(label)) != str(label)}
    numbers: dict[str, int] = {}
    for name, colour in _pairs(text):
        if (vertex := names.vertex(guarded.get(name, name))) is None:
            raise InputError(f"{quote(name)} is not a vertex of the graph")
        if colours[vertex] >= 0:
            raise InputError(f"{quote(name)} is listed twice")
        colours[vertex] = numbers.setdefault(colour, len(numbers))
    if len(missing := np.flatnonzero(colours < 0)):
        raise InputError(f"{quote(str(graph.labels[missing[0]]))} has no colour")
    return colours


def _pairs(text: str) -> Iterator[tuple[str, str]]:
    if text.lstrip().startswith("{"):
        for number, members in enumerate(json_labels(text, "classes")[0]):
            labels = members if isinstance(members, list) else [None]
            yield from ((label_text(label), str(number)) for label in labels)
        return
    for at, (_, cells) in enumerate(Sheet(text.encode(), as_written=True).rows()):
        if len(cells) != 2 or is_missing(cells[1]):
            raise InputError(f"{quote(','.join(cells))} is not a vertex and its colour")
        if at or [cell.lower() for cell in cells] not in (_HEADER, ["vertex", "color"]):
            yield cells[0], whole_spelling(cells[1]).lstrip("0")
