"""Imports point one way."""

import ast
import re

from support import ROOT

LAYERS = [
    "cli",
    "api",
    "enumeration",
    "search",
    "presolve",
    "oracles",
    "sdp",
    "proof",
    "structure",
    "runtime",
    "formats",
    "graph",
]


def test_no_layer_imports_one_above_it():
    seen = set()
    for rank, layer in enumerate(LAYERS):
        for path in [*(ROOT / "bnbstab" / layer).rglob("*.py"), *(ROOT / "bnbstab").glob(f"{layer}.py")]:
            for node in ast.walk(ast.parse(path.read_text())):
                if isinstance(node, ast.ImportFrom) and node.module.startswith("bnbstab."):
                    seen.add(imported := node.module.split(".")[1])
                    assert imported not in LAYERS[:rank], f"{path} imports {node.module}"
    assert seen >= set(LAYERS)


FOLDERS = ["heuristics", "exact", "bounds", "common"]


def test_no_compiled_folder_includes_one_above_it():
    seen = set()
    for rank, folder in enumerate(FOLDERS):
        for path in (ROOT / folder).rglob("*.*"):
            included = set(re.findall(r'^#include "(\w+)/', path.read_text(), re.MULTILINE))
            assert included.isdisjoint(FOLDERS[:rank]), path
            seen |= included
    assert seen == set(FOLDERS)
