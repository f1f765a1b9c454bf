"""The entry point: the one place where errors become messages."""

import gc
import os
import signal
import sys
import threading
from collections.abc import Sequence
from typing import NoReturn

from bnbstab.cli import parser
from bnbstab.cli.exit_codes import BAD_INPUT, BROKEN_PIPE, INTERRUPTED, error_line
from bnbstab.errors import BnbstabError
from bnbstab.options import ON_COMMAND_LINE
from bnbstab.runtime.sigterm import survive_sigterm


def run(arguments: Sequence[str] | None = None) -> int:
    outside = ON_COMMAND_LINE.set(True)
    try:
        options = parser.parse(arguments)
        from bnbstab.cli import commands  # only now, so that --help and --version need no NumPy
        from bnbstab.cli.console import Console

        with Console(options) as console:
            code: int = getattr(commands, options.command)(options, console)
        sys.stdout.flush()
    except BnbstabError as error:
        return _fail(str(error))
    except MemoryError:
        return _fail("the machine ran out of memory")
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python would fail again on its last flush
        return BROKEN_PIPE if isinstance(error, BrokenPipeError) else _fail(str(error))
    finally:
        ON_COMMAND_LINE.reset(outside)
    return code


def main() -> NoReturn:
    # Workers are our threads. A pool of BLAS threads in each would only compete, and takes time to start.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(variable, "1")
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    gc.set_threshold(50_000)  # imports make many objects and no garbage
    survive_sigterm()
    code = run()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the result is out, and the children are still to be closed
    for thread in threading.enumerate():
        if thread.name.startswith("bnbstab"):
            thread.join(0.05)
            if thread.is_alive():  # stuck in another library past a limit; its result is no longer wanted
                sys.stderr.flush()
                os._exit(code)
    gc.freeze()  # a last collection would only delay the exit
    sys.exit(code)


def _fail(message: str) -> int:
    print(error_line(message), file=sys.stderr)
    return BAD_INPUT
