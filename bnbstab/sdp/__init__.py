"""Semidefinite models, and the solvers that give safe bounds on them."""
