"""Print requirements, so that pip need not build the project to learn them.

The argument is an extra, "solving" for those of every install, or "oldest" for the lowest allowed version of all.
"""

import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

SETTINGS = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))
PROJECT = SETTINGS["project"]


def requirements(extra: str) -> Iterator[str]:
    for requirement in PROJECT["dependencies"] if extra == "solving" else PROJECT["optional-dependencies"][extra]:
        if requirement.startswith("bnbstab["):
            for other in requirement.removeprefix("bnbstab[").removesuffix("]").split(","):
                yield from requirements(other)
        else:
            yield requirement


def oldest() -> list[str]:
    everything = [*SETTINGS["build-system"]["requires"], *requirements("solving"), *requirements("dev")]
    return [requirement.replace(">=", "==") for requirement in everything if ">=" in requirement]


if __name__ == "__main__":
    print(*oldest() if sys.argv[1] == "oldest" else requirements(sys.argv[1]), sep="\n")
