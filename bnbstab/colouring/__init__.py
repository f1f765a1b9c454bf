"""Exact colouring: a portfolio of methods, one to a file, on top of the stable set solver."""
