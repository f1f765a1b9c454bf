"""All the best answers."""

import logging
from collections.abc import Generator, Hashable, Iterator
from dataclasses import replace
from typing import Any

from bnbstab.api.inquiry import Answer, Inquiry
from bnbstab.api.listing import heaviest_sets, sets_reaching
from bnbstab.api.solver import inquiry_into
from bnbstab.enumeration.effort import Effort, Halted
from bnbstab.errors import LimitReachedError, OptionError
from bnbstab.formats.messages import warn
from bnbstab.options import check_number
from bnbstab.results import CoverResult, Result, Status

_NOT_FOR_LISTS = ("gap", "certify", "certificate", "checkpoint", "pool")
_ANSWERED = (Status.OPTIMAL, Status.TARGET_REACHED, Status.TARGET_IMPOSSIBLE)


def maximum_sets(graph: Any, *, cover: bool = False, max_sets: int | None = None, **options: Any) -> "SetStream":
    """Iterate over every maximum independent (stable) set, each once, as a list of labels.

    Sets are found as they are asked for, and memory does not grow with their number. Ties are decided on the exact
    weights. A limit ends the iteration early, with a warning, and `complete` is then false.

    Parameters
    ----------
    graph
        As for `solve`.
    complement
        List the maximum cliques instead.
    cover
        List the minimum vertex covers instead.
    target
        List every *maximal* set that weighs at least this, or every minimal cover that weighs at most this.
    max_sets
        Stop after so many.
    **options
        The other keywords of `solve`, except `gap` and those for certificates and checkpoints. The limits are for
        the whole iteration, and `progress` and `cluster` for its first search.

    Returns
    -------
    SetStream
        An iterator, which also has `complete`, `count`, `status` and `result`.

    Examples
    --------
    >>> import networkx as nx
    >>> sets = maximum_sets(nx.path_graph(4))
    >>> sorted(sets), sets.complete
    ([[0, 2], [0, 3], [1, 3]], True)
    >>> sorted(maximum_sets(nx.path_graph(3), target=1))
    [[0, 2], [1]]
    """
    check_number("the number of sets", max_sets, 1, whole=True)
    for keyword in _NOT_FOR_LISTS:
        if options.get(keyword) is not None and options[keyword] is not False:
            raise OptionError(f"{keyword} does not apply to a list of all sets")
    return SetStream(inquiry_into(graph, options | {"cover": cover}), max_sets, options.get("memory_limit") is not None)


class SetStream(Iterator[list[Hashable]]):
    """The iterator that `maximum_sets` returns.

    `count` sets have been given so far, and `complete` says whether they are known to be all. Once the iteration has
    ended, `result` is a `Result` or a `CoverResult` with the best set seen, and its `status` says why it ended. The
    fields of `result` can also be read from the stream itself.
    """

    def __init__(self, inquiry: Inquiry, max_sets: int | None, has_memory_limit: bool) -> None:
        self.count = 0
        self.complete = False
        self.result: Result | CoverResult | None = None
        self._inquiry, self._max_sets, self._has_memory_limit = inquiry, max_sets, has_memory_limit
        self._sets = self._run()

    def __next__(self) -> list[Hashable]:
        return next(self._sets)

    def close(self) -> None:
        """End the iteration now. If it had begun, `result` then has the status `interrupted`."""
        self._sets.close()

    @property
    def status(self) -> Status | None:
        return None if self.result is None else self.result.status

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(self.result, name):
            raise AttributeError(f"a SetStream has no {name!r}{'' if self.result else ', or not before it has ended'}")
        return getattr(self.result, name)

    def _run(self) -> Generator[list[Hashable], None, None]:
        found = self._inquiry.search()
        answer = self._inquiry.answer_of(found)
        effort = self._inquiry.effort(found.nodes)
        status = answer.status
        try:
            if status in (Status.OPTIMAL, Status.TARGET_REACHED):
                status = Status.INTERRUPTED  # unless the list comes to an end of its own
                status = yield from self._list(answer, effort)
        except Halted as halt:
            status = halt.status
        finally:
            self.complete = status in _ANSWERED
            self.result = self._inquiry.result_of(replace(answer, status=status, nodes=effort.nodes), found)
        if status == Status.INTERRUPTED:
            raise KeyboardInterrupt
        if status == Status.MEMORY_LIMIT and not self._has_memory_limit:
            raise LimitReachedError(f"the memory ran out after {self.count:,} sets")
        if not self.complete:
            cause = f"the {status.replace('_', ' ')} ended the list after {self.count:,} sets"
            (logging.getLogger("bnbstab").warning if status == Status.SET_LIMIT else warn)(cause)

    def _list(self, answer: Answer, effort: Effort) -> Generator[list[Hashable], None, Status]:
        """Keeps the best set in `answer`."""
        problem, goal = self._inquiry.problem, self._inquiry.goal
        if goal is None:
            sets = heaviest_sets(problem, answer.stable_set, effort)
        else:
            sets = sets_reaching(problem, goal, answer.stable_set, effort)
        for stable_set in sets:
            if (goal is not None or not self.count) and (value := problem.weighting.total(stable_set)) >= answer.value:
                answer.stable_set, answer.value = stable_set, value
            self.count += 1
            yield problem.answer(stable_set)
            if self.count == self._max_sets:
                return Status.SET_LIMIT
            effort.check_time()
        if goal is None:
            return Status.OPTIMAL
        return Status.TARGET_REACHED if self.count else Status.TARGET_IMPOSSIBLE
