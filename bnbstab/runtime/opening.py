"""Threads, or a cluster."""

from typing import Any

from bnbstab._native import native
from bnbstab.runtime.executors import Executor, ThreadExecutor


def open_executor(cluster: Any, threads: int, stop: native.Stop) -> Executor:
    if cluster is None:
        return ThreadExecutor(threads, stop)
    from bnbstab.runtime.cluster import DaskExecutor

    return DaskExecutor(cluster, stop)
