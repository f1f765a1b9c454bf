"""Certificates: the writer, and a checker that imports nothing of the solver."""
