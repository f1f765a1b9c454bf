"""The keywords that steer a search, checked."""

from typing import Any

from bnbstab.api.validation import check_common, check_number, one_cluster
from bnbstab.files import PathLike
from bnbstab.rounding import exact_number
from bnbstab.search.settings import Gap, Options

_MAX_NODES = 2**60
_MAX_GAP = 1e300


def search_options(
    *,
    bound: Any = "auto",
    gap: float | None = None,
    node_limit: int | None = None,
    memory_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    reductions: bool = True,
    symmetry: bool = True,
    certify: bool = False,
    certificate: PathLike | None = None,
    checkpoint: PathLike | None = None,
    checkpoint_every: float = Options.checkpoint_every,
    cluster: Any = None,
    client: Any = None,
) -> Options:
    check_common(None, seed, threads)
    check_number("the gap", gap, 0, _MAX_GAP)
    check_number("the node limit", node_limit, 1, _MAX_NODES, whole=True)
    check_number("the memory limit", memory_limit, 1)
    check_number("the checkpoint interval", -1 if checkpoint_every is None else checkpoint_every, 0)
    return Options(
        bound=bound,
        gap=None if gap is None else Gap(exact_number(gap)),
        node_limit=node_limit,
        memory_limit=memory_limit,
        seed=int(seed),
        threads=threads,
        reductions=reductions,
        symmetry=symmetry,
        certify=certify or certificate is not None,
        certificate=certificate,
        checkpoint=checkpoint,
        checkpoint_every=checkpoint_every,
        cluster=one_cluster(client, cluster),
    )
