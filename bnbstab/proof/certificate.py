"""Whole certificates."""

import io
from collections.abc import Iterable
from pathlib import Path

from bnbstab.arrays import Ints
from bnbstab.files import PathLike, atomic_write
from bnbstab.graph import Graph
from bnbstab.proof.steps import pack

FORMAT, VERSION = "bnbstab-certificate", 3


def write_certificate(
    path: PathLike | None,
    graph: Graph,
    stable_set: Ints,
    upper_bound: int,
    proof: Iterable[bytes],
    unit: int = 1,
    note: str = "",
) -> bytes | Path:
    """Stream the packed proof to `path` and return that; with no path, return the bytes.

    `unit` is what the integer weights of the input were divided by to give `graph.weights`. `note` tells a reader of
    the file that the proof is not about the input as it stands.
    """
    header = {
        "format": FORMAT,
        "version": VERSION,
        "n": graph.n,
        "unit": unit,
        "value": graph.weight_of(stable_set),
    }
    if graph.level_tops:
        header["levels"] = list(graph.level_tops)
    if note:
        header["note"] = note
    memory = io.BytesIO()
    with atomic_write(path) if path is not None else memory as file:
        file.write(pack([header | {"upper_bound": upper_bound, "stable_set": stable_set}]))
        file.writelines(proof)
        file.write(pack([{"step": "end"}]))
        return memory.getvalue() if path is None else Path(path)
