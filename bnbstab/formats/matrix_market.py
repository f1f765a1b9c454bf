"""Matrix Market, through SciPy."""

import io
import re

import scipy.io
import scipy.sparse

from bnbstab.formats.matrices import from_entries
from bnbstab.formats.messages import Notes, damage_as_input_error, fault, quote
from bnbstab.formats.text import Text
from bnbstab.formats.tokens import whole_number
from bnbstab.graph import Graph
from bnbstab.limits import check_size
from bnbstab.options import Options


def read_matrix_market(text: Text, notes: Notes, options: Options) -> Graph:
    line, banner = text.take_line(b"")
    if not (kind := re.fullmatch(rb"%+\s*matrixmarket\s+(matrix(?:\s+\S+){3})", banner.lower())):
        raise fault(line, f"expected '%%MatrixMarket matrix coordinate pattern symmetric' or the like: {quote(banner)}")
    line, size = text.take_line(b"%#")
    counts = [whole_number(word, line) for word in size.partition(b"%")[0].split()]
    if len(counts) < 2 or counts[0] != counts[1]:
        raise fault(line, f"expected the size of a square matrix: {quote(size)}")
    check_size(counts[0], counts[-1] * (len(counts) > 2), f"line {line}: the graph")
    if (counts[2] if counts[2:] else counts[0] * (counts[0] - 1) // 2) > text.data.count(b"\n", text.position):
        raise fault(line, "fewer entries follow than are promised; the file seems cut off")
    body = memoryview(text.data)[text.position :]
    if any(text.data.find(mark, text.position) >= 0 for mark in b"%#dD"):  # comments, and Fortran's exponents
        body = memoryview(re.sub(rb"[%#].*", b"", body).translate(bytes.maketrans(b"dD", b"ee")))
    is_listed = b"coordinate" in kind[1]  # SciPy would mirror such entries, only for us to drop the copies
    stated = [*kind[1].split()[:3], b"general"] if is_listed else kind[1].split()
    head = b" ".join([b"%%MatrixMarket", *stated]) + b"\n%" * (line - 2) + b"\n" + b"%d " * len(counts) % (*counts,)
    with damage_as_input_error("Matrix Market"):
        matrix = scipy.sparse.coo_array(scipy.io.mmread(io.BytesIO(b"\n".join([head, body]))))
    return from_entries(matrix, notes, range(1, counts[0] + 1), is_triangle=not kind[1].endswith(b"general"))
