"""All that differs between Linux, macOS and Windows."""

import math
import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

if sys.platform == "win32":
    import _winapi
    import msvcrt

    _FIRST_PAUSE = 1e-4  # seconds between looks at a pipe; it doubles

    # Ctrl-C is for the parent.
    APART_FROM_THE_TERMINAL: dict[str, Any] = {
        "creationflags": _winapi.CREATE_NEW_PROCESS_GROUP | _winapi.CREATE_NO_WINDOW
    }

    def installed_interpreter() -> str:
        return os.path.join(sys.exec_prefix, "Scripts" if sys.prefix != sys.base_prefix else "", "python.exe")

    def after_fork(function: Callable[[], None]) -> None:
        """Windows never forks."""

    def becomes_readable(pipe: IO[bytes], seconds: float) -> bool:
        deadline, pause = time.monotonic() + seconds, _FIRST_PAUSE
        while not _winapi.PeekNamedPipe(msvcrt.get_osfhandle(pipe.fileno()))[0]:
            if time.monotonic() > deadline:
                return False
            time.sleep(pause)
            pause *= 2
        return True

    def physical_memory() -> int:
        import psutil

        return int(psutil.virtual_memory().total)

    def address_space_limit() -> float:
        return math.inf

    def process_sizes() -> tuple[int, int]:
        """The mapped and the resident bytes."""
        return _sizes_from_psutil()

else:
    import resource

    APART_FROM_THE_TERMINAL: dict[str, Any] = {"start_new_session": True}

    def installed_interpreter() -> str:
        return os.path.join(sys.exec_prefix, "bin", f"python{sys.version_info.major}.{sys.version_info.minor}")

    def after_fork(function: Callable[[], None]) -> None:
        os.register_at_fork(after_in_child=function)

    def becomes_readable(pipe: IO[bytes], seconds: float) -> bool:
        import selectors

        with selectors.DefaultSelector() as selector:  # select() fails on descriptors from 1,024 up
            selector.register(pipe, selectors.EVENT_READ)
            return bool(selector.select(seconds))

    def physical_memory() -> int:
        return os.sysconf("SC_PHYS_PAGES") * resource.getpagesize()

    def address_space_limit() -> float:
        limit = resource.getrlimit(resource.RLIMIT_AS)[0]
        return math.inf if limit == resource.RLIM_INFINITY else limit

    def process_sizes() -> tuple[int, int]:
        """The mapped and the resident bytes; the peak of the latter for both, where the system does not tell."""
        with suppress(OSError), open("/proc/self/statm", "rb") as file:
            mapped, resident = map(int, file.read().split()[:2])
            return mapped * resource.getpagesize(), resident * resource.getpagesize()
        if sys.platform == "darwin":
            return _sizes_from_psutil()
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
        return peak, peak


def _sizes_from_psutil() -> tuple[int, int]:
    import psutil

    sizes = psutil.Process().memory_info()
    return sizes.vms, sizes.rss
