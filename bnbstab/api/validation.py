"""Checks of the files that a call is to write."""

import os
from pathlib import Path
from typing import Any

from bnbstab.errors import OptionError
from bnbstab.files import PathLike, check_writable


def check_outputs(inputs: list[Any], *outputs: PathLike | None) -> None:
    """Each can be written, and none would replace an input or another output."""
    taken = {Path(source).resolve() for source in inputs if isinstance(source, str | os.PathLike)}
    for output in outputs:
        if output is None:
            continue
        if not isinstance(output, str | os.PathLike):
            raise OptionError(f"a file to write is given by its path, not {output!r:.40}")
        check_writable(output)
        if Path(output).resolve() in taken:
            raise OptionError(f"{output} is named twice, and writing it would destroy the other file")
        taken.add(Path(output).resolve())
