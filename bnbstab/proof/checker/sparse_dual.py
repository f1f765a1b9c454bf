"""The step `sparse-dual`: a sum of squares whose rows come in dense blocks on few columns."""

from collections.abc import Iterator

import numpy as np

from bnbstab.proof.checker.records import Ints, Reader, Record, array, integer, numbers, require, text
from bnbstab.proof.checker.scope import Scope

ENTRY_LIMIT, CONSTANT_LIMIT = 2**30, 2**50
LENGTH_LIMIT = 2**60  # by Cauchy and Schwarz, no part of the product of two columns is above it either


def numbers_limit(n: int) -> int:
    return min(2**20 + 2**14 * n, 2**28)


def check_sparse_dual(scope: Scope, record: Record, reader: Reader) -> int:
    p, q = integer(record, "numerator"), integer(record, "denominator", 1)
    order = array(record, "order", 0, len(scope) - 1, len(scope))
    require(len(np.unique(order)) == len(order), '"order" repeats a vertex')
    squares, room = _Squares(len(scope)), numbers_limit(len(scope))
    for _ in range(integer(record, "records")):
        blocks = reader.read()
        require(text(blocks, "step") == "blocks", "a record of blocks must come here")
        values = numbers(blocks)
        room -= len(values)
        require(room >= 0, "the blocks hold too many numbers")
        for block in _blocks(values, len(scope)):
            squares.add(*block)
    linear = zip(scope.weights[order].tolist(), squares.linear.tolist(), strict=True)
    total = sum(max(0, q * weight + p * coefficient) for weight, coefficient in linear)
    return int(total + p * (squares.constant + squares.pair_gains(scope, order))) // q


class _Squares:
    def __init__(self, n: int) -> None:
        self.constant = 0
        self.linear = np.zeros(n, object)
        self._lengths = np.zeros(n, object)
        self._meetings: list[list[tuple[Ints, Ints, int]]] = [[] for _ in range(n)]  # of each column with a block

    def add(self, columns: Ints, rows: Ints, step: int) -> None:
        entries, constants = rows[:, :-1], rows[:, -1]
        require(np.abs(entries).max() <= ENTRY_LIMIT, "an entry of a block is out of range")
        require(np.abs(constants).max() <= CONSTANT_LIMIT, "an entry of a block is out of range")
        if step:
            require(not ((constants - step) % (2 * step)).any(), "a row's constant is no odd multiple of its step")
            require(not (entries % (2 * step)).any(), "an entry is no even multiple of its step")
        lengths = np.square(entries).sum(axis=0, dtype=object)
        self._lengths[columns] += lengths
        require(self._lengths[columns].max() <= LENGTH_LIMIT, "the squares of a column sum to more than 2^60")
        self.linear[columns] += lengths + 2 * (constants.astype(object) @ entries.astype(object))
        self.constant += sum(constant**2 - step**2 for constant in constants.tolist())
        by_column = np.ascontiguousarray(entries.T)
        for place, column in enumerate(columns.tolist()):
            self._meetings[column].append((columns, by_column, place))

    def pair_gains(self, scope: Scope, order: Ints) -> int:
        """The sum of the positive coefficients of pairs that are no edges."""
        gains, sums = 0, np.zeros(len(order), np.int64)
        for column, meetings in enumerate(self._meetings):
            for columns, entries, place in meetings:
                sums[columns[:place]] += entries[:place] @ entries[place]
            for columns, _, place in meetings:
                positive = columns[:place][sums[columns[:place]] > 0]
                gains += 2 * sum(sums[positive[~scope.joined(order[column], order[positive])]].tolist())
                sums[columns[:place]] = 0
        return gains


def _blocks(values: Ints, n: int) -> Iterator[tuple[Ints, Ints, int]]:
    """The columns, the rows with the constant last, and the step of each block."""
    at = 0

    def read(count: int) -> Ints:
        nonlocal at
        at += count
        require(at <= len(values), "the payload ends inside a block")
        return values[at - count : at]

    while at < len(values):
        gaps = read(int(read(1)[0]))
        height, step = read(2).tolist()
        require(1 <= height <= len(gaps), "the number of rows of a block is out of range")
        require(step <= ENTRY_LIMIT, "the step of a block is out of range")
        require(sum(gaps.tolist()) + len(gaps) <= n, "a block has a column outside the scope")
        codes = read(height * (len(gaps) + 1) - height * (height - 1) // 2)
        rows = np.zeros((height, len(gaps) + 1), np.int64)
        rows[np.arange(height)[:, None] <= np.arange(len(gaps) + 1)] = np.where(codes % 2, -1, 1) * ((codes + 1) // 2)
        yield np.cumsum(gaps + 1) - 1, rows, step
