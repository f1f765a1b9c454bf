from fractions import Fraction

import networkx as nx
import pytest

from bnbstab.errors import InputError, OptionError
from bnbstab.formats import dimacs_text, read_solution, write_solution
from bnbstab.formats.solutions import solution_format_for
from bnbstab.graph import Graph
from file_samples import read, save

PATH = Graph(3, [(0, 1), (1, 2)], labels=range(1, 4))


def written(folder, *arguments, name="out", **options):
    write_solution(folder / name, *arguments, **options)
    return (folder / name).read_text(encoding="utf-8")


def test_the_extension_chooses_the_format(tmp_path):
    assert [solution_format_for(name) for name in ("a.SOL", "a.vc", "a.txt", "a")] == ["dimacs", "pace", "list", "list"]
    assert written(tmp_path, PATH, [3, 1], name="a.vc") == "s vc 3 1\n2\n"
    assert written(tmp_path, PATH, [3, 1], "list", name="a.vc") == "1\n3\n"


def test_dimacs_solutions(tmp_path):
    assert written(tmp_path, PATH, [1, 3], "dimacs", clique=True) == "c a clique\ns cqu 2\nv 1\nv 3\n"
    weighted = Graph(2, weights=[0.05, 2], labels=[10, 20])
    assert written(tmp_path, weighted, [10, 20], "dimacs").endswith("\ns clq 2.05\nv 10\nv 20\n")


def test_the_cover_has_the_looped_vertices(tmp_path):
    assert written(tmp_path, read(tmp_path, "p td 3 2\n1 1\n2 3\n"), [2], "pace") == "s vc 3 2\n1\n3\n"


def test_a_cover_holds_the_loops_of_any_format(tmp_path):
    assert written(tmp_path, read(tmp_path, "p edge 3 3\ne 1 1\ne 1 2\ne 2 3\n"), [1, 3], "pace") == "s vc 3 2\n1\n2\n"


@pytest.mark.parametrize("format", ["dimacs", "pace"])
def test_labels_outside_the_formats_range(tmp_path, caplog, format):
    written(tmp_path, nx.path_graph([3, 1, 2]), [3, 2], format)
    assert not caplog.messages
    written(tmp_path, nx.path_graph(3), [0, 2], format)
    assert "numbers vertices from 1 to 3" in caplog.text


def test_standard_output(capsys):
    write_solution("-", nx.path_graph("abc"), ["a", "c"])
    assert capsys.readouterr().out == "a\nc\n"


@pytest.mark.parametrize("format", ["dimacs", "pace", "list"])
@pytest.mark.parametrize("cover", [False, True])
def test_solutions_read_back(tmp_path, format, cover):
    vertices, others = ([2], [1, 3]) if cover else ([1, 3], [2])
    written(tmp_path, PATH, vertices, format, cover=cover)
    assert read_solution(tmp_path / "out", PATH, cover=cover) == vertices
    assert read_solution(tmp_path / "out", PATH, cover=not cover) == (vertices if format == "list" else others)


@pytest.mark.parametrize("content", ["c\n# b\n", "\ufeffc\r\n\r\n# b", "% best\nc, # b", '{"vertices": ["c", "# b"]}'])
def test_labels_that_look_like_comments(tmp_path, content):
    assert read_solution(save(tmp_path, content), Graph(3, labels=["a", "# b", "c"])) == ["# b", "c"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1\n4\n", "line 2: '4' is not a vertex"),
        ("1\n1\n", "line 2: '1' is listed twice"),
        ("s vc 3 2\n2\n", "but 1 follow"),
        ("s vc 4 1\n2\n", "for 4 vertices"),
        ("s cqu 2\nv 1\n", "but 1 follow"),
        ('{"value": 2}', "nor a result in JSON"),
    ],
)
def test_damaged_solutions(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_solution(save(tmp_path, content), PATH)


def test_names_are_listed(tmp_path):
    assert written(tmp_path, Graph(2, labels=["Zürich", (1, 2)]), [(1, 2), "Zürich"]) == "Zürich\n(1, 2)\n"


@pytest.mark.parametrize(
    ("labels", "format", "clique", "message"),
    [
        (["a", "b"], "dimacs", False, "needs vertex numbers"),
        ([-1, 2], "pace", False, "needs vertex numbers"),
        ([1, 2], "pace", True, "cannot express a clique"),
        (["a\nb", "c"], "list", False, "one line"),
        ([1, "1"], "list", False, "alike"),
        ([1, 2], "xml", False, "unknown"),
    ],
)
def test_what_a_format_cannot_express(tmp_path, labels, format, clique, message):
    (tmp_path / "out").write_text("before")
    with pytest.raises(OptionError, match=message):
        written(tmp_path, Graph(2, labels=labels), labels, format, clique=clique)
    assert (tmp_path / "out").read_text() == "before"


def test_an_unknown_vertex(tmp_path):
    with pytest.raises(InputError, match="'0' is not a vertex"):
        written(tmp_path, PATH, [0])


@pytest.mark.parametrize("weights", [None, [3, 0, 1], [0.125, 2, 0.1], [0.5, 0.5, 0.5], [-2.5, 1e-30, 1e30]])
def test_dimacs_text_reads_back(tmp_path, weights):
    graph = Graph(3, [(0, 2)], weights=weights)
    again = read(tmp_path, dimacs_text(graph, "100% of\ne 1 2"))
    assert again.edges().tolist() == [[0, 2]]
    assert (again.weights.tolist(), again.denominator) == (graph.weights.tolist(), graph.denominator)


def test_a_third_has_no_decimal_form():
    with pytest.raises(OptionError, match="1/3"):
        dimacs_text(Graph(1, weights=[Fraction(1, 3)]))
