"""Questions to igraph, asked of a child process.

igraph holds the GIL and has no time limit. In a child it blocks no other thread, and can be killed at a deadline.
"""

import atexit
import logging
import marshal
import os
import selectors
import subprocess
import sys
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, Literal

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.graph import Graph

MAX_VERTICES, MAX_EDGES = 20_000, 3_000_000
_PATIENCE = 20.0  # seconds; the answers only speed things up, so no run waits longer for one
_PATIENCE_AN_EDGE = 2e-5  # further seconds; on a graph this large, an SDP stands or falls with its group
_POLL_SECONDS = 0.02
_PROGRAM = Path(__file__).with_name("igraph_server.py")


def _interpreter() -> str:
    """In a frozen or an embedding application `sys.executable` is missing, or would start that application again."""
    if not getattr(sys, "frozen", False) and _PROGRAM.is_file():
        installed = os.path.join(sys.exec_prefix, "bin", f"python{sys.version_info.major}.{sys.version_info.minor}")
        for path in (sys.executable, installed):
            if path and os.path.basename(path).lower().startswith("python") and os.access(path, os.X_OK):
                return path
    raise OSError("there is no Python interpreter to run it in")


class _Server:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [_interpreter(), "-P", str(_PROGRAM)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # Ctrl-C is for the parent
        )
        self._send([str(folder) for folder in sys.path])

    def ask(self, message: tuple[Any, ...], patience: float, stop: native.Stop) -> bytes | None:
        assert self.process.stdout
        self._send(message)
        deadline = time.monotonic() + patience
        with selectors.DefaultSelector() as selector:  # select() fails on descriptors from 1,024 up
            selector.register(self.process.stdout, selectors.EVENT_READ)
            while not selector.select(_POLL_SECONDS):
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


@cache
def _warn_once(message: str) -> None:
    logging.getLogger("bnbstab").warning(message)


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
            reply = server.ask(
                (question, graph.n, graph.edges().astype(np.intc).tobytes(), numbers, seed),
                _PATIENCE + _PATIENCE_AN_EDGE * graph.m,
                stop,
            )
        except (OSError, EOFError, ValueError) as error:
            _warn_once(f"igraph gave no {question} ({error}); going on without them")
    if server is not None:
        if reply is None:
            server.close()
        else:
            _idle.append(server)
    return np.frombuffer(reply or b"", np.intc).reshape(-1, graph.n)
