"""What a child process runs. See children.py for the other side."""

import marshal
import os
import sys
from importlib.machinery import ExtensionFileLoader, ModuleSpec
from typing import Any


def end_with(parent: int, compiled_module: str) -> None:
    """A library may hold the GIL for hours, so a compiled thread keeps watch. The package would be slow to import."""
    loader = ExtensionFileLoader("_core", compiled_module)
    module = loader.create_module(ModuleSpec("_core", loader, origin=compiled_module))
    loader.exec_module(module)
    module.end_with_parent(parent)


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
    end_with(int(sys.argv[3]), sys.argv[2])
    serve(sys.argv[1])
