"""Questions to igraph, asked of a child process.

igraph holds the GIL and has no time limit. In a child it blocks no other thread, and can be killed at a deadline.
"""

import atexit
import logging
import marshal
import os
import select
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.graph import Graph

MAX_VERTICES, MAX_EDGES = 20_000, 3_000_000
_PATIENCE = 20.0  # seconds; the answers only speed things up, so no run waits longer for one


class _Server:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("igraph_server.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # Ctrl-C is for the parent
        )
        self._send([str(folder) for folder in sys.path])

    def ask(self, message: tuple[Any, ...], stop: native.Stop) -> bytes | None:
        assert self.process.stdout
        self._send(message)
        deadline = time.monotonic() + _PATIENCE
        while not select.select([self.process.stdout], [], [], 0.02)[0]:
            if stop.reached() or time.monotonic() > deadline:
                return None
        return bytes(marshal.load(self.process.stdout))

    def close(self) -> None:
        self.process.kill()
        with suppress(OSError), self.process:
            pass

    def _send(self, message: Any) -> None:
        assert self.process.stdin
        self.process.stdin.write(marshal.dumps(message))
        self.process.stdin.flush()


_idle: list[_Server] = []
os.register_at_fork(after_in_child=_idle.clear)


@atexit.register
def _close_idle() -> None:
    while _idle:
        _idle.pop().close()


def ask_igraph(
    question: Literal["automorphisms", "communities"], graph: Graph, numbers: list[Any], seed: int, stop: native.Stop
) -> Ints:
    """Rows of n numbers; none if the graph is too large, time runs out, or igraph fails."""
    reply = server = None
    if graph.n <= MAX_VERTICES and graph.m <= MAX_EDGES and not stop.reached():
        try:
            with suppress(IndexError):
                server = _idle.pop()
            server = server or _Server()
            reply = server.ask((question, graph.n, graph.edges().astype(np.intc).tobytes(), numbers, seed), stop)
        except (OSError, EOFError, ValueError) as error:
            logging.getLogger("bnbstab").warning("igraph gave no %s (%s); going on without them", question, error)
    if server is not None:
        if reply is None:
            server.close()
        else:
            _idle.append(server)
    return np.frombuffer(reply or b"", np.intc).reshape(-1, graph.n)
