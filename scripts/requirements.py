"""Print the requirements of one extra, or for "solving" those of every install, so that pip need not build for them."""

import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def requirements(extra: str) -> Iterator[str]:
    for requirement in PROJECT["dependencies"] if extra == "solving" else PROJECT["optional-dependencies"][extra]:
        if requirement.startswith("bnbstab["):
            for other in requirement.removeprefix("bnbstab[").removesuffix("]").split(","):
                yield from requirements(other)
        else:
            yield requirement


if __name__ == "__main__":
    print(*requirements(sys.argv[1]), sep="\n")
