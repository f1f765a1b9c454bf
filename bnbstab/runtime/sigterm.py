"""What becomes of a SIGTERM once the work that it stopped has ended."""

_survives = False


def survive_sigterm() -> None:
    """Let it only stop the work, as Ctrl-C does. For a program that prints its result and then exits."""
    global _survives
    _survives = True


def pass_on_sigterm() -> None:
    """The program that called the library must end, or `Pool.terminate` would hang and a loop of solves run on."""
    if not _survives:
        import signal

        signal.raise_signal(signal.SIGTERM)
