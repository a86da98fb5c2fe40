"""Parquet in and out, with the format version in each file's metadata."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from dampflow.errors import InputError

FORMAT = 1
_KEY = b"dampflow_format"

Row = dict[str, Any]
Table = Any
"""A DataFrame, a mapping of columns, or a list of rows that are mappings."""


def to_bytes(table: Table) -> bytes:
    if isinstance(table, Mapping):
        arrow = pa.table(dict(table))
    elif isinstance(table, list):
        names = dict.fromkeys(name for row in table for name in row)
        arrow = pa.table({name: [row.get(name) for row in table] for name in names})
    else:
        arrow = pa.Table.from_pandas(table, preserve_index=False)
    sink = pa.BufferOutputStream()
    arrow = arrow.replace_schema_metadata({**(arrow.schema.metadata or {}), _KEY: str(FORMAT)})
    pq.write_table(arrow, sink, use_dictionary=False, write_statistics=False, write_page_checksum=True)
    return bytes(sink.getvalue())


def read(path: Path) -> pa.Table:
    # Through Python's own open, so that no character in the path is taken for part of a URI.
    table = pq.ParquetFile(pa.BufferReader(path.read_bytes()), page_checksum_verification=True).read(use_threads=False)
    if int((table.schema.metadata or {}).get(_KEY, FORMAT)) > FORMAT:
        raise InputError(f"{path} was written by a later dampflow; upgrade to read it")
    return table


def read_rows(path: Path) -> list[Row]:
    return list(read(path).to_pylist())


def read_columns(path: Path) -> dict[str, np.ndarray]:
    table = read(path)
    return {name: np.array(column.to_numpy()) for name, column in zip(table.column_names, table.columns, strict=True)}


def is_ours(path: Path) -> bool:
    """Whether dampflow wrote this file."""
    try:
        return _KEY in (pq.read_schema(pa.BufferReader(path.read_bytes())).metadata or {})
    except (OSError, pa.ArrowException):
        return False


def read_if_whole(path: Path) -> list[Row] | None:
    """The rows of a file that an interrupted job may have left, or None if it is missing or damaged."""
    try:
        return read_rows(path)
    except (OSError, pa.ArrowException):
        return None
