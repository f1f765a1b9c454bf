"""Reading graph files, and reading and writing solutions."""

from bnbstab.formats.reading import read_graph, read_graphs
from bnbstab.formats.solutions import read_solution, write_solution
from bnbstab.formats.writing import dimacs_text
from bnbstab.options import FORMATS

__all__ = ["FORMATS", "dimacs_text", "read_graph", "read_graphs", "read_solution", "write_solution"]
