"""CaDiCaL and HiGHS run in child processes: one cannot be interrupted, and the other clashes with OR-Tools."""

from pathlib import Path

from bnbstab.runtime.children import Children

CHILDREN = Children(Path(__file__).with_name("server.py"))
