"""Atomic writing."""

import glob
import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from bnbstab.errors import BackendError, OptionError

PathLike = str | os.PathLike[str]

_ANY_WRITER = 0o222


def check_writable(path: PathLike) -> None:
    """Fail before a long run, not after it."""
    target = Path(path)
    if target.is_dir():
        raise OptionError(f"cannot write {path}: it is a folder")
    if not target.parent.is_dir():
        raise OptionError(f"cannot write {path}: there is no folder {target.parent}")
    needed = [target] * target.exists() + [target.resolve().parent] * (not is_stream(path))
    is_marked_read_only = target.is_file() and not target.stat().st_mode & _ANY_WRITER  # which binds even root
    if _descriptor_of(path) is None and (is_marked_read_only or not all(os.access(each, os.W_OK) for each in needed)):
        raise OptionError(f"cannot write {path}: it is read-only, or permission is denied")


@contextmanager
def atomic_write(path: PathLike) -> Iterator[BinaryIO]:
    """Yield a file that replaces `path` only once it is whole and on disk."""
    try:
        if is_stream(path):
            sys.stdout.flush()
            with open(path if (number := _descriptor_of(path)) is None else os.dup(number), "wb") as stream:
                yield stream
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


def is_stream(path: PathLike) -> bool:
    """A device, a pipe, or a file that the caller has opened for us. Renaming over it would destroy it."""
    return os.path.exists(path) and (not os.path.isfile(path) or _descriptor_of(path) is not None)


def _descriptor_of(path: PathLike) -> int | None:
    """Opening /dev/stdout anew would empty the file that it leads to, even after >>."""
    named = re.fullmatch(r"/(?:dev|proc/self)/fd/(\d{1,9})", os.path.abspath(path))
    for number in [int(named[1])] if named else (1, 2):
        with suppress(OSError):
            if (status := os.stat(path)).st_ino and os.path.samestat(status, os.fstat(number)):
                return number
    return None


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
