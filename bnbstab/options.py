"""Every setting, once. The keywords of the library, their checks, the flags and the help all come from this table.

It imports nothing heavy, so that `bnbstab --help` starts at once.
"""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable, Mapping, Set
from contextvars import ContextVar
from numbers import Integral, Number, Real
from typing import Any, NamedTuple, Self, TypeVar

from bnbstab.errors import OptionError

MAX_THREADS = 1024
DEFAULT_WEIGHT = "weight"
TABLE_FORMATS = ("edgelist", "csv", "matrix", "adjlist", "sif", "groups", "sets")
FORMATS = (
    *("dimacs", "dimacs-binary", "pace", "metis", "graph6", "sparse6", "mtx", *TABLE_FORMATS),
    *("lp", "mps", "wcnf", "hgr", "cats", "qubo", "graphml", "gml", "gexf", "json", "pajek", "npy", "npz", "mat"),
)
METRICS = ("euclidean", "manhattan", "cityblock", "chebyshev", "haversine")
SOLUTION_FORMATS = ("dimacs", "pace", "list", "csv")
SDP_SOLVERS = ("auto", "admm", "low-rank", "scs", "mosek")
ON_COMMAND_LINE = ContextVar("on_command_line", default=False)

Check = Callable[[Any], Any]  # returns the value as it is to be kept
Function = TypeVar("Function", bound=Callable[..., Any])


class NamedWeight(str):
    """An attribute that the user asked for, even if its name is the default."""


class Option(NamedTuple):
    default: Any
    takers: str  # the commands and functions that have it
    help: str  # for the flag and the keyword
    check: Check | None
    flag: str | None  # with its placeholder. `--no-x` turns a switch off.
    parse: Callable[[str], Any] | None  # the flag's text. `list` collects the texts of a flag that may be repeated.
    more: str  # for the keyword alone


def _option(
    default: Any,
    takers: str,
    help: str,
    check: Check | None = None,
    flag: str | None = None,
    parse: Callable[[str], Any] | None = None,
    more: str = "",
) -> Any:
    return Option(default, takers, help, check, flag, parse, more)


def check_number(name: str, value: Any, least: float, most: float = math.inf, *, whole: bool = False) -> None:
    """None, which stands for no limit or the default, always passes."""
    if value is not None:
        _number(name, least, most, whole=whole)(value)


def _number(name: str, least: float, most: float = math.inf, *, whole: bool = False) -> Check:
    kinds = (int, Integral) if whole else (float, int, Real)  # the plain types first, since they are quick to test

    def check(value: Any) -> Any:
        if isinstance(value, bool) or not isinstance(value, kinds) or not least <= value <= most:  # type: ignore[operator]
            span = f"of at least {least}" if most == math.inf else f"from {least} to {most}"
            raise OptionError(f"{name} must be a {'whole ' * whole}number {span}, not {value!r:.40}")
        return int(value) if whole else value  # type: ignore[arg-type]

    return check


def _choice(kind: str, names: tuple[str, ...]) -> Check:
    def check(name: Any) -> Any:
        if not isinstance(name, str) or name not in names:
            raise OptionError(f"there is no {kind} {name!r:.40}; choose from {', '.join(names)}")
        return name

    return check


def _weight(weight: Any) -> Any:
    if weight is None or isinstance(weight, str) or getattr(weight, "ndim", None) == 1:  # quicker than the next test
        return weight
    if not isinstance(weight, Iterable) or isinstance(weight, Set | bytes) or hasattr(weight, "ndim"):
        raise OptionError(f"weight must be a name, a mapping, a sequence or None, not {type(weight).__name__!r}")
    return weight


def _columns(columns: Any) -> tuple[str | int, ...]:
    """From "A,B" or a sequence of names, or of numbers from 1."""
    listed = columns.split(",") if isinstance(columns, str) else list(columns) if isinstance(columns, Iterable) else []
    names = tuple(int(item) if isinstance(item, Integral) else str(item).strip() for item in listed)
    if not names or "" in names or len(set(names)) != len(names):
        raise OptionError(f"columns must be different names or numbers from 1, such as 2,3; not {columns!r:.40}")
    return names


def _header(header: Any) -> bool:
    if header not in (True, False):
        raise OptionError(f"header must be True, False or None, not {header!r:.40}")
    return bool(header)


def _cutoff(cutoff: Any) -> float:
    """A Python float, which NumPy compares in the precision of the scores."""
    if not isinstance(cutoff, Number) or isinstance(cutoff, complex) or cutoff != cutoff:
        raise OptionError(f"a cutoff must be a number, not {cutoff!r:.40}")
    return float(str(cutoff) if hasattr(cutoff, "dtype") else cutoff)  # type: ignore[arg-type]


def _methods(names: Any) -> tuple[Any, ...]:
    return tuple(names) if isinstance(names, Iterable) and not isinstance(names, str) else (names,)


def _client(client: Any) -> Any:
    if not hasattr(client, "nthreads"):
        raise OptionError(f"client must be a distributed.Client, not {client!r:.40}")
    return client


def _cluster(cluster: Any) -> Any:
    if not isinstance(cluster, str) and not hasattr(cluster, "nthreads") and not hasattr(cluster, "scheduler_address"):
        raise OptionError(f"cluster must be a scheduler's address or a Dask cluster, not {cluster!r:.40}")
    return cluster


def _exact_number(text: str) -> Any:
    """Just as it was typed."""
    from argparse import ArgumentTypeError
    from decimal import Decimal, InvalidOperation

    try:
        return Decimal(text)
    except InvalidOperation:
        raise ArgumentTypeError(f"{text!r} is not a number") from None


_GRAPHS = "solve colour compare bound chromatic verify"
_READERS = f"{_GRAPHS} read_graph"
_RUNS = "solve colour compare bound chromatic"
_SEARCHES = "solve compare"
_BOUNDS = "bound chromatic"
_Path = str | os.PathLike[str] | None


class Options:
    """The keywords of one call, checked. An object holds only those that were given, so it costs next to nothing."""

    # fmt: off
    weight: Any = _option(
        DEFAULT_WEIGHT, _READERS, "the vertex attribute or the column with the weights", _weight, "--weight NAME",
        more="It may also be a mapping or Series from labels, a sequence in the order of the vertices, or None for no "
        "weights. Any finite numbers will do, and if one vertex has a weight then all need one.")
    complement: bool = _option(
        False, _GRAPHS, "work on the complement, so that sets are cliques", bool, "--complement --clique")
    format: str | None = _option(
        None, _READERS, f"the format, or what a table holds: {', '.join(FORMATS)}", _choice("format", FORMATS),
        "--format NAME")
    columns: tuple[str | int, ...] | None = _option(
        None, _READERS, "the columns with the pairs, the coordinates, or a group and its item; by name or from 1",
        _columns, "--columns A,B")
    header: bool | None = _option(None, _READERS, "whether a table's first row is a header", _header, "--header")
    sheet: str | None = _option(None, _READERS, "the sheet of a workbook that has several", str, "--sheet NAME")
    as_written: bool = _option(
        False, _READERS, "take each cell for a label, even if it looks like a slip, a sum or a missing value", bool,
        "--as-written")
    labels: str | None = _option(None, _READERS, "the attribute or the column with the labels", str, "--labels NAME")
    vertices: Any = _option(
        None, _READERS, "a second table, with every vertex and perhaps its weight", flag="--vertices FILE",
        more="A path, a frame, or just labels. It adds the vertices that have no edge.")
    radius: float | None = _option(
        None, _READERS, "the rows are points, which conflict if closer than this", _number("the radius", 0, 1e300),
        "--radius R", float)
    metric: str | None = _option(
        None, _READERS, "euclidean (the default), manhattan, chebyshev, or haversine in km",
        _choice("metric", METRICS), "--metric NAME")
    above: float | None = _option(
        None, _READERS, "the table holds scores, and pairs above this conflict", _cutoff, "--above T", float)
    below: float | None = _option(None, _READERS, "or those below this", _cutoff, "--below T", float)
    absolute: bool = _option(False, _READERS, "compare the scores without their signs", bool, "--absolute")
    score: str | int | None = _option(
        None, _READERS, "the column with the scores, in a table of pairs", flag="--score COLUMN")
    cover: bool = _option(False, "solve verify", "a minimum vertex cover instead", bool, "--cover")
    include: Any = _option(None, "solve verify", "vertices that must be in the solution", None, "--include V,V", list)
    exclude: Any = _option(None, "solve verify", "vertices that must not be in it", None, "--exclude V,V", list)
    target: Any = _option(
        None, "solve colour", "only ask whether a solution reaches this value", None, "--target W", _exact_number,
        'The status is then "target_reached", with such a one, or "target_impossible", with a bound short of it.')
    gap: float | None = _option(
        None, "solve", "stop once the relative gap is at most this, as in 0.01", _number("the gap", 0, 1e300),
        "--gap G", float, 'The gap is (upper_bound − value) / value, and the status "gap_limit".')
    start: Any = _option(
        None, "solve", "a solution to begin from", flag="--start FILE", more="As labels, or a solution file's path.")
    pool: int | None = _option(
        None, "solve", "also list up to so many good solutions", _number("the size of the pool", 1, 10**6, whole=True),
        "--pool K", int, "They are in `Result.pool`, heaviest first. With a target, only those that reach it.")
    bound: Any = _option(
        "auto", "solve", "one bound for every node; with auto, all methods compete", flag="--bound SPEC",
        more='A name such as "theta" or "esh:k=4", which `bnbstab bounds` lists, or a `BoundOracle` of your own.')
    methods: tuple[Any, ...] | None = _option(
        None, "solve colour", "let only these methods compete, named as in the statistics", _methods,
        "--method NAME", list)
    time_limit: float | None = _option(
        None, _RUNS, "stop after so many seconds, with valid bounds", _number("the time limit", 0),
        "--time-limit S", float)
    node_limit: int | None = _option(
        None, f"{_SEARCHES} colour", "stop after so many nodes", _number("the node limit", 1, 2**60, whole=True),
        "--node-limit N", int)
    memory_limit: float | None = _option(
        None, "solve colour", "keep the process under so many megabytes", _number("the memory limit", 1),
        "--memory-limit MB", float)
    tolerance: float = _option(
        1e-5, _BOUNDS, "the relative accuracy that counts as solved", _number("the tolerance", 1e-9, 1),
        "--tolerance T", float, "The bound is valid whatever it is.")
    sdp_solver: str = _option(
        "auto", _BOUNDS, "admm or low-rank, between which auto chooses, or scs or mosek",
        _choice("SDP solver", SDP_SOLVERS), "--sdp-solver NAME")
    seed: int = _option(
        0, _RUNS, "for the random choices", _number("the seed", 0, 2**63 - 1, whole=True), "--seed N", int,
        "On one thread, a run repeats exactly.")
    threads: int | None = _option(
        None, _GRAPHS, "every available core by default", _number("the number of threads", 1, MAX_THREADS, whole=True),
        "--threads N", int)
    reductions: bool = _option(True, f"{_SEARCHES} colour", "reduce the graph and split it", bool, "--no-reductions")
    symmetry: bool = _option(True, _RUNS, "make use of automorphisms", bool, "--no-symmetry")
    certify: bool = _option(False, "solve colour bound", "return a proof for `verify`, as bytes in the result", bool)
    certificate: _Path = _option(
        None, "solve colour bound", "write a proof for `verify` here", flag="--certificate FILE")
    details: bool = _option(False, _BOUNDS, "also return the matrix, its vectors, the dual and the cuts", bool)
    solution: _Path = _option(
        None, _BOUNDS, "write the matrix, its vectors, the dual and the cuts here", flag="--solution FILE.npz")
    export: _Path = _option(
        None, _BOUNDS, "write the last relaxation here, in SDPA's sparse format", flag="--export FILE.dat-s")
    checkpoint: _Path = _option(
        None, "solve", "save the search here, and resume it if the file exists", flag="--checkpoint FILE")
    checkpoint_every: float = _option(
        60.0, "solve", "seconds between checkpoints", _number("the checkpoint interval", 0),
        "--checkpoint-every S", float)
    cluster: Any = _option(
        None, _SEARCHES, "run on the workers of this Dask scheduler", _cluster, "--cluster ADDRESS",
        more="Its address, or a cluster object.")
    client: Any = _option(None, _SEARCHES, "or on those of this `distributed.Client`", _client)
    progress: Callable[..., object] | None = _option(
        None, _RUNS, "called on the calling thread as the work goes on", more="An exception in it stops the work.")
    # fmt: on

    def given(self, taker: str, keywords: Mapping[str, Any]) -> Self:
        """These options with a caller's keywords in their place."""
        changed, known = self.but(), _BY_TAKER[taker]
        for name, value in keywords.items():
            if (option := known.get(name)) is None:
                raise TypeError(f"{taker}() got an unexpected keyword argument {name!r}")
            is_unset = value is None and option.default is None
            changed.__dict__[name] = value if option.check is None or is_unset else option.check(value)
        if changed.client is not None and changed.cluster is not None:
            raise OptionError("give a client or a cluster, not both")
        return changed

    def but(self, **changes: Any) -> Self:
        """A copy, with changes that need no check."""
        changed = object.__new__(type(self))
        changed.__dict__ = self.__dict__ | changes
        return changed

    @property
    def weight_name(self) -> str | None:
        """None if the input's own weights are not wanted."""
        return self.weight if isinstance(self.weight, str) else None

    @property
    def before_vertices(self) -> Self:
        """For the input itself, if a table of vertices follows: a named weight is one of that table's columns."""
        return self if self.vertices is None or self.weight_name is None else self.but(weight=DEFAULT_WEIGHT)

    @property
    def has_points(self) -> bool:
        return self.radius is not None or self.metric is not None

    @property
    def has_scores(self) -> bool:
        return self.absolute or any(given is not None for given in (self.above, self.below, self.score))

    @property
    def wants_table(self) -> bool:
        return self.has_points or self.has_scores or self.columns is not None or self.header is not None

    @property
    def is_auto(self) -> bool:
        return isinstance(self.bound, str) and self.bound.strip() == "auto"

    @property
    def dask(self) -> Any:
        """A client, a cluster, a scheduler's address, or None."""
        return self.cluster if self.client is None else self.client


TABLE = {name: option for name, option in vars(Options).items() if isinstance(option, Option)}
for _name, _entry in TABLE.items():
    setattr(Options, _name, _entry.default)
_BY_TAKER = {
    taker: {name: option for name, option in TABLE.items() if taker in option.takers.split()}
    for taker in {taker for option in TABLE.values() for taker in option.takers.split()}
}
DEFAULTS = Options()
READING = frozenset(_BY_TAKER["read_graph"]) - {"weight"}


def flag(name: str, value: Any = ...) -> str:
    """An option for a message, as the user would write it: `--columns 2,3` in a command, `columns='2,3'` in Python."""
    if not ON_COMMAND_LINE.get():
        return f"{name}={'' if value is ... else repr(value)}"
    if (name, value) == ("weight", None):
        return "--unweighted"
    return f"--{'no-' * (value is False)}{name.replace('_', '-')}" + f" {value}" * isinstance(value, str)


def is_named(weight: str | None) -> bool:
    return weight not in (None, DEFAULT_WEIGHT) or isinstance(weight, NamedWeight)


def options_of(taker: str) -> Mapping[str, Option]:
    return _BY_TAKER[taker]


def takes(taker: str) -> Callable[[Function], Function]:
    """Shows a function's `**keywords` one by one: in its signature, and in its docstring in place of `{keywords}`."""
    import inspect
    import textwrap

    def describe(function: Function) -> Function:
        signature = inspect.signature(function)
        own = [parameter for parameter in signature.parameters.values() if parameter.kind != parameter.VAR_KEYWORD]
        others = {name: option for name, option in _BY_TAKER[taker].items() if name not in signature.parameters}
        kind = inspect.Parameter.KEYWORD_ONLY
        own += [inspect.Parameter(name, kind, default=option.default) for name, option in others.items()]
        function.__signature__ = signature.replace(parameters=own)  # type: ignore[attr-defined]
        texts = (f"{option.help[0].upper()}{option.help[1:]}. {option.more}" for option in others.values())
        wrapped = (textwrap.indent(textwrap.fill(text, 112), "    ") for text in texts)
        listing = "\n".join(f"{name}\n{text}" for name, text in zip(others, wrapped, strict=True))
        function.__doc__ = inspect.cleandoc(function.__doc__ or "").replace("{keywords}", listing)
        return function

    return describe
