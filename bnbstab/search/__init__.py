"""The best-first branch-and-bound."""
