"""The limits of the certificate format, within which the solver must stay. Each checker has its own copy."""

SEARCH_LIMIT = 64  # vertices that a checker searches by itself
DUAL_LIMIT = 8192  # vertices
GUARD_LIMIT = 2**60
COORDINATE_LIMIT, SET_LIMIT = 4096, 8  # the sets of a moment matrix, and the vertices of one


def sparse_dual_numbers(n: int) -> int:
    return min(2**28, (n + 64) * 2**14)


def waiting_allowance(n: int, m: int) -> int:
    """The bytes that the steps which wait for a child may count as."""
    return 384 * 2**20 + 1024 * n + 8 * min(n, DUAL_LIMIT) ** 2 + 256 * min(m, 2**28)


def waiting_bytes(order: int, line: int, payload: int = 0) -> int:
    """Of one such step, given the vertices of its scope and the bytes of its line and payload."""
    return 4096 + 24 * order + 16 * line + payload


def graph_bytes(n: int, m: int) -> int:
    """Of a transformed graph, while steps in it wait."""
    return 32 * (n + m)
