"""Packages that only some features need."""

import importlib
from functools import cache
from typing import Any

from bnbstab.errors import BackendError


def require(module: str, extra: str, feature: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise BackendError(
            f'{feature} needs the package {module.partition(".")[0]}; in bnbstab\'s folder run pip install ".[{extra}]"'
        ) from error


@cache
def load_native() -> Any:
    """The compiled module, for code that the Python checker imports: it needs none for integer weights."""
    from bnbstab._native import native

    return native
