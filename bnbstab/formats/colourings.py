"""Colourings as files: a line for each vertex, with its label and its colour from 1."""

import csv
import io
import json
import sys
from collections.abc import Hashable, Iterator, Mapping
from contextlib import closing

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.errors import InputError
from bnbstab.files import PathLike, atomic_write
from bnbstab.formats.messages import quote
from bnbstab.formats.solutions import LabelNames
from bnbstab.formats.streams import read_chunks
from bnbstab.formats.tables.labels import whole_spelling
from bnbstab.formats.text import decode
from bnbstab.graph import Graph
from bnbstab.records import MISSING
from bnbstab.text import spreadsheet_text

_HEADER = ["vertex", "colour"]


def write_colouring(path: PathLike, colours: Mapping[Hashable, int]) -> None:
    """As CSV, whatever the file's name. The path "-" is standard output."""
    text = io.StringIO()
    rows = ((_cell(label), number + 1) for label, number in colours.items())
    csv.writer(text, lineterminator="\n").writerows([_HEADER, *rows])
    if path == "-":
        sys.stdout.write(text.getvalue())
        return
    with atomic_write(path) as file:
        file.write(text.getvalue().encode(errors="backslashreplace"))


def read_colouring(path: PathLike, graph: Graph) -> Ints:
    """The colour of each vertex, from such a table or from the JSON of `bnbstab colour`. It may be improper."""
    with closing(read_chunks(path)) as chunks:
        text = decode(b"".join(chunks))
    names, colours = LabelNames(graph), np.full(graph.n, -1)
    is_json = text.lstrip().startswith("{")
    guarded = {} if is_json else {_cell(label): str(label) for label in graph.labels if _cell(label) != str(label)}
    numbers: dict[str, int] = {}
    for name, colour in _pairs_in_json(text) if is_json else _pairs_in_table(text):
        if (vertex := names.vertex(guarded.get(name, name))) is None:
            raise InputError(f"{quote(name)} is not a vertex of the graph")
        if colours[vertex] >= 0:
            raise InputError(f"{quote(name)} is listed twice")
        colours[vertex] = numbers.setdefault(colour, len(numbers))
    if len(missing := np.flatnonzero(colours < 0)):
        raise InputError(f"{quote(str(graph.labels[missing[0]]))} has no colour")
    return colours


def _cell(label: Hashable) -> str:
    return spreadsheet_text(label) if isinstance(label, str) else str(label)


def _pairs_in_table(text: str) -> Iterator[tuple[str, str]]:
    first_line = text.lstrip().partition("\n")[0]
    delimiter = next((mark for mark in ",;\t" if mark in first_line), ",")
    try:
        rows = [row for row in csv.reader(io.StringIO(text, newline=""), delimiter=delimiter) if "".join(row).strip()]
    except csv.Error as error:
        raise InputError(str(error)) from None
    if rows and [cell.strip().lower() for cell in rows[0]] in (_HEADER, ["vertex", "color"]):
        del rows[0]
    for row in rows:
        cells = row[0].split() if len(row) == 1 else row
        if len(cells) != 2 or cells[1].strip().lower() in MISSING:
            raise InputError(f"{quote(','.join(row))} is not a vertex and its colour")
        yield cells[0], whole_spelling(cells[1].strip()).lstrip("0")


def _pairs_in_json(text: str) -> Iterator[tuple[str, str]]:
    try:
        classes = json.loads(text).get("classes")
    except (ValueError, RecursionError):
        classes = None
    if not isinstance(classes, list) or not all(isinstance(members, list) for members in classes):
        raise InputError('it is not JSON with a list of "classes"')
    for number, members in enumerate(classes):
        for label in members:
            yield str(tuple(label) if isinstance(label, list) else label), str(number)
