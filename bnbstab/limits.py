"""The stated limits on input."""

from bnbstab.errors import TooLargeError

MAX_VERTICES = 50_000_000
MAX_EDGES = 200_000_000
MAX_INPUT_BYTES = 4 * 2**30  # after decompression
MAX_TOTAL_WEIGHT = 2**62 - 1  # after scaling decimals to integers; two such sums still fit an int64


def check_size(vertices: int, edges: int = 0, what: str = "the graph") -> None:
    """Refuse a graph past the limits, before anything is allocated for it."""
    if vertices > MAX_VERTICES:
        raise TooLargeError(f"{what} has {vertices:,} vertices; the limit is {MAX_VERTICES:,}")
    if edges > MAX_EDGES:
        raise TooLargeError(f"{what} has {edges:,} edges; the limit is {MAX_EDGES:,}")
