"""Tables that are no text: workbooks, frames and JSON."""

import csv
import io
import re
import zipfile
from typing import Any

import numpy as np

from bnbstab.errors import InputError, OptionError
from bnbstab.formats.messages import damage_as_input_error, listed, quote
from bnbstab.formats.streams import check_expansion
from bnbstab.formats.tables import headers
from bnbstab.formats.tables.sheet import Sheet
from bnbstab.formats.tables.table import Table
from bnbstab.optional import require
from bnbstab.options import Options, flag

_IN_DEGREES = re.compile(r"CRS84|4326|4269|4258")  # the usual systems that a GeoJSON file may name


def sheet_of_workbook(data: bytes, options: Options) -> Sheet:
    """Its cells as text, so that titles and headers are found as in any other file."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with damage_as_input_error("workbook"):
        if data.startswith(b"PK"):
            _check_archive(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if options.sheet not in (None, *book.sheet_names):
            raise OptionError(f"no sheet is named {quote(options.sheet)}; there are {listed(book.sheet_names)}")
        visible = [each.name for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible]
        sheets = {name: book.get_sheet_by_name(name) for name in ([options.sheet] if options.sheet else visible)}
        rows = {name: sheet.to_python() for name, sheet in sheets.items() if sheet.height}
    tables = [name for name, found in rows.items() if any(len(row) > 1 or " " not in str(row[0]) for row in found)]
    names = tables or list(rows)  # one column of prose is a sheet of notes
    if len(names) != 1:
        raise InputError(f"choose one of the sheets {listed(names)} with {flag('sheet')}" if names else "it is empty")
    text = io.StringIO("\n" * (sheets[names[0]].start or (0,))[0])
    text.seek(0, io.SEEK_END)
    csv.writer(text, lineterminator="\n").writerows(map(_text, row) for row in rows[names[0]])
    return Sheet(text.getvalue().encode(), ",", as_written=options.as_written)


def _check_archive(data: bytes) -> None:
    """The library fills the whole rectangle around a sheet's cells, however few they are."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_expansion("zip", sum(member.file_size for member in archive.infolist()), len(data))
        if not any(name.startswith(("xl/", "content.xml")) for name in archive.namelist()):
            raise InputError("the file is a zip archive and no workbook; unpack it first")
        for name in filter(re.compile(r"xl/worksheets/[^/]*\.xml").fullmatch, archive.namelist()):
            xml = archive.read(name)
            width = max((int(far, 36) for far in set(re.findall(rb' r="([A-Z]{2,3})\d', xml))), default=0) // 10 + 26
            check_expansion("zip", width * max(map(int, re.findall(rb'row r="(\d+)', xml)), default=0), len(data))


def _text(cell: Any) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell).replace("\n", " ")


def table_of_parquet(data: bytes) -> Table:
    parquet = require("pyarrow.parquet", "parquet", "reading Parquet")
    with damage_as_input_error("Parquet"):
        file = parquet.ParquetFile(io.BytesIO(data))
        check_expansion("Parquet", file.metadata.num_rows * file.metadata.num_columns, len(data))
        frame = file.read(use_threads=False)
        indexed = (frame.schema.pandas_metadata or {}).get("index_columns", ())
        stored = [name for name in indexed if isinstance(name, str)]
        index, names = frame[stored[0]].to_pylist() if stored else None, frame.drop_columns(stored[:1]).column_names
        return Table(names, [frame[name].to_numpy() for name in names], index=index)


def table_of_frame(frame: Any) -> Table | None:
    """None for anything but a frame of pandas, Polars or Arrow."""
    if not hasattr(frame, "iloc"):
        is_frame = hasattr(frame, "__arrow_c_stream__") and hasattr(frame, "schema")
        names = list(getattr(frame, "column_names", None) or frame.columns) if is_frame else []
        return Table(names, [np.asarray(frame[name]) for name in names], first_row=0) if names else None
    if (frame := frame.to_frame("geometry") if frame.ndim == 1 and hasattr(frame, "crs") else frame).ndim != 2:
        return None
    kinds = set(frame.dtypes)
    is_block = len(kinds) == 1 and all(isinstance(kind, np.dtype) and kind.kind in "biuf" for kind in kinds)
    columns = frame.to_numpy().T if is_block else [column.to_numpy() for _, column in frame.items()]
    keys = frame.columns.tolist()
    index = None if np.array_equal(frame.index, np.arange(len(frame))) else frame.index.tolist()
    table = Table(list(map(str, keys)), columns, index=index, keys=keys, first_row=0)
    if (geometry := getattr(frame, "active_geometry_name", None)) is not None:
        table.names[keys.index(geometry)] = "geometry"
        table.is_in_degrees = bool(frame.crs and frame.crs.is_geographic)
    return table


def table_of_json(document: Any, options: Options) -> Table | None:
    """From GeoJSON's features, a list of records, or an object of columns."""
    if isinstance(document, dict) and document.get("type") == "FeatureCollection":
        features = document.get("features")
        if not isinstance(features, list) or not all(isinstance(each, dict) for each in features):
            raise InputError("the features of GeoJSON must be a list of objects")
        own = ({key: each[key] for key in ("id", "geometry") if key in each} for each in features)
        records = [(each.get("properties") or {}) | more for each, more in zip(features, own, strict=True)]
        table = table_of_json(records, options) or Table(["geometry"], [[]])
        table.is_in_degrees = not document.get("crs") or bool(_IN_DEGREES.search(str(document["crs"])))
        return table
    if isinstance(document, list) and document and all(isinstance(record, dict) for record in document):
        names = list(dict.fromkeys(name for record in document for name in record))
        return Table(names, [[record.get(name) for record in document] for name in names])
    if not isinstance(document, dict) or not all(isinstance(each, dict | list) for each in document.values()):
        return None
    # Keys may as well be vertices or groups, so they name columns only if they are known, or if pandas wrote them.
    names, columns = list(document), [dict(enumerate(c)) if isinstance(c, list) else c for c in document.values()]
    is_known = headers.columns_for(names, "source", "target") or (options.has_points and headers.coordinates(names))
    is_from_pandas = options.wants_table and all(isinstance(column, dict) for column in document.values())
    if not names or not (is_known or is_from_pandas) or any(each.keys() != columns[0].keys() for each in columns):
        return None
    index = None if list(map(str, columns[0])) == list(map(str, range(len(columns[0])))) else list(columns[0])
    return Table(names, [[column[row] for row in columns[0]] for column in columns], index=index)
