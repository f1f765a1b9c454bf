"""The methods that take part in a search."""

import importlib
import pkgutil
from collections.abc import Iterable, Iterator

from bnbstab.search import methods
from bnbstab.search.method import Method


class Portfolio:
    def __init__(self, members: Iterable[Method], last_resort: Method) -> None:
        """`last_resort` can finish any node. It takes what the others give up, and trees that a checkpoint left."""
        self.last_resort = last_resort
        self._by_name = {method.name: method for method in (*members, last_resort)}

    def __iter__(self) -> Iterator[Method]:
        return iter(self._by_name.values())

    def __contains__(self, name: object) -> bool:
        return name in self._by_name

    def __getitem__(self, name: str) -> Method:
        return self._by_name[name]


def built_in_methods() -> list[Method]:
    """In the order of their files' names, which settles ties."""
    names = sorted(module.name for module in pkgutil.iter_modules(methods.__path__))
    modules = [importlib.import_module(f"{methods.__name__}.{name}") for name in names]
    return [module.METHOD for module in modules if hasattr(module, "METHOD")]
