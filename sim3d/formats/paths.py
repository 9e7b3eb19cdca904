"""A path from a CSV file, however a person or a spreadsheet saved it, or from a drawing."""

import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias

import numpy as np

from sim3d.errors import InputError, Sim3dWarning
from sim3d.formats.drawings.reading import drawn_path, is_drawing
from sim3d.formats.path_headings import Column, is_unit, named_columns, unit_of
from sim3d.formats.path_rows import AMOUNT, MOST_BYTES, ROWS_SNIFFED, Row, read_rows
from sim3d.formats.text import read_text
from sim3d.model.arrays import Array
from sim3d.model.notation import has_decimal_comma
from sim3d.model.units import Units, unit_named

_DATE = re.compile(r"\d\d?\W+\d\d?\W+(19|20)\d\d|(19|20)\d\d\W+\d\d?\W+\d\d?")
_STATED_UNIT = re.compile(r"(?i)\bunits?\W+(\w+)|\bin (\w+)")

Naming: TypeAlias = Callable[[list[str], str], list[Column]]
"""The columns that a row's cells name for a point, or none if it is no header."""


def read_path(path: Path, point: str = "", units: str = "mm", text: str | None = None) -> Array:
    """(n, 2) or (n, 3) coordinates in `units`. Of a table of many points, those of `point`.

    `text` is the file's, if that has been read.
    """
    text = read_text(path, MOST_BYTES) if text is None else text
    if is_drawing(path, text):
        return drawn_path(path, text, units)
    return read_columns(path, text, point, units, named_columns)[2]


def read_columns(
    path: Path, text: str, point: str, units: str, naming: Naming
) -> tuple[list[str], list[Column], Array]:
    """A table's header if it has one, the columns chosen, and their values in units and degrees."""
    whole, separator = read_rows(path, text)
    named = _named_layout(path, whole, point, naming)
    header, columns, rows = named or ([], *_bare_layout(path, whole, point, separator))
    if not named and rows and (above := [row for row in whole if row.line < rows[0].line]):
        header = above[-1].cells if len(above[-1].cells) == len(rows[0].cells) else []
    rows = [row for row in rows if not row.is_comment]
    if len(rows) < 2 and named and all(each.turn for each in columns):
        raise InputError(f"{path} has too few points. Write a drive and an angle on each line.")
    if len(rows) < 2:
        raise InputError(
            f"{path} has too few points: fewer than two rows with both an x and a y. Write a point "
            "on each line, as x,y or x;y, in order along the path."
        )
    amounts = [[_amount(path, row, each.place) for each in columns] for row in rows]
    _check_decimal_marks(path, rows, columns)
    titles = " ".join(row.text[:200] for row in whole[:ROWS_SNIFFED] if row.line < rows[0].line)
    values = np.empty((len(rows), len(columns)))
    for usual in (units, "deg"):
        if alike := [k for k, each in enumerate(columns) if bool(each.turn) == (usual == "deg")]:
            cells = [[row[k] for k in alike] for row in amounts]
            values[:, alike] = _converted(path, cells, [columns[k] for k in alike], usual, titles)
    return header, columns, values


def _converted(
    path: Path, amounts: list[list[tuple[float, str]]], columns: list[Column], to: str, titles: str
) -> list[list[float]]:
    """Columns of one quantity, in the unit `to`."""
    written = {unit for row in amounts for _, unit in row} | {each.unit for each in columns}
    scales = {unit: _scale(path, unit, to) for unit in sorted(written)}
    points = [
        [(x, unit or column.unit) for (x, unit), column in zip(row, columns, strict=True)]
        for row in amounts
    ]
    if any(x and not unit for row in points for x, unit in row):
        words = (a or b for a, b in _STATED_UNIT.findall(titles))
        stated = [word for word in words if is_unit(word, columns[0].quantity)]
        if other := [each for each in (*scales, *stated) if _scale(path, each, to) != 1]:
            warnings.warn(
                f"{path} speaks of {other[0]}, but its numbers without a unit are taken in {to}. "
                f"To convert them, head each column as in {columns[0].turn or 'x'} [{other[0]}].",
                Sim3dWarning,
                stacklevel=4,
            )
    return [[x * scales[unit] for x, unit in row] for row in points]


def _is_date(row: Row) -> bool:
    return bool(_DATE.fullmatch(row.text.strip(' \t,;"')))


def _named_layout(
    path: Path, rows: list[Row], point: str, naming: Naming
) -> tuple[list[str], list[Column], list[Row]] | None:
    """A header, the columns that it names, and the rows under it."""
    first = next((k for k, row in enumerate(rows) if row.numbers >= 2), len(rows))
    # Above the header there may be numbers too, but none that could be a point.
    for k in (*reversed(range(first)[-ROWS_SNIFFED:]), *range(first, len(rows))[:ROWS_SNIFFED]):
        width = len(rows[k].cells)
        if rows[k].numbers >= 2 or not (columns := naming(rows[k].cells, point)):
            continue
        if any(_is_point(row, columns, width) for row in rows[first:k]):
            return None
        body = rows[k + 1 :]
        if body and not body[0].numbers and len(body[0].cells) > max(columns).place:
            below = [body[0].cells[each.place].strip("[]()-") for each in columns]
            pairs = list(zip(columns, below, strict=True))
            if all(not unit or is_unit(unit, column.quantity) for column, unit in pairs):
                columns = [column._replace(unit=unit or column.unit) for column, unit in pairs]
                body = body[1:]
        _check_width(path, body, width)
        return rows[k].cells, columns, body
    return None


def _is_point(row: Row, columns: list[Column], width: int) -> bool:
    fits = max(columns).place < len(row.cells) <= width and not _is_date(row)
    return fits and all(AMOUNT.fullmatch(row.cells[each.place]) for each in columns)


def _bare_layout(
    path: Path, rows: list[Row], point: str, separator: str
) -> tuple[list[Column], list[Row]]:
    """The columns of a file that does not name them, and the rows under any title."""
    if len(rows) > 1 and _is_date(rows[0]) and rows[1].numbers < 3 and not rows[1].is_comment:
        rows = rows[1:]
    first = next((k for k, row in enumerate(rows) if row.numbers >= 2), len(rows))
    if first == len(rows):
        return [], []
    # A first point with a slip in it must not pass for a title.
    while first and _like_a_point(rows[first - 1], len(rows[first].cells)):
        first -= 1
    body, filled = rows[first:], [k for k, cell in enumerate(rows[first].cells) if cell]
    width = max(len(rows[first].cells), 2)
    if separator == ",":
        _check_commas(path, body)
    counts = [row.cells[0] for row in body]
    numbered = any(counts == [str(k + one) for k in range(len(body))] for one in (0, 1))
    if len(filled) > 3 or (len(filled) == 3 and (numbered or first)):
        raise InputError(
            f"{path}, line {body[0].line}: it is not clear which of these {len(filled)} columns "
            f"are the coordinates. Head them x and y (or {point or 'P'}.x and {point or 'P'}.y), "
            "and z in space. With decimal commas, put semicolons between the columns."
        )
    _check_width(path, body, width)
    places = filled if len(filled) > 1 else [0, 1]
    above = rows[first - 1].cells if first else []
    units = dict(enumerate(map(unit_of, above))) if len(above) == width else {}
    return [Column(k, units.get(k, "")) for k in places], body


def _check_commas(path: Path, rows: list[Row]) -> None:
    """1,5, 2 is three numbers to a program, and two to whoever wrote it."""
    for row in (row for row in rows if 3 <= len(row.cells) <= 6 and not row.is_comment):
        line = row.text.strip(", ")
        if has_decimal_comma(
            [(line[: m.start()], line[m.start() :]) for m in re.finditer(",", line[:200])]
        ):
            raise InputError(
                f"{path}, line {row.line}: '{line[:40]}' seems to have a decimal comma. Put "
                "semicolons between the columns, or head them x, y and z if there are three."
            )


def _like_a_point(row: Row, width: int) -> bool:
    return row.numbers > 0 and len(row.cells) <= width and not row.is_comment


def _check_width(path: Path, rows: list[Row], width: int) -> None:
    for row in rows:
        if len(row.cells) > width and not row.is_comment:
            raise InputError(
                f"{path}, line {row.line}: this has {len(row.cells)} cells, not {width}. Remove "
                "the rest; or, with decimal commas, put semicolons between the columns."
            )


def _amount(path: Path, row: Row, place: int) -> tuple[float, str]:
    """A cell's number, and its own unit if it has one."""
    cell = row.cells[place] if place < len(row.cells) else ""
    if not cell:
        raise InputError(
            f"{path}, line {row.line}: column {place + 1} is empty. Fill it, or remove the line."
        )
    found = AMOUNT.fullmatch(cell)
    if not found or not abs(number := float(found[1].replace(",", "."))) <= 1e12:
        raise InputError(
            f"{path}, line {row.line}: '{cell[:40]}' is not a number within 1e12. Write it as "
            "1234.5 or 1234,5, with no thousands separator, or remove the line."
        )
    return number, found[2] or ""


def _check_decimal_marks(path: Path, rows: list[Row], columns: list[Column]) -> None:
    """Where both marks appear, one of them may group thousands."""
    cells = [(row.line, row.cells[each.place]) for row in rows for each in columns]
    comma, point = (next((each for each in cells if mark in each[1]), None) for mark in ",.")
    if comma and point:
        raise InputError(
            f"{path} has '{comma[1]}' on line {comma[0]} but '{point[1]}' on line {point[0]}. Use "
            "one decimal mark throughout, and no thousands separator."
        )


def _scale(path: Path, unit: str, units: str) -> float:
    found = unit_named(unit.strip() or units)
    if units == "deg":
        if not found or found.quantity != "angle":
            raise InputError(f"{path} has angles in '{unit}'. Give them in deg, rad or rev.")
        return found.size
    if not found or found.quantity != "length":
        raise InputError(
            f"{path} has a column in '{unit}'. Give its unit as one of mm, cm, m, in and ft, or "
            "leave it out to mean the model's."
        )
    return Units(units).factor(found)
