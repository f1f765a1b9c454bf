"""The walk over a proof. The steps that wait for a child lie on a list, so depth never reaches Python's stack."""

from collections.abc import Generator
from dataclasses import dataclass

from bnbstab.proof.checker.children import LastChild, Parent
from bnbstab.proof.checker.quadratic import DUAL_LIMIT
from bnbstab.proof.checker.records import LARGEST_ENTRY, Reader, require, text
from bnbstab.proof.checker.scope import Adjacency, Scope
from bnbstab.proof.checker.table import STEPS


def memory_allowance(n: int, m: int, version: int = 2) -> int:
    """The most bytes that the waiting steps may count as, for a graph of n vertices and m edges."""
    allowance = 384 * 2**20 + 1024 * n + 8 * min(n, DUAL_LIMIT) ** 2
    return allowance if version == 1 else allowance + 256 * min(m, 2**28)


def waiting_bytes(order: int, line: int, payload: int = 0) -> int:
    """What a waiting step counts as, given the vertices of its scope and the bytes of its line and payload."""
    return 4096 + 24 * order + 16 * line + payload


def graph_bytes(n: int, m: int) -> int:
    """What a transformed graph counts as while steps in it wait."""
    return 32 * (n + m)


@dataclass(slots=True)
class _Level:
    """One proof under way, which is a chain of steps that are each the last child of the one before."""

    outer_bytes: int  # of the steps that wait for this proof
    outer_graph: Adjacency  # of the innermost of those steps
    graph: Adjacency  # of the current step
    own_bytes: int = 0  # of the current step, should it wait


def proven_bound(scope: Scope, reader: Reader) -> int:
    """Read one whole proof about `scope`, and return the bound that it yields."""
    allowance = memory_allowance(reader.n, reader.m, reader.version)
    level = _Level(0, scope.graph, scope.graph)
    stack = [(_proof(scope, reader, level), level)]
    bound: int | None = None
    while True:
        proof, level = stack[-1]
        try:
            child = next(proof) if bound is None else proof.send(bound)
        except StopIteration as finished:
            stack.pop()
            bound = int(finished.value)
            if not stack:
                return bound
        else:
            held = level.outer_bytes + level.own_bytes + child.held
            require(held <= allowance, "the proof is nested too deeply to check within the memory cap")
            inner = _Level(held, level.graph, child.scope.graph)
            stack.append((_proof(child.scope, reader, inner), inner))
            bound = None


def _proof(scope: Scope, reader: Reader, level: _Level) -> Parent[int]:
    floor = offset = 0
    while isinstance(outcome := (yield from _step(scope, reader, level)), LastChild):
        scope, floor, offset = outcome.scope, max(floor, offset + outcome.floor), offset + outcome.offset
    return max(floor, offset + outcome)


def _step(scope: Scope, reader: Reader, level: _Level) -> Parent[int | LastChild]:
    record = reader.read()
    name = text(record, "step")
    require(name in STEPS, f"a step of the proof must come here, not {name[:40]!r}")
    first_version, check_step = STEPS[name]
    require(first_version <= reader.version, f"version {reader.version} has no step {name!r}")
    require(first_version == 1 or scope.total() <= LARGEST_ENTRY, f"the scope of a {name} step weighs 2^62 or more")
    level.graph = scope.graph
    level.own_bytes = waiting_bytes(len(scope), reader.size, reader.payload_size)
    if level.graph is not level.outer_graph:
        level.own_bytes += graph_bytes(level.graph.n, level.graph.m)
    outcome = check_step(scope, record, reader)
    if isinstance(outcome, Generator):
        return (yield from outcome)
    return outcome
