"""What the public functions return."""

import enum
import html
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass, field, fields, replace
from pathlib import Path
from typing import Any


class Status(enum.StrEnum):
    """Why a search ended. Members compare equal to their names in lower case."""

    OPTIMAL = "optimal"
    TARGET_REACHED = "target_reached"
    TARGET_IMPOSSIBLE = "target_impossible"
    GAP_LIMIT = "gap_limit"
    TIME_LIMIT = "time_limit"
    NODE_LIMIT = "node_limit"
    SET_LIMIT = "set_limit"
    MEMORY_LIMIT = "memory_limit"
    INTERRUPTED = "interrupted"

    def __repr__(self) -> str:
        return repr(self.value)


def _html_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    def line(tag: str, cells: Sequence[Any]) -> str:
        texts = (f"{cell:.7g}" if isinstance(cell, float) else str(cell) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts) + "</tr>"

    return "<table>" + (line("th", header) if header else "") + "".join(line("td", row) for row in rows) + "</table>"


class _Readable:
    """Short in a terminal and a table in a notebook, however many vertices there are."""

    def _shown(self) -> Iterator[tuple[str, str]]:
        for item in fields(self):  # type: ignore[arg-type]
            value = getattr(self, item.name)
            if item.repr and isinstance(value, list) and len(value) > 20:
                yield item.name, f"{repr(value[:20])[:-1]}, … {len(value) - 20:,} more]"
            elif item.repr and value is not None:
                yield item.name, f"{value:.3g}" if item.name == "seconds" else repr(value)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={text}' for name, text in self._shown())})"

    def _repr_html_(self) -> str:
        return _html_table((), self._shown())


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A moment of a search. `vertices` are the best set so far and weigh `value`; no set passes `upper_bound`."""

    seconds: float
    nodes: int
    open_nodes: int
    value: int | float
    upper_bound: int | float
    vertices: list[Hashable] = field(default_factory=list, repr=False)


def record_change(history: list[Progress], moment: Progress) -> None:
    """Keep the moments at which a bound changed, and the latest."""
    if len(history) > 1 and (history[-2].value, history[-2].upper_bound) == (
        history[-1].value,
        history[-1].upper_bound,
    ):
        history.pop()
    history.append(replace(moment, vertices=[]))  # a large graph's sets would fill the memory


@dataclass(frozen=True, repr=False, kw_only=True)
class Result(_Readable):
    """`vertices` weigh `value`, and no solution weighs more than `upper_bound`.

    `status` says why the search ended, and is the way to tell an optimum: a bound that no float states exactly is
    rounded up, and so differs from `value`. `nodes` counts the subproblems, and `n` and `m` are the graph's vertices
    and edges. `statistics` has, for each method, its `calls`, counted `work`, `nodes`, nodes `closed`, better `sets`
    and `seconds`. `pool` has the solutions that the keyword of that name asks for, with `vertices` the first.
    For a model from a file, `objective` is the value of its own objective, with its sign and its constant.
    """

    status: Status
    value: int | float
    upper_bound: int | float
    vertices: list[Hashable]
    nodes: int
    seconds: float
    n: int
    m: int
    objective: int | float | None = None
    certificate: bytes | Path | None = field(default=None, repr=False)
    statistics: Mapping[str, Mapping[str, int | float]] = field(default_factory=dict, repr=False)
    pool: Sequence[list[Hashable]] = field(default=(), repr=False)


@dataclass(frozen=True, repr=False, kw_only=True)
class CoverResult(_Readable):
    """`vertices` weigh `value` and touch every edge, and no such set weighs less than `lower_bound`."""

    status: Status
    value: int | float
    lower_bound: int | float
    vertices: list[Hashable]
    nodes: int
    seconds: float
    objective: int | float | None = None
    certificate: bytes | Path | None = field(default=None, repr=False)
    statistics: Mapping[str, Mapping[str, int | float]] = field(default_factory=dict, repr=False)
    pool: Sequence[list[Hashable]] = field(default=(), repr=False)


@dataclass(frozen=True)
class Cut:
    """Σ coefficients[i, j]·X[i, j] ≤ rhs over pairs i ≤ j of vertex numbers, with its multiplier in the dual."""

    family: str
    coefficients: Mapping[tuple[int, int], float]
    rhs: float
    multiplier: float


@dataclass(frozen=True, kw_only=True)
class ColouringProgress:
    """A moment of `colour`. The best colouring so far has `value` colours, and every one needs `lower_bound`."""

    seconds: float
    nodes: int
    value: int
    lower_bound: int


@dataclass(frozen=True, repr=False, kw_only=True)
class ColouringResult(_Readable):
    """`classes` are `value` stable sets that hold each vertex once, and every colouring needs `lower_bound` colours.

    `colours` gives each vertex the number of its class, from 0. `nodes` counts subproblems, conflicts of the SAT solver
    and turns of local search. In `statistics`, `closed` counts a method's better bounds and `sets` its colourings.
    """

    status: Status
    value: int
    lower_bound: int
    classes: list[list[Hashable]] = field(repr=False)
    colours: dict[Hashable, int] = field(repr=False)
    nodes: int
    seconds: float
    n: int
    m: int
    certificate: bytes | Path | None = field(default=None, repr=False)
    statistics: Mapping[str, Mapping[str, int | float]] = field(default_factory=dict, repr=False)


@dataclass(frozen=True, repr=False, kw_only=True)
class BoundResult(_Readable):
    """`value` is valid however early the computation stopped. `integer` is it rounded towards the optimum.

    `attained` is the value of a feasible point, so the optimum of the relaxation that was solved lies between it and
    `value`, and `gap` is their distance relative to `value`. Both are None where no such point is known.

    With `details=True`, `matrix` is that point's X, and `vectors` has a row for each vertex, with X as their products.
    `dual` is the semidefinite matrix that proves `value`, together with the multipliers of the `inequalities`. Its row
    0 belongs to the constant and the others to the vertices, or for `lasserre` to the sets in `basis`.
    """

    value: float
    integer: int | float
    converged: bool
    seconds: float
    cuts: Mapping[str, int]
    attained: float | None = None
    gap: float | None = None
    interrupted: bool = field(default=False, repr=False)
    certificate: bytes | Path | None = field(default=None, repr=False)
    matrix: Any = field(default=None, repr=False, compare=False)
    vectors: Any = field(default=None, repr=False, compare=False)
    dual: Any = field(default=None, repr=False, compare=False)
    inequalities: list[Cut] | None = field(default=None, repr=False, compare=False)
    basis: list[tuple[int, ...]] | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class CheckProgress:
    """A moment of `verify`. The bytes are compressed ones, and reading runs a little ahead of checking."""

    records: int | None  # checked so far; the Python checker does not tell
    bytes_read: int
    bytes_total: int | None  # unknown for a pipe


@dataclass(frozen=True, repr=False, kw_only=True)
class Verdict(_Readable):
    """If `valid`, the optimum lies between `value` and `upper_bound`; otherwise `reason` says what is wrong.

    For a cover or a colouring it lies between `lower_bound` and `value`. `optimal` says whether the two are the same
    exact number.
    """

    valid: bool
    value: int | float | None = None
    upper_bound: int | float | None = None
    lower_bound: int | float | None = None
    reason: str | None = None
    optimal: bool = field(default=False, repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.valid


@dataclass(frozen=True, repr=False, kw_only=True)
class Run(_Readable):
    """One bound on one graph."""

    graph: str
    bound: str
    root_bound: float
    nodes: int
    seconds: float
    status: Status
    value: int | float
    upper_bound: int | float
    history: Sequence[Progress] = field(default=(), repr=False)


RUN_COLUMNS = tuple(item.name for item in fields(Run) if item.repr)


@dataclass(frozen=True)
class Comparison:
    """The runs, graph by graph."""

    runs: list[Run]

    def __iter__(self) -> Iterator[Run]:
        return iter(self.runs)

    def __len__(self) -> int:
        return len(self.runs)

    def latex(self) -> str:
        """A line for each graph, with each bound's root value, nodes and seconds. It needs the package booktabs."""
        from bnbstab.tables import latex_figure, latex_table

        cells = []
        for run in self.runs:
            more = "{>}" * (run.status != Status.OPTIMAL)
            figures = [latex_figure(run.root_bound, True), f"{more}{run.nodes}", f"{more}{run.seconds:.2f}"]
            cells.append((run.graph, run.bound, figures))
        return latex_table(("root", "nodes", "seconds"), cells)

    def _repr_html_(self) -> str:
        return _html_table(RUN_COLUMNS, (astuple(run)[: len(RUN_COLUMNS)] for run in self.runs))
