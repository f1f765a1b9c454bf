"""Bounds by name: `name` or `name:option=value,option=value`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from bnbstab.errors import OptionError

Made = TypeVar("Made")
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Option:
    default: bool | int | float | str
    meaning: str = ""
    allowed: range | tuple[str, ...] | None = None

    def values(self) -> str:
        if isinstance(self.allowed, range):
            return f"{self.allowed[0]}..{self.allowed[-1]}"
        if isinstance(self.default, bool):
            return "true|false"
        return "|".join(self.allowed) if self.allowed else type(self.default).__name__.upper()

    def parse(self, text: str) -> Any:
        """Raises KeyError or ValueError."""
        value = _TRUTH[text.lower()] if isinstance(self.default, bool) else type(self.default)(text)
        if self.allowed is not None and value not in self.allowed:
            raise ValueError(text)
        return value


@dataclass(frozen=True)
class Entry(Generic[Made]):
    summary: str
    make: Callable[..., Made]
    options: Mapping[str, Option] = field(default_factory=dict)


def build(spec: str, entries: Mapping[str, Entry[Made]]) -> Made:
    name, _, rest = (part.strip() for part in spec.partition(":"))
    if name not in entries:
        raise OptionError(f"there is no bound {name!r}; choose from {', '.join(entries)}")
    options = entries[name].options
    valid = ", ".join(f"{key}={option.values()}" for key, option in options.items())
    given: dict[str, Any] = {}
    for setting in rest.split(",") if rest else []:
        key, _, text = (part.strip() for part in setting.partition("="))
        if key not in options:
            raise OptionError(f"the bound {name} has no option {key!r}; it takes {valid or 'no options'}")
        if key in given:
            raise OptionError(f"the option {key} of the bound {name} is given twice")
        try:
            given[key] = options[key].parse(text)
        except (KeyError, ValueError):
            raise OptionError(f"{key} cannot be {text!r} in the bound {name}; it takes {valid}") from None
    return entries[name].make(**{key: option.default for key, option in options.items()} | given)
