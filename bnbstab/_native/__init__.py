"""The compiled kernels. They count their work in units of about a nanosecond."""

try:
    from bnbstab._native import _core as native
except ImportError as error:
    raise ImportError(
        "bnbstab's compiled module is missing. Python probably found the source folder instead of the installed "
        "package: run from another folder, or install with `pip install -e .`"
    ) from error

__all__ = ["native"]
