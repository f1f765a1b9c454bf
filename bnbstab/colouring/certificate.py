"""Writing certificates. docs/certificate-format/colouring.md defines them."""

import io
from pathlib import Path

from bnbstab.arrays import Ints
from bnbstab.colouring.state import Steps, count_of
from bnbstab.files import PathLike, atomic_write
from bnbstab.proof.steps import Record, pack

FORMAT, VERSION = "bnbstab-colouring", 2
_PIECE_BYTES = 2**24


def with_attachment(step: Record, data: bytes) -> Steps:
    pieces = [{"payload": data[first : first + _PIECE_BYTES]} for first in range(0, len(data), _PIECE_BYTES)]
    return [{**step, "pieces": len(pieces)}, *pieces]


def write_certificate(path: PathLike | None, colours: Ints, bound: int, steps: Steps) -> bytes | Path:
    """With no path, it returns the bytes."""
    header = {"format": FORMAT, "version": VERSION, "n": len(colours), "value": count_of(colours)}
    records = [header | {"lower_bound": bound, "colours": colours}, *steps, {"step": "end"}]
    memory = io.BytesIO()
    with atomic_write(path) if path is not None else memory as file:
        file.writelines(pack([dict(record)]) for record in records)
        return memory.getvalue() if path is None else Path(path)
