"""What holds for every format: encodings, compression, pipes, limits and damage."""

import bz2
import gzip
import io
import lzma
import os
import random
import sys

import pytest

from bnbstab import limits
from bnbstab.errors import BnbstabError, InputError, OptionError, TooLargeError
from bnbstab.formats import FORMATS, read_graph, read_graphs, streams, text
from file_samples import EXTENSIONS, ONLY_NAMED, SAMPLES, TEXT_SAMPLES, is_sample, read, refusal, save

COMPRESSORS = [gzip.compress, bz2.compress, lzma.compress]
SPELLINGS = {
    "crlf": lambda sample: sample.replace("\n", "\r\n").encode(),
    "cr": lambda sample: sample.replace("\n", "\r").encode(),
    "byte-order mark": lambda sample: sample.encode("utf-8-sig"),
    "utf-16": lambda sample: sample.replace("\n", "\r\n").encode("utf-16"),
    "utf-32": lambda sample: sample.encode("utf-32"),
    "latin-1 comment": lambda sample: sample.replace("a path", "à côté").encode("latin-1"),
    "tabs": lambda sample: sample.replace(" ", "\t").encode(),
    "padding": lambda sample: sample.replace(" ", "  ").replace("\n", " \n").encode(),
    "blank lines around": lambda sample: f"\n\n{sample}\n\n".encode(),
    "no final newline": lambda sample: sample.rstrip().encode(),
    "dos end of file": lambda sample: sample.encode() + b"\x1a",
}


def name_for(format):
    return "input" + EXTENSIONS.get(format, "")


def read_as(format, folder, content):
    return read(folder, content, name_for(format), format=format if format in ONLY_NAMED else None)


def test_there_is_a_sample_of_every_format():
    assert set(SAMPLES) == set(FORMATS)


@pytest.mark.parametrize("format", FORMATS)
def test_named_or_detected(tmp_path, format):
    assert is_sample(read(tmp_path, SAMPLES[format], format=format))
    others = [] if format in ("adjlist", "sif") else ["input.col", "input.g6.gz"]  # any text is lists of names
    for name in [] if format in ONLY_NAMED else ["input", "input.txt", *others]:
        assert is_sample(read(tmp_path, SAMPLES[format], name + EXTENSIONS.get(format, "")))


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("format", TEXT_SAMPLES)
def test_spellings(tmp_path, format, spelling):
    assert is_sample(read_as(format, tmp_path, SPELLINGS[spelling](TEXT_SAMPLES[format])))


@pytest.mark.parametrize("format", ["dimacs", "pace", "mtx", "edgelist", "csv", "gml", "matrix", "pajek"])
def test_capitals_and_blank_lines(tmp_path, format):
    assert is_sample(read(tmp_path, TEXT_SAMPLES[format].upper().replace("\n", "\n\n")))


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("compress", [bytes, *COMPRESSORS])
def test_compression_and_standard_input(tmp_path, monkeypatch, format, compress):
    data = compress(SAMPLES[format])
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(data))))
    assert is_sample(read_as(format, tmp_path, data))
    assert is_sample(read_graph("-", format if format in {*EXTENSIONS, *ONLY_NAMED} else None))


@pytest.mark.parametrize("size", [1, 2, 7])
@pytest.mark.parametrize("format", FORMATS)
def test_chunks_may_end_anywhere(tmp_path, monkeypatch, format, size):
    monkeypatch.setattr(streams, "CHUNK_BYTES", size)
    monkeypatch.setattr(text, "CHUNK_BYTES", size)
    assert is_sample(read_as(format, tmp_path, SAMPLES[format]))
    if format in TEXT_SAMPLES:
        assert is_sample(read_as(format, tmp_path, SPELLINGS["utf-16"](TEXT_SAMPLES[format])))


def test_a_pipe_yields_each_graph_as_it_arrives(monkeypatch):
    reading, writing = os.pipe()
    os.set_blocking(reading, False)  # reading ahead then fails the test instead of hanging it
    with open(reading) as pipe, open(writing, "wb", buffering=0) as producer:
        monkeypatch.setattr(sys, "stdin", pipe)
        graphs = read_graphs("-")
        for line, n in ((b"@\n", 1), (b"Dh?\r\n", 5), (b":DaYn\n", 5), (b"A_\n", 2)):
            producer.write(line)
            assert next(graphs).n == n


@pytest.mark.parametrize("compress", COMPRESSORS)
def test_damaged_compression(tmp_path, compress):
    data = compress(SAMPLES["edgelist"])
    assert "cut off" in refusal(tmp_path, data[:-5])
    assert "data is" in refusal(tmp_path, data[:-8] + bytes([data[-8] ^ 0xFF]) + data[-7:])


def test_a_bomb_is_refused_before_it_is_parsed(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_INPUT_BYTES", 2**26)
    comments = b"".join(b"c %-1021d\n" % line for line in range(2**15))
    bomb = gzip.compress(b"p edge 2 1\n" + comments + b"never reached\n" + 2 * comments)
    assert "limit of 67,108,864 bytes" in refusal(tmp_path, bomb, error=TooLargeError)
    assert is_sample(read(tmp_path, gzip.compress(comments + SAMPLES["dimacs"])))


@pytest.mark.parametrize("compress", COMPRESSORS)
def test_the_limit_on_expansion(tmp_path, monkeypatch, compress):
    monkeypatch.setattr(streams, "FREELY_EXPANDED_BYTES", 2**10)
    assert "400 times" in refusal(tmp_path, compress(b"p edge 2 1\n" + b"e 1 2\n" * 2**17), error=TooLargeError)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("limit", ["MAX_VERTICES", "MAX_EDGES", "MAX_INPUT_BYTES"])
def test_limits(tmp_path, monkeypatch, format, limit):
    monkeypatch.setattr(limits, limit, 2)
    assert "limit" in refusal(tmp_path, SAMPLES[format], name_for(format), error=TooLargeError, format=format)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b" \n\n", "empty"),
        (b"# nothing\n", "only comments"),
        (b"c a preamble\nc and no more\n", "without a 'p' line"),
        (b"1 2\n2 3\n\0\0\0", "line 3: a zero byte"),
        ("1 2\n2 3\n".encode("utf-16-be"), "UTF-16 without a byte-order mark"),
        (b"PK\x03\x04", "workbook"),
        (b"\x80\x04K\x01.", "pickle"),
        (b"graph G {\na -- b\n}", "DOT"),
        (b"/* by igraph */\ngraph {\n0;\n}", "DOT"),
        (b"# a\nb 1\nc 2\n# b\nc 1\n# c\nd 3\n", "LGL"),
        (b"(1, 2)\n(2, 3)", "tuples"),
        (b"[[0 1]\n [1 0]]", "not valid JSON"),
        (b"<html><body>Not Found</body></html>", "not GraphML"),
        (b"p edge 2 1\ne 1 \x1b[2J\xc2\x9b", r"line 2: '\x1b[2J\x9b'"),
    ],
)
def test_not_a_graph(tmp_path, content, message):
    assert message in refusal(tmp_path, content)


def test_an_error_page_under_a_graphs_name(tmp_path):
    assert refusal(tmp_path, "Not Found", "brock.clq").startswith("line 1: not a line of a DIMACS")


@pytest.mark.parametrize("name", ["missing\x1b", "", "zero\0"])
def test_unreadable_paths(tmp_path, name):
    with pytest.raises(InputError, match=tmp_path.name) as caught:
        read_graph(tmp_path / name)
    assert str(caught.value).isprintable()


def test_unknown_format(tmp_path):
    with pytest.raises(OptionError, match="choose from dimacs"):
        read(tmp_path, "1 2", format="dot")


def test_a_refused_file_gives_no_warnings(tmp_path, caplog):
    assert "cut off" in refusal(tmp_path, "p edge 3 5\ne 1 1\ne 1 2\n")
    assert not caplog.messages


def mutated(data, generator):
    insertions = [*b'0 1 7 - . e c p n % # , ; " { [ ] < > ~ : & nan 1e999 99999999999 \xff \0'.split(), b" ", b"\n"]
    for _ in range(generator.randint(1, 3)):
        start = generator.randint(0, len(data))
        end = start + generator.choice([0, 0, 1, 1, 3, 12, 1000])
        other = generator.choice([data, *SAMPLES.values()])
        pieces = [b"", generator.randbytes(1), generator.choice(insertions), other[generator.randrange(40) :][:20]]
        data = data[:start] + generator.choice([*pieces, b"9" * 5000]) + data[end:]
    return data


@pytest.mark.parametrize("format", FORMATS)
def test_mutations_give_a_graph_or_our_error(tmp_path, monkeypatch, format, rounds=150):
    monkeypatch.setattr(limits, "MAX_VERTICES", 10_000)
    generator = random.Random(format)
    outcomes = set()
    for _ in range(rounds):
        pack = generator.choice([bytes] * 9 + [gzip.compress])
        path = save(tmp_path, pack(mutated(SAMPLES[format], generator)))
        for named in (None, generator.choice([format, format, *FORMATS])):
            try:
                graphs = list(read_graphs(path, named))
            except BnbstabError as error:
                assert str(error).startswith(str(path)) and str(error).isprintable() and len(str(error)) < 1000
                outcomes.add("refused")
            else:
                assert graphs and all(len(set(graph.labels)) == graph.n for graph in graphs)
                outcomes.add("read")
    assert outcomes == {"read", "refused"}
