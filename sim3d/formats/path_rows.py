"""The rows and cells of a path's file, whatever separates them."""

import csv
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from sim3d.errors import InputError
from sim3d.model import units

MOST_BYTES, MOST_POINTS = 20_000_000, 100_000
ROWS_SNIFFED = 200

_SEPARATORS = (";", "\t", "|", ",", " ")
_LENGTH = units.pattern("length").replace('|"', "")
_UNIT = f"(?:{_LENGTH}|{units.pattern('angle')})"
_DIGITS = r"[-+]?(?:[0-9]++(?:[.,][0-9]*+)?|[.,][0-9]++)(?:[eE][-+]?[0-9]++)?"
AMOUNT = re.compile(rf"({_DIGITS})({_UNIT})?")
_BEFORE_UNIT = re.compile(rf"(?<=[0-9]) (?={_UNIT}(?!\w))")
_RUN = re.compile(r"[0-9][;\t| ]+[-+]?[0-9]")
_IN_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*+)[)\]}]")
_PAIR = re.compile(rf"\s*+{_DIGITS}{_LENGTH}?(?:[,;\s]++{_DIGITS}{_LENGTH}?){{1,2}}\s*")
_AROUND_POINTS = ' \t,;"()[]{}'


class Row(NamedTuple):
    line: int
    cells: list[str]
    text: str

    @property
    def numbers(self) -> int:
        return sum(bool(AMOUNT.fullmatch(cell)) for cell in self.cells)

    @property
    def is_comment(self) -> bool:
        """A spreadsheet's errors, such as #N/A, start with the same sign."""
        return self.cells[0].startswith("#") and not re.match(r"#[A-Z/0]{3,}[!?]?$", self.cells[0])


def read_rows(path: Path, text: str) -> tuple[list[Row], str]:
    """The rows that are not empty, and their separator."""
    text = re.sub("[\u00ba\u02da]", "\u00b0", text)  # typed for degrees, and lost in NFKC
    text = unicodedata.normalize("NFKC", text).replace("\u2212", "-")
    lines: list[tuple[int, str]] = []
    for number, line in enumerate(_BEFORE_UNIT.sub("", text).split("\n"), start=1):
        if line.strip(f"{_AROUND_POINTS}|") and not line.startswith("```"):
            lines += [(number, each) for each in _without_brackets(line)]
        if len(lines) > MOST_POINTS + ROWS_SNIFFED:
            raise InputError(f"{path} has more than {MOST_POINTS:,} points. Keep fewer of them.")
    separator = max(_SEPARATORS, key=lambda s: _fitness(_split(path, lines[:ROWS_SNIFFED], s)))
    return _split(path, lines, separator), separator


def _without_brackets(line: str) -> list[str]:
    """The points of a line such as (1, 2) or [[1, 2], [3, 4]]; or else the line."""
    if line.lstrip(' \t"')[:1] in "([{" and not _IN_BRACKETS.sub("", line).strip(_AROUND_POINTS):
        points = _IN_BRACKETS.findall(line)
        if all(_PAIR.fullmatch(point) for point in points):
            return [point.strip() for point in points]
    return [line]


def _split(path: Path, lines: list[tuple[int, str]], separator: str) -> list[Row]:
    rows = []
    for number, line in lines:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            raise InputError(f"{path}, line {number}: this is too long for a point.") from None
        cells = [cell.strip() for cell in cells]
        while len(cells) > 1 and not cells[-1]:
            cells.pop()
        rows.append(Row(number, cells, line))
    return rows


def _fitness(rows: list[Row]) -> tuple[int, int, int]:
    """With the right separator, rows have two numbers, and no cell is a run of them."""
    whole = [row for row in rows if row.numbers >= 2]
    clean = [row for row in whole if not any(map(_RUN.search, row.cells))]
    # Where no row is whole, a header still shows the separator, and the message can say more.
    return len(clean), len(whole), 0 if whole else sum(len(row.cells) > 1 for row in rows)
