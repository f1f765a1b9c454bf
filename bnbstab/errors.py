"""The one family of exceptions."""


class BnbstabError(Exception):
    """Base of every error that bnbstab raises on purpose."""


class InputError(BnbstabError, ValueError):
    """A graph, a file or a checkpoint is malformed, ambiguous or unreadable."""


class OptionError(BnbstabError, ValueError):
    """An option is unknown, out of range, or does not apply to this graph."""


class TooLargeError(BnbstabError):
    """The input is past a stated limit, or would not fit in memory."""


class LimitReachedError(BnbstabError):
    """A limit stopped a call that promises an exact answer."""


class BackendError(BnbstabError):
    """Something outside bnbstab failed: an optional package, another solver, a cluster or a disk."""


class ExecutorLostError(BackendError):
    """A fault that came once the search was under way, so that there is work to save."""
