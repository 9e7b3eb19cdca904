"""Columns of numbers as CSV, JSON or NumPy files."""

import csv
import json
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, TextIO, TypeAlias
from zipfile import ZipFile

import numpy as np

from sim3d.errors import InputError, unknown
from sim3d.formats.output import whole_file
from sim3d.model.arrays import Array
from sim3d.model.columns import with_unit
from sim3d.model.motion import Motion

TABLE_SUFFIXES = (".csv", ".json", ".npz")
_ROWS_AT_ONCE = 4096


class Quantity(NamedTuple):
    unit: str
    values: Array


Table: TypeAlias = Mapping[str, Quantity]


def table_of(motion: Motion) -> Table:
    """Every column of a motion, with angles in degrees."""
    return {name: Quantity(motion.unit(name), motion.shown(name)) for name in motion}


def _as_text(cell: str) -> str:
    """Spreadsheets run a cell that starts like a formula, unless an apostrophe comes first."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def write_csv(table: Table, stream: TextIO) -> None:
    header = [_as_text(with_unit(name, unit)) for name, (unit, _) in table.items()]
    csv.writer(stream, lineterminator="\n").writerow(header)
    columns = [values for _, values in table.values()]
    for first in range(0, len(columns[0]), _ROWS_AT_ONCE):
        rows = np.column_stack([column[first : first + _ROWS_AT_ONCE] for column in columns])
        # Adding zero turns -0.0 into 0.0.
        stream.writelines(",".join(map(repr, row)) + "\n" for row in (rows + 0.0).tolist())


def _with_nulls(values: Array) -> list[float | None]:
    """JSON has no NaN."""
    cells: list[float | None] = values.tolist()
    for gap in np.flatnonzero(~np.isfinite(values)):
        cells[gap] = None
    return cells


def check_table_name(path: Path) -> None:
    if path.suffix.lower() not in TABLE_SUFFIXES:
        raise unknown("table format", path.suffix, TABLE_SUFFIXES)


def write_table(table: Table, path: Path) -> None:
    """Write a table in the format that its name asks for."""
    check_table_name(path)
    units = {name: unit for name, (unit, _) in table.items()}
    with whole_file(path) as draft:
        match path.suffix.lower():
            case ".csv":
                # Excel reads accents rightly only after a byte-order mark.
                plain = all(name.isascii() for name in table)
                with draft.open(
                    "w", encoding="utf-8" if plain else "utf-8-sig", newline=""
                ) as file:
                    write_csv(table, file)
            case ".json":
                columns = {name: _with_nulls(values) for name, (_, values) in table.items()}
                draft.write_text(json.dumps({"units": units, "columns": columns}) + "\n")
            case _:
                _write_npz(table, draft)


def _write_npz(table: Table, file: Path) -> None:
    """Without `np.savez`, whose keywords differ between versions and may be columns' names."""
    if "units" in table:
        raise InputError("A .npz file keeps the name 'units' for its units. Rename that column.")
    arrays = {"units": np.array([(name, unit) for name, (unit, _) in table.items()])}
    arrays |= {name: values for name, (_, values) in table.items()}
    with ZipFile(file, "w") as archive:
        for name, values in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, values, allow_pickle=False)
