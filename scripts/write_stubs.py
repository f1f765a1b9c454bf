"""Write the type stubs of the two compiled modules. Run it after a change to the bindings, with nanobind installed."""

import importlib
import re
from pathlib import Path

from nanobind.stubgen import StubGen

MODULES = ("bnbstab._native._core", "bnbstab.proof._compiled")
HEADER = """\
# Written by scripts/write_stubs.py. The C++ headers document the functions.
# mypy: disable-error-code="overload-cannot-match, type-arg"
"""


def stub_of(name: str) -> str:
    module = importlib.import_module(name)
    generator = StubGen(module, include_docstrings=False)
    generator.put(module)
    # The bindings convert between the widths of numbers, so the stubs name none.
    text = re.sub(r"NDArray\[numpy\.(u?int|float)\d+\]", r"NDArray[numpy.generic]", generator.get())
    text = re.sub(r"Annotated\[(NDArray\S+), dict\(.*?\)\]", r"\1", text).replace("Annotated, ", "")
    text = text.replace("from typing import Annotated\n", "")
    return HEADER + re.sub(r"\n\n+(?= )", "\n", text)


if __name__ == "__main__":
    for name in MODULES:
        Path(__file__).parents[1].joinpath(*name.split(".")).with_suffix(".pyi").write_text(stub_of(name), "utf-8")
