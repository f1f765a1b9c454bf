"""Listing every maximum set, or every maximal set that reaches a target, in constant memory.

The solver's reductions and symmetry keep only one optimum. So it is never asked to list, only whether a subgraph
holds a set of some weight, and its answer to that is exact.
"""
