"""The functions for problems that are not yet graphs. Each takes what `as_graph` does, and its keywords."""

from typing import Any

from bnbstab.convert import as_graph
from bnbstab.errors import OptionError
from bnbstab.graph import Graph


def from_groups(groups: Any, **keywords: Any) -> Graph:
    """The graph whose stable sets hold at most one item of each group. The items are its labels.

    `groups` holds collections of items: a list, the values of a mapping or Series, or the rows of an array. A sparse
    matrix, or a table of 0s and 1s, has a row for each group and a column for each item. With `columns=(GROUP, ITEM)`,
    a table has a row for each membership. `vertices` adds items that are in no group.

    >>> from_groups([["a", "b", "c"], ["c", "d"]])
    Graph(n=4, m=4)
    """
    return as_graph(groups, format="groups", **keywords)


def from_sets(sets: Any, **keywords: Any) -> Graph:
    """The graph with a vertex for each set, in which sets that share an item conflict.

    `sets` takes the forms that `from_groups` does. Sets without names count from 0.

    >>> from_sets({"ann": {1, 2}, "bob": {2, 3}, "cy": {4}}).edges().tolist()
    [[0, 1]]
    """
    return as_graph(sets, format="sets", **keywords)


def from_points(points: Any, radius: float, metric: str | None = None, **keywords: Any) -> Graph:
    """The graph in which points strictly closer than `radius` conflict.

    - `points` has a row for each point: a list, an array, or a mapping or frame, which gives the labels.
    - `metric` is "euclidean", "manhattan", "chebyshev" or "haversine". For the last, the radius is in kilometres and
      a point is its latitude and then its longitude. The first is the default, except for points known to be degrees.
    - `columns` are a table's coordinates, unless it has a geometry, or x and y, or a latitude and a longitude. A column
      named "weight" gives the weights, and `solve(weight=)` may name another.

    >>> from_points([(0, 0), (1, 0), (2, 0)], 1.5).edges().tolist()
    [[0, 1], [1, 2]]
    """
    if radius is None:
        raise OptionError("points need a radius")
    return as_graph(points, radius=radius, metric=metric, **keywords)


def from_scores(
    scores: Any, above: float | None = None, below: float | None = None, absolute: bool = False, **keywords: Any
) -> Graph:
    """The graph in which pairs conflict whose score is strictly above `above`, or strictly below `below`.

    - `scores` is a square matrix, as lists, an array or a frame, or a table of pairs: a frame, a list of triples, or a
      mapping or Series from pairs. A sparse matrix scores only the pairs that it stores.
    - `absolute` compares the scores without their signs.
    - `columns` and `score` name the two labels and the score in a table, where its header leaves that open.

    The diagonal is ignored, a missing score is no conflict, and everybody named stays a vertex. `vertices` adds others.

    >>> from_scores([("ann", "bob", 0.25), ("bob", "cy", 0.01)], above=0.1)
    Graph(n=3, m=1)
    """
    if above is None and below is None:
        raise OptionError("scores need a cutoff: pass above= or below=")
    return as_graph(scores, above=above, below=below, absolute=absolute, **keywords)
