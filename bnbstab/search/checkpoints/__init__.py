"""Saving and resuming a search. docs/long-runs.md defines the format."""
