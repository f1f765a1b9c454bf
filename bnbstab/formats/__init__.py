"""Reading graph files, and writing graphs and solutions."""

from bnbstab.formats.reading import FORMATS, read_graph, read_graphs
from bnbstab.formats.writing import (
    SOLUTION_FORMATS,
    check_solution_format,
    dimacs_text,
    solution_format_for,
    write_solution,
)

__all__ = [
    "FORMATS",
    "SOLUTION_FORMATS",
    "check_solution_format",
    "dimacs_text",
    "read_graph",
    "read_graphs",
    "solution_format_for",
    "write_solution",
]
