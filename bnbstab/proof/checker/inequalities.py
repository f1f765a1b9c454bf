"""Tables of linear and of local quadratic inequalities, and the checks that every stable set satisfies them."""

from functools import lru_cache

import numpy as np

from bnbstab.proof.checker.records import LARGEST_ENTRY, Bools, Ints, Record, Rejected, array, require
from bnbstab.proof.checker.scope import CHUNK, Scope, spans
from bnbstab.proof.checker.search import BITS, SEARCH_LIMIT, exceeds

LOCAL_LIMIT = 12  # vertices in one local cut


def largest(values: Ints) -> int:
    return int(np.abs(values).max(initial=0))


def widened(values: Ints, reach: int) -> Ints:
    """`values` in a type that is exact for every result up to `reach` in size."""
    return values.astype(np.int64 if reach <= LARGEST_ENTRY else object, copy=False)


class _Rows:
    """Rows of `sizes[t]` consecutive coefficients with a right-hand side each. `owners` is the row of each entry."""

    def __init__(self, record: Record) -> None:
        self.coefficients = array(record, "coefficients")
        self.sizes = array(record, "sizes", 0, len(self.coefficients))
        require(self.sizes.sum() == len(self.coefficients), '"sizes" do not add up to the number of coefficients')
        self.rhs = array(record, "rhs", length=len(self.sizes))
        self.starts = np.cumsum(self.sizes) - self.sizes
        self.owners = np.repeat(np.arange(len(self.sizes)), self.sizes)

    def sums(self, values: Ints) -> Ints:
        """The exact sum of `values` over each row."""
        running = np.cumsum(widened(np.append(0, values), largest(values) * len(values)))
        return np.asarray(running[self.starts + self.sizes] - running[self.starts])

    def maxima(self, values: Ints) -> Ints:
        """The largest of 0 and `values` over each row."""
        maxima = np.zeros(len(self.sizes), np.int64)
        np.maximum.at(maxima, self.owners, values)
        return maxima


class Table(_Rows):
    """Linear inequalities a·x ≤ rhs on a scope of n vertices."""

    def __init__(self, record: Record, n: int) -> None:
        super().__init__(record)
        self.vertices = array(record, "vertices", 0, n - 1, len(self.coefficients))
        require((np.diff(self.owners * n + self.vertices) > 0).all(), "the vertices of an inequality must increase")

    def scope_of(self, row: int, scope: Scope) -> Scope:
        """The scope whose heaviest stable set bounds the left side of one inequality."""
        terms = slice(self.starts[row], self.starts[row] + self.sizes[row])
        return Scope(scope.graph, scope.vertices[self.vertices[terms]], np.maximum(self.coefficients[terms], 0))

    def confirm(self, scope: Scope, nested: Ints) -> None:
        """Check every inequality but the nested ones. Negative terms only lower a left side, so they are dropped."""
        _require_each(self.rhs >= 0, "fails on the empty set")
        positive = self.coefficients > 0
        vertices, weights, owners = self.vertices[positive], self.coefficients[positive], self.owners[positive]
        sizes = self.sums(positive)
        ends = np.cumsum(sizes)
        proven = self.sums(np.maximum(self.coefficients, 0)) <= self.rhs
        proven[nested] = True

        clique = ~proven & (self.maxima(self.coefficients) <= self.rhs)
        clique &= sizes * (sizes - 1) <= 2 * scope.graph.m  # spares the pairs of a hopelessly large one
        following = np.arange(1, len(vertices) + 1)
        for tails, heads in spans(following, (ends[owners] - following) * clique[owners]):
            clique[owners[tails[~scope.joined(vertices[tails], vertices[heads])]]] = False
        proven |= clique

        _require_each(proven | (sizes <= SEARCH_LIMIT), "is no clique, is too large to search and has no nested proof")
        starts = (ends - sizes)[owners]
        terms = np.column_stack([np.zeros_like(weights), weights]).astype(np.uint64)  # (neighbours as bits, weight)
        for tails, heads in spans(starts, (sizes * ~proven)[owners]):
            np.add.at(terms[:, 0], tails, BITS[heads - starts[tails]] * scope.joined(vertices[tails], vertices[heads]))
        rest = np.flatnonzero(~proven)
        proven[rest] = [
            _holds(terms[end - size : end].tobytes(), rhs)
            for end, size, rhs in zip(ends[rest].tolist(), sizes[rest].tolist(), self.rhs[rest].tolist(), strict=True)
        ]
        _require_each(proven, "fails on a stable set")


@lru_cache(maxsize=2**15)  # the key is the whole question, so an answer holds in any graph
def _holds(terms: bytes, rhs: int) -> bool:
    neighbours, weights = np.frombuffer(terms, np.uint64).reshape(-1, 2).T
    return not exceeds(neighbours[:, None] & BITS[: len(weights)] != 0, weights, rhs)


class Locals(_Rows):
    """Inequalities Σ c s_row s_column ≤ rhs, each on a few of the n vertices of a scope."""

    def __init__(self, record: Record, n: int) -> None:
        super().__init__(record)
        self.rows = array(record, "rows", 0, n - 1, len(self.coefficients))
        self.columns = array(record, "columns", 0, n - 1, len(self.coefficients))
        require((self.rows <= self.columns).all(), "a local cut has a row above its column")
        self.reach = self.sums(np.abs(self.coefficients))
        _require_each(self.reach <= LARGEST_ENTRY, "has coefficients that could overflow")

    def confirm(self, scope: Scope) -> None:
        """Evaluate each cut on every stable set of its vertices, many cuts of one order at a time."""
        ends = self.owners * len(scope) + np.stack([self.rows, self.columns])
        keys, places = np.unique(ends, return_inverse=True)
        owners, vertices = np.divmod(keys, len(scope))
        orders = np.bincount(owners, minlength=len(self.sizes))
        _require_each(orders <= LOCAL_LIMIT, f"has more than {LOCAL_LIMIT} vertices")
        firsts = np.cumsum(orders) - orders
        rows, columns = places.reshape(ends.shape) - firsts[self.owners]
        maxima = np.zeros(len(self.sizes), np.int64)
        for order in np.unique(orders).tolist():
            alike, batch = np.flatnonzero(orders == order), 4 * CHUNK >> order
            for cuts in np.split(alike, range(batch, len(alike), batch)):
                forms = np.zeros((order, order, len(cuts)), np.int64)
                for which, entries in spans(self.starts[cuts], self.sizes[cuts]):
                    np.add.at(forms, (rows[entries], columns[entries], which), self.coefficients[entries])
                members = vertices[firsts[cuts] + np.arange(order)[:, None]]
                edges = _on_subsets(scope.joined(members[:, None], members).astype(np.int8))  # at most 66
                maxima[cuts] = (_on_subsets(forms) * (edges == 0)).max(axis=0)  # the empty set is worth 0 anyway
        _require_each(maxima <= self.rhs, "fails on a stable set")


def _on_subsets(forms: Ints) -> Ints:
    """Σ_{i ≤ j} forms[i, j, t] s_i s_j for every 0-1 vector s (the rows) and every t (the columns)."""
    values = np.zeros((1, forms.shape[2]), forms.dtype)
    for j in range(len(forms)):
        gains = forms[j, j][None]
        for i in range(j):
            gains = np.concatenate([gains, gains + forms[i, j]])
        values = np.concatenate([values, values + gains])
    return values


def _require_each(holds: Bools, fault: str) -> None:
    if not holds.all():
        raise Rejected(f"inequality {holds.argmin()} {fault}")
