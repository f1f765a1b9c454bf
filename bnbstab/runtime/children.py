"""Child processes, for libraries that hold the GIL and cannot be interrupted.

In a child such a library blocks no other thread, clashes with no other library, and can be killed at a limit.
"""

import atexit
import marshal
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from bnbstab import system
from bnbstab._native import native
from bnbstab.errors import BackendError

_SERVER = Path(__file__).with_name("child_server.py")
_POLL_SECONDS = 0.02
_MOST_IDLE = 2


class ChildError(BackendError):
    """It could not be started, has ended, or has met an exception."""


class Child:
    """Runs the functions of a program, which is one file that imports nothing of bnbstab."""

    def __init__(self, program: Path) -> None:
        self.is_busy = False
        try:
            self._process = subprocess.Popen(
                [_interpreter(), "-P", str(_SERVER), str(program), native.__file__, str(os.getpid())],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                **system.APART_FROM_THE_TERMINAL,
            )
            self._send([str(folder) for folder in sys.path])
        except OSError as error:
            raise ChildError(f"a child process cannot be started: {error}") from error

    def call(self, stop: native.Stop, name: str, *arguments: Any) -> Any:
        """Calls a function. If that is a class, the child keeps the object, and later names are its methods."""
        assert self._process.stdout
        stop.check()
        self.is_busy = True
        try:
            self._send((name, arguments))
            while not system.becomes_readable(self._process.stdout, _POLL_SECONDS):
                stop.check()
            result, failure = marshal.load(self._process.stdout)
        except (OSError, EOFError, ValueError, TypeError):
            stop.check()  # a scheduler may signal every process of a job
            raise ChildError("a child process has ended, perhaps for lack of memory") from None
        if failure is not None:
            raise ChildError(failure)
        self.is_busy = False
        return result

    def forget(self) -> None:
        """Frees the object that it keeps. The message has no reply."""
        with suppress(OSError):
            self._send((None, ()))

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def close(self) -> None:
        self._process.kill()
        with suppress(OSError), self._process:
            pass

    def _send(self, message: Any) -> None:
        assert self._process.stdin
        self._process.stdin.write(marshal.dumps(message))
        self._process.stdin.flush()


class Children:
    """Those of one program. Idle ones are kept, since starting one takes longer than most questions."""

    def __init__(self, program: Path) -> None:
        self._program = program
        self._idle: list[Child] = []
        system.after_fork(self._idle.clear)
        atexit.register(self.close)

    @contextmanager
    def borrowed(self) -> Iterator[Child]:
        child = self._idle_child() or Child(self._program)
        try:
            yield child
        finally:
            if child.is_busy or len(self._idle) >= _MOST_IDLE:
                child.close()
            else:
                child.forget()
                self._idle.append(child)

    def close(self) -> None:
        while self._idle:
            self._idle.pop().close()

    def _idle_child(self) -> Child | None:
        with suppress(IndexError):  # another thread may take the last
            while not (child := self._idle.pop()).is_alive():
                child.close()
            return child
        return None


def _interpreter() -> str:
    """In a frozen or an embedding application `sys.executable` is missing, or would start that application again."""
    if not getattr(sys, "frozen", False) and _SERVER.is_file():
        for path in (sys.executable, system.installed_interpreter()):
            if path and os.path.basename(path).lower().startswith("python") and os.access(path, os.X_OK):
                return path
    raise OSError("there is no Python interpreter to run it in")
