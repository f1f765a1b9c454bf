"""Atomic writing."""

import glob
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from bnbstab.errors import BackendError, OptionError

PathLike = str | os.PathLike[str]


def check_writable(path: PathLike) -> None:
    """Fail before a long run, not after it."""
    target = Path(path)
    if target.is_dir():
        raise OptionError(f"cannot write {path}: it is a folder")
    if not target.parent.is_dir():
        raise OptionError(f"cannot write {path}: there is no folder {target.parent}")
    if not os.access(target if _is_device(target) else target.parent, os.W_OK):
        raise OptionError(f"cannot write {path}: permission denied")


@contextmanager
def atomic_write(path: PathLike) -> Iterator[BinaryIO]:
    """Yield a file that replaces `path` only once it is whole and on disk."""
    try:
        if _is_device(Path(path)):
            with open(path, "wb") as device:
                yield device
        else:
            yield from _write_and_rename(Path(path).resolve())
    except OSError as error:
        raise BackendError(f"cannot write {path}: {error.strerror or error}") from error


def write_text(path: PathLike, text: str) -> None:
    """The path "-" is standard output."""
    if path == "-":
        sys.stdout.write(text)
        return
    with atomic_write(path) as file:
        file.write(text.encode(errors="backslashreplace"))


def remove_partial_files(path: PathLike) -> None:
    """Those that a process killed inside `atomic_write` left behind."""
    target = Path(path).resolve()
    for partial in target.parent.glob(f".{glob.escape(target.name)}.{'[0-9a-f]' * 8}.partial"):
        partial.unlink(missing_ok=True)


def _is_device(path: Path) -> bool:
    """Renaming over /dev/stdout or a pipe would destroy it."""
    return path.exists() and not path.is_file()


def _write_and_rename(target: Path) -> Iterator[BinaryIO]:
    partial = target.with_name(f".{target.name}.{os.urandom(4).hex()}.partial")
    try:
        with open(partial, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        os.replace(partial, target)
    finally:
        partial.unlink(missing_ok=True)
