"""The `tree` step: a replay of a branch-and-bound search. A set of vertices is a Python integer, one bit a vertex."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, islice

import numpy as np

from bnbstab.proof.checker.children import Child, LastChild, Parent
from bnbstab.proof.checker.covers import Cover, Numbering, Program, members_of
from bnbstab.proof.checker.records import Reader, Record, Rejected, each_number, integer, require
from bnbstab.proof.checker.scope import Scope

TREE_LIMIT = 4096  # vertices
_MAX_ORDER_AREA = 2**29
_BRANCH, _OPEN, _REST, _ORDER, _GREEDY, _ASIDE, _CLIQUE, _JOIN, _CONFLICT, _ABSORB = range(10)


def check_tree(scope: Scope, record: Record, reader: Reader) -> Parent[int | LastChild]:
    require(len(scope) <= TREE_LIMIT, f"a tree step has {len(scope)} vertices; the limit is {TREE_LIMIT}")
    bound = integer(record, "bound")
    _replay(Numbering.of(scope), Program(each_number(reader.read()), _listed(record, len(scope))), bound)
    children = ((gain, np.array(vertices, np.int16)) for gain, vertices in _listed(record, len(scope)))
    if (child := next(children, None)) is None:
        return bound
    for following in children:
        bound = max(bound, child[0] + (yield Child(scope.restricted(child[1]))))
        child = following
    return LastChild(scope.restricted(child[1]), floor=bound, offset=child[0])


def _listed(record: Record, n: int) -> Iterator[tuple[int, list[int]]]:
    """The gain and the vertices of each child."""
    values = each_number(record)
    for gain in values:
        size = next(values, n + 1)
        require(size <= n, "a child is too large, or the list ends inside it")
        vertices = [end - 1 for end in accumulate(gap + 1 for gap in islice(values, size))]
        require(len(vertices) == size, "the list ends inside a child")
        require(not vertices or vertices[-1] < n, "a child has a vertex outside the scope")
        yield gain, vertices


@dataclass(slots=True)
class _Node:
    numbering: Numbering
    free: int
    gain: int
    branches: int = 0  # not yet visited


def _replay(numbering: Numbering, program: Program, bound: int) -> None:
    stack = [_read_node(_Node(numbering, 2 ** len(numbering.weights) - 1, 0), program.read(), program, bound)]
    while stack:
        node = stack[-1]
        if not node.branches:
            stack.pop()
        elif (code := program.read()) == _REST:
            program.use_child(node.numbering, node.free, node.gain)
            stack.pop()
        else:
            v = node.branches.bit_length() - 1
            node.branches ^= 1 << v
            node.free ^= 1 << v
            free, gain = node.free & ~node.numbering.neighbours[v], node.gain + node.numbering.weights[v]
            stack.append(_read_node(_Node(node.numbering, free, gain), code, program, bound))
    program.finish()


def _read_node(node: _Node, code: int, program: Program, bound: int) -> _Node:
    """Follow the node's instructions, of which `code` is the first, and set its branches."""
    if code == _ORDER:
        order = [program.read() for _ in range(node.free.bit_count())]
        require(sorted(order) == members_of(node.free), "an order does not list each free vertex once")
        require(node.numbering.area + len(order) ** 2 <= _MAX_ORDER_AREA, "the orders are nested too deeply")
        node.numbering, node.free = node.numbering.reordered(order), 2 ** len(order) - 1
        code = program.read()
    cover = Cover(node.numbering, node.free, node.gain)
    while code not in (_BRANCH, _OPEN):
        _follow(code, cover, program)
        code = program.read()
    if code == _OPEN:
        program.use_child(node.numbering, node.free, node.gain)
    else:
        require(node.gain + cover.cost <= bound, f"a node's cover allows {node.gain + cover.cost}, above {bound}")
        node.branches = cover.unpaid
    return node


def _follow(code: int, cover: Cover, program: Program) -> None:
    if code == _GREEDY:
        for _ in range(program.read()):
            cover.add_greedy_clique()
    elif code == _ASIDE:
        cover.set_aside(program.read())
    elif code == _CLIQUE:
        cover.add_clique([program.read() for _ in range(program.read())])
    elif code == _JOIN:
        cover.join(program.read(), program.read())
    elif code == _CONFLICT:
        cover.refute(program)
    elif code >= _ABSORB:
        unpaid = members_of(cover.unpaid)
        require(code - _ABSORB < len(unpaid), "there is no such unpaid vertex to absorb")
        cover.refute(program, first=cover.add_clique([unpaid[code - _ABSORB]]))
    else:
        raise Rejected(f"the instruction {code} is out of place")
