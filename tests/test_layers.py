"""Imports point one way."""

import ast
import re
from collections import defaultdict

import networkx as nx

from support import ROOT

LAYERS = [
    "cli",
    "colouring",
    "api",
    "enumeration",
    "search",
    "presolve",
    "oracles",
    "sdp",
    "proof",
    "structure",
    "formats",
    "runtime",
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


def test_there_is_no_import_circle():
    """Imports inside functions, and those for type checkers, count too."""
    paths = {".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in (ROOT / "bnbstab").rglob("*.py")}
    imports = nx.DiGraph()
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                named = {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
                imports.add_edges_from((module, other) for other in named & paths.keys())
    assert imports.number_of_edges() > len(paths)
    assert [sorted(circle) for circle in nx.strongly_connected_components(imports) if len(circle) > 1] == []


FOLDERS = ["colouring", "heuristics", "exact", "bounds", "common"]


def test_no_compiled_folder_includes_one_above_it():
    seen = set()
    for rank, folder in enumerate(FOLDERS):
        for path in (ROOT / folder).rglob("*.*"):
            included = set(re.findall(r'^#include "(\w+)/', path.read_text(), re.MULTILINE))
            assert included.isdisjoint(FOLDERS[:rank]), path
            seen |= included
    assert seen == set(FOLDERS)


def test_files_that_are_compiled_together_share_no_private_function():
    """Two of one name would be overloads, and a call could reach the other file's without any error."""
    owners = defaultdict(set)
    for folder in FOLDERS:
        unit = folder if folder in ("exact", "bounds") else "rest"
        for path in set((ROOT / folder).rglob("*.cpp")) - set((ROOT / folder).rglob("*_kernel.cpp")):
            for private in re.findall(r"^namespace \{$(.*?)^\}  // namespace$", path.read_text(), re.M | re.S):
                for name in re.findall(r"^\w[^=(\n]* (\w+)\(", private, re.M):
                    owners[unit, name].add(path.name)
    assert len(owners) > 50
    assert {name: files for name, files in owners.items() if len(files) > 1} == {}


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_the_reference_checker_and_the_solver_share_nothing():
    """Only the modules behind `verify` know of a checker."""
    package, users = ROOT / "bnbstab", set()
    for path in package.rglob("*.py"):
        own = [name for name in imports_of(path) if name.startswith("bnbstab")]
        if path.is_relative_to(package / "proof" / "checker"):
            assert all(name.startswith("bnbstab.proof.checker") for name in own), path
        elif any(re.match(r"bnbstab\.proof\.(checker|_?compiled)", name) for name in own):
            users.add(path.relative_to(package).as_posix())
    assert users == {"api/checking.py", "api/checking_colourings.py", "api/verifying.py", "proof/compiled.py"}


def test_the_compiled_checker_and_the_solver_share_nothing():
    checker = ROOT / "checker"
    for path in checker.rglob("*.?pp"):
        for name in re.findall(r'^#include "(.*)"', path.read_text(), re.MULTILINE):
            included = (path.parent / name).resolve()
            assert included.is_file() and included.is_relative_to(checker.resolve()), path
    for folder in [*FOLDERS, "bnbstab"]:
        for path in (ROOT / folder).rglob("*.?pp"):
            assert not re.search(r"^#include .*checker/", path.read_text(), re.MULTILINE), path
