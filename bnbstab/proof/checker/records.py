"""Reading records, and fields of a known type and range, from a file that may hold anything."""

import json
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from gzip import GzipFile
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[Any]  # int64, or Python integers where that could overflow
Bools = NDArray[np.bool_]
Record = Mapping[str, Any]

LARGEST_ENTRY = 2**62 - 1  # so that negating an entry, or adding two, stays within int64
LARGEST_INTEGER = 2**200
_LONGEST_NUMBER = 9  # bytes of a number in a payload, which holds 63 bits
_NUMBERS_AT_A_TIME = 2**18

# Digits become "0" and whatever opens a container or a string becomes "[", to be counted before parsing.
_OUTLINE = bytes.maketrans(b'123456789{"', b"000000000[[")
_TOO_MANY_DIGITS = b"0" * (len(str(LARGEST_INTEGER)) + 1)
_MOST_OPENINGS = 128


class Rejected(Exception):
    """The certificate does not prove its claim."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


def record_limit(n: int) -> int:
    """The most bytes in one line, with its newline, for a graph on n vertices."""
    return 8 * 2**20 + 64 * n


def payload_limit(n: int) -> int:
    """The most bytes in one payload, for a graph on n vertices."""
    return 64 * 2**20 + 256 * n


class Reader:
    """The records of a certificate for a graph of n vertices and m edges, one at a time.

    `number` counts the records so far. `size` and `payload_size` are the bytes of the latest one's line and payload.
    """

    def __init__(self, lines: GzipFile, n: int, m: int) -> None:
        self._lines = lines
        self.n, self.m = n, min(m, 2**28)
        self.version = 1  # until the header says otherwise
        self.number = self.size = self.payload_size = 0

    def line(self) -> bytes:
        self.number += 1
        limit = record_limit(self.n)
        line = _inflated(self._lines.readline, limit + 1)
        self.size, self.payload_size = len(line), 0
        require(self.size <= limit, f"the line is longer than {limit} bytes")
        return line

    def read(self) -> Record:
        record = self._parse_line()
        if self.version == 1 or "payload" not in record:
            return record
        self.payload_size = integer(record, "payload", 0, payload_limit(self.n))
        data = _inflated(self._lines.read, self.payload_size)
        require(len(data) == self.payload_size, "the file ends inside a payload")
        return {**record, "payload": data}

    def read_term(self) -> Record:
        """A record that is part of a step and has no use for a payload, which must not be held while the step waits."""
        return {key: value for key, value in self.read().items() if key != "payload"}

    def _parse_line(self) -> Record:
        line = self.line()
        require(line, "the file ends before the proof does")
        outline = line.translate(_OUTLINE)
        require(outline.count(b"[") <= _MOST_OPENINGS, "the line has too many keys or brackets")
        require(_TOO_MANY_DIGITS not in outline, "an integer is too long")
        try:
            record: Record = _DECODER.decode(line.decode())
        except ValueError as error:
            raise Rejected(f"the line is not JSON ({error})") from None
        require(isinstance(record, dict), "the line is not a JSON object")
        return record


def _inflated(read: Callable[[int], bytes], size: int) -> bytes:
    try:
        return read(size)
    except (OSError, EOFError, zlib.error) as error:
        raise Rejected(f"the file is cut off, corrupt or not gzip ({error})") from None


@contextmanager
def located(reader: Reader) -> Iterator[None]:
    """Puts the number of the record in front of a rejection."""
    try:
        yield
    except Rejected as error:
        raise Rejected(f"record {reader.number}: {error}") from None
    except MemoryError:
        raise Rejected(f"record {reader.number}: there is not enough memory to check it") from None


def payload(record: Record) -> bytes:
    require(isinstance(record.get("payload"), bytes), '"payload" is missing')
    return bytes(record["payload"])


def numbers(record: Record) -> Ints:
    """The whole payload as numbers below 2⁶², in unsigned LEB128."""
    data = np.frombuffer(payload(record), np.uint8)
    require(not len(data) or data[-1] < 128, "the payload ends inside a number")
    values = np.flatnonzero(data < 128)  # where each number ends, until the number takes that place
    previous_end = -1
    for first in range(0, len(values), _NUMBERS_AT_A_TIME):
        ends = values[first : first + _NUMBERS_AT_A_TIME]
        lengths = np.diff(ends, prepend=previous_end)
        require(lengths.max() <= _LONGEST_NUMBER, f"a number has more than {_LONGEST_NUMBER} bytes")
        decoded = data[ends].astype(np.int64)
        for back in range(1, int(lengths.max())):
            longer = np.flatnonzero(lengths > back)
            decoded[longer] = decoded[longer] << 7 | data[ends[longer] - back] & 127
        require(decoded.max() <= LARGEST_ENTRY, "a number is 2^62 or more")
        previous_end = int(ends[-1])
        ends[:] = decoded
    return values


def each_number(record: Record) -> Iterator[int]:
    """The same numbers one at a time, which takes no memory."""
    value = shift = 0
    for byte in payload(record):
        value |= (byte & 127) << shift
        if byte >= 128:
            shift += 7
            require(shift < 7 * _LONGEST_NUMBER, f"a number has more than {_LONGEST_NUMBER} bytes")
        else:
            require(value <= LARGEST_ENTRY, "a number is 2^62 or more")
            yield value
            value = shift = 0
    require(not shift, "the payload ends inside a number")


def text(record: Record, key: str) -> str:
    require(isinstance(record.get(key), str), f'"{key}" is missing or not a string')
    return str(record[key])


def integer(record: Record, key: str, low: int = 0, high: int = LARGEST_INTEGER) -> int:
    require(isinstance(record.get(key), int | np.integer), f'"{key}" is missing or not an integer')
    require(low <= int(record[key]) <= high, f'"{key}" is outside {low} to {high}')
    return int(record[key])


def array(
    record: Record, key: str, low: int = -LARGEST_ENTRY, high: int = LARGEST_ENTRY, length: int | None = None
) -> Ints:
    """An array with entries from `low` to `high`. It is int64 unless `high` is above LARGEST_ENTRY."""
    found = record.get(key)
    values = _packed(found) if isinstance(found, list) else found
    if not isinstance(values, np.ndarray) or (values.size and values.dtype.kind not in "iuO"):
        raise Rejected(f'"{key}" is missing or not an array of integers')
    require(length in (None, values.size), f'"{key}" has {values.size} entries, not {length}')
    if values.size and not low <= int(values.min()) <= int(values.max()) <= high:
        raise Rejected(f'"{key}" has an entry outside {low} to {high}')
    return values.ravel().astype(np.int64 if high <= LARGEST_ENTRY else object, copy=False)


def _packed(values: list[int]) -> Ints:
    try:
        return np.array(values, np.int64)
    except OverflowError:
        return np.array(values, object)


def _flat_record(pairs: list[tuple[str, Any]]) -> Record:
    record = {}
    for key, value in pairs:
        flat = set(map(type, value)) <= {int} if type(value) is list else type(value) in (int, str)
        require(flat, "a value is not an integer, a string or a flat array of integers")
        require(key not in record, "a key is repeated")
        record[key] = _packed(value) if type(value) is list else value
    return record


def _refuse_number(_: str) -> None:
    raise Rejected("a number is not an integer")


_DECODER = json.JSONDecoder(object_pairs_hook=_flat_record, parse_float=_refuse_number, parse_constant=_refuse_number)
