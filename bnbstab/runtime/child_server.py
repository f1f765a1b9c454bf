"""What a child process runs. See children.py for the other side."""

import marshal
import os
import sys
from typing import Any


def serve(program: str) -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not pass for a reply
    sys.path[:] = marshal.load(sys.stdin.buffer)
    names: dict[str, Any] = {"__name__": "program"}
    with open(program, "rb") as file:
        exec(compile(file.read(), program, "exec"), names)
    kept = None
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        name, arguments = marshal.load(sys.stdin.buffer)
        result = failure = None
        if name is None:
            kept = None
            continue
        try:
            if isinstance(names.get(name), type):
                kept = names[name](*arguments)
            else:
                result = (names.get(name) or getattr(kept, name))(*arguments)
        except Exception as error:
            failure = f"{type(error).__name__}: {error}"
        marshal.dump((result, failure), replies)
        replies.flush()


if __name__ == "__main__":
    serve(sys.argv[1])
