"""Exit codes other than 0."""

REJECTED = 1
BAD_INPUT = 2
INTERRUPTED = 130
BROKEN_PIPE = 141
