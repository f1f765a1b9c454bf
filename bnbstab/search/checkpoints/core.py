"""The core of a clique problem, kept beside its search, since another release may find another core."""

import io
import zipfile

import numpy as np

from bnbstab.files import PathLike
from bnbstab.graph import Graph
from bnbstab.presolve.clique_core import Core
from bnbstab.search.checkpoints.archive import DAMAGE, expect, fingerprint, read_arrays, write_arrays

MEMBER = "core"


def pack_core(core: Core, graph: Graph) -> bytes:
    memory = io.BytesIO()
    with zipfile.ZipFile(memory, "w") as archive:
        archive.writestr("graph", fingerprint(graph))
        write_arrays(archive, "vertices", [core.kept, core.best])
        archive.writestr("proof", core.proof)
    return memory.getvalue()


def saved_core(path: PathLike, graph: Graph) -> Core | None:
    """None if the checkpoint has no core of this graph. Resuming its search then says what is wrong with it."""
    try:
        with zipfile.ZipFile(path) as outer, zipfile.ZipFile(io.BytesIO(outer.read(MEMBER))) as archive:
            expect(archive.read("graph").decode() == fingerprint(graph))
            kept, best = read_arrays(archive, "vertices")
            expect((np.diff(kept, prepend=-1, append=graph.n) > 0).all() and np.isin(best, kept).all())
            return Core(kept, best, archive.read("proof"))
    except (*DAMAGE, OSError):
        return None
