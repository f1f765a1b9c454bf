"""The families by name, for `bnbstab generate`. Usage and parsing come from each function's signature."""

import inspect
from collections.abc import Callable, Sequence

from bnbstab.errors import OptionError
from bnbstab.generate._cayley import antiweb, circulant, hamming, paley, torus, web
from bnbstab.generate._codes import code
from bnbstab.generate._colouring import mycielski, queen
from bnbstab.generate._geometric import disks, grid, kings, labels, mesh, roads
from bnbstab.generate._markets import auction, kidney, packing
from bnbstab.generate._matches import matches
from bnbstab.generate._parameters import check_choice
from bnbstab.generate._random import cubic, evil, model_rb, near_regular, random, sparse
from bnbstab.generate._subsets import johnson, kneser
from bnbstab.graph import Graph

FAMILIES: dict[str, Callable[..., Graph]] = {
    "paley": paley,
    "torus": torus,
    "hamming": hamming,
    "johnson": johnson,
    "kneser": kneser,
    "mycielski": mycielski,
    "queen": queen,
    "circulant": circulant,
    "web": web,
    "antiweb": antiweb,
    "code": code,
    "random": random,
    "near-regular": near_regular,
    "evil": evil,
    "disks": disks,
    "labels": labels,
    "mesh": mesh,
    "kings": kings,
    "grid": grid,
    "roads": roads,
    "sparse": sparse,
    "cubic": cubic,
    "packing": packing,
    "auction": auction,
    "kidney": kidney,
    "matches": matches,
    "model-rb": model_rb,
}


def describe_families() -> list[tuple[str, str]]:
    """The usage and a one-line summary of each family."""
    return [(_usage(family), (build.__doc__ or "").partition("\n")[0]) for family, build in FAMILIES.items()]


def from_words(family: str, words: Sequence[str], seed: int = 0) -> Graph:
    """Build a graph from parameters as typed on a command line. Families that are not random ignore `seed`."""
    check_choice("family", family, FAMILIES)
    build, parameters = FAMILIES[family], _typed_parameters(family)
    required = sum(p.default is p.empty and p.kind is not p.VAR_POSITIONAL for p in parameters)
    if parameters[-1].kind is inspect.Parameter.VAR_POSITIONAL:
        parameters += parameters[-1:] * len(words)
    try:
        if not required <= len(words) <= len(parameters):
            raise OptionError(f"too {'few' if len(words) < required else 'many'} parameters")
        values = [_parsed(word, parameter) for word, parameter in zip(words, parameters, strict=False)]
        return build(*values, seed=seed) if "seed" in inspect.signature(build).parameters else build(*values)
    except OptionError as error:
        raise OptionError(f"{error} (usage: {_usage(family)})") from None


def _typed_parameters(family: str) -> list[inspect.Parameter]:
    return [p for p in inspect.signature(FAMILIES[family]).parameters.values() if p.name != "seed"]


def _usage(family: str) -> str:
    words = [family]
    for parameter in _typed_parameters(family):
        name = parameter.name.upper() + "..." * (parameter.kind is parameter.VAR_POSITIONAL)
        words.append(name if parameter.default is parameter.empty else f"[{name}]")
    return " ".join(words)


def _parsed(word: str, parameter: inspect.Parameter) -> str | float:
    if parameter.annotation is str:
        return word
    convert, kind = (float, "a number") if parameter.annotation is float else (int, "a whole number")
    try:
        return convert(word)
    except ValueError:
        raise OptionError(f"{parameter.name} must be {kind}, not {word!r}") from None
