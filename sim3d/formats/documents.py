"""TOML documents checked against a schema, with errors that give the file, line and key."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from sim3d.errors import InputError, Sim3dError, unknown
from sim3d.formats.repair import parsed
from sim3d.formats.tables import Key as Key
from sim3d.formats.tables import Table as Table
from sim3d.formats.tables import known_keys, respelt
from sim3d.model.description import DEEPEST, FORMAT

_DECIMAL_COMMA = " Write decimals with a point, as in 2.5."
_LONGEST_LINE = 1000
_EXPECTED = {
    "string_type": "text in quotes",
    "list_type": "a list in square brackets",
    "tuple_type": "a list in square brackets",
    "dict_type": "a table",
    "model_type": "a table",
    "bool_type": "true or false",
    "int_type": "a whole number",
    "float_type": "a number",
    "finite_number": "a finite number",
}


Schema = TypeVar("Schema", bound=Table)


@dataclass(frozen=True)
class Document:
    path: Path | None
    text: str
    """Tables that come from a program have neither."""

    def line(self, keys: tuple[Key, ...]) -> int | None:
        """The line on which a key is written, or else its nearest table."""
        lines, found = self.text.split("\n"), None
        for key, following in zip(keys, (*keys[1:], 0), strict=False):
            if isinstance(key, str):
                hits = _lines_with(re.escape(key), lines, found)
                if not hits or found is None:  # No user's name is at the top.
                    hits = _lines_with(f"(?i:{re.escape(key)})", lines, found)
                repeat = (
                    following
                    if isinstance(following, int) and hits and "[[" in lines[hits[0]]
                    else 0
                )
                found = hits[min(repeat, len(hits) - 1)] if hits else found
        return None if found is None else found + 1

    def place(self, keys: tuple[Key, ...]) -> str:
        line = self.line(keys)
        path = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in keys)
        return ", ".join(
            filter(None, [str(self.path or ""), f"line {line}" if line else "", path[1:]])
        )

    @contextmanager
    def at(self, *keys: Key) -> Iterator[None]:
        """Errors raised within say where in the file they belong."""
        try:
            yield
        except Sim3dError as error:
            if getattr(error, "document", None) == self or not (place := self.place(keys)):
                raise
            placed = type(error)(f"{place}: {error}")
            vars(placed)["document"] = self
            raise placed from None

    def _too_deep(self) -> InputError:
        return InputError(f"{self.path}: tables or lists nest more than {DEEPEST} deep.")

    def data(self) -> dict[str, Any]:
        if re.search(
            rf"^(?:[^=#\n.]*\.){{{DEEPEST}}}[^=#\n]*[=\]]\s*(?:[^,\s]|$)", self.text, re.MULTILINE
        ):
            raise self._too_deep()
        try:
            data = parsed(self.text)
        except RecursionError:
            raise self._too_deep() from None
        except ValueError as error:
            raise self._syntax_error(str(error)) from None
        if _depth(data) > DEEPEST:
            raise self._too_deep()
        return data

    def _syntax_error(self, message: str) -> InputError:
        cause, _, where = message.partition(" (at ")
        number = re.search(r"line (\d+)", where)
        lines = self.text.split("\n")
        row = int(number[1]) if number else len(self.text.rstrip().split("\n"))
        line = lines[row - 1].strip()
        advice = " Check its quotes and brackets. Expressions and names with spaces go in quotes."
        if re.search(r"=\s*[-+]?\d+,\d|\d,(0\d|\d+ ?[^\W\d])", line[:_LONGEST_LINE]):
            cause, advice = "a decimal comma", _DECIMAL_COMMA
        elif "overwrite" in cause or "twice" in cause or "Duplicate" in cause:
            cause, advice = "given twice", " Remove or rename one."
        elif re.search("[\u201c\u201d\u2018\u2019]", line):
            advice = ' Use straight quotes (").'
        elif re.search(r"=\s*#[0-9a-fA-F]{6}", line):
            advice = ' A colour goes in quotes, as in "#ff8800".'
        elif re.match(r"[\w -]+:", line):
            advice = f" Write `{re.sub(' ?:', ' =', line[:60], count=1)}`."
        elif line.startswith(("//", ";", "%")):
            advice = " A comment starts with #."
        elif "\\" in line:
            advice = " Write paths with forward slashes."
        return InputError(
            f"{self.path}, line {row}: cannot read `{line[:60]}` ({cause[:80].lower()}).{advice}"
        )

    def read(self, schema: type[Schema], data: dict[str, Any]) -> Schema:
        data = self.respelt(schema, data)
        with self.at("format"):
            version = data.get("format")
            if type(version) is int and version > FORMAT:
                raise InputError(
                    f"the file is of format {version}, from a newer sim3d. This one reads format "
                    f"{FORMAT}; upgrade sim3d to open it."
                )
            if version != FORMAT or type(version) is not int:
                raise InputError(f"the file must begin with the line `format = {FORMAT}`.")
        return self._validated(schema, data)

    def respelt(self, schema: type[Table], data: object, *within: Key) -> Any:
        """The data with its keys and keywords in the schema's letter case."""
        return respelt(schema, data, within, self.at)

    def checked(self, schema: type[Schema], data: object, *within: Key) -> Schema:
        return self._validated(schema, self.respelt(schema, data, *within), *within)

    def _validated(self, schema: type[Schema], data: object, *within: Key) -> Schema:
        try:
            return schema.model_validate(data)
        except ValidationError as invalid:
            # A misspelt key also makes the right one missing; the misspelling is the cause.
            error = min(invalid.errors(), key=lambda each: each["type"] != "extra_forbidden")
            keys = tuple(key for key in error["loc"] if key != "[key]")
            with self.at(*within, *keys):
                raise _explained(schema, keys, dict(error)) from None


def _lines_with(key: str, lines: list[str], start: int | None) -> list[int]:
    """The lines from `start` that write a key; with None, those that write it at the top."""
    word = re.compile(rf"""(^|[\[{{,.])\s*["']?{key}["']?\s*(=|\.|\]\]?\s*(#|$))""")
    return [
        n
        for n in range(start or 0, len(lines))
        if word.search(lines[n])
        and (start is not None or "=" not in lines[n] or word.match(lines[n]))
    ]


def _depth(data: object) -> int:
    level, depth = [data], 0
    while level := [
        item
        for each in level
        if isinstance(each, dict | list)
        for item in (each.values() if isinstance(each, dict) else each)
    ]:
        depth += 1
    return depth


def _explained(schema: type[Table], keys: tuple[Key, ...], error: dict[str, Any]) -> InputError:
    kind, given = error["type"], str(error["input"])[:60]
    if kind == "extra_forbidden":
        return unknown("key", str(keys[-1]), known_keys(schema, keys[:-1]))
    if kind == "missing":
        return InputError("this is missing. Add it.")
    if kind == "literal_error":
        what = "unit" if keys[-1] == "units" else str(keys[-1])
        return unknown(what, given, re.findall(r"'([^']*)'", error["ctx"]["expected"]))
    if kind == "list_type" and len(keys) == 1 and isinstance(error["input"], dict):
        return InputError(f"this is a list. Head each table with double brackets: [[{keys[0]}]].")
    if kind in _EXPECTED:
        comma = _DECIMAL_COMMA if re.fullmatch(r"-?\d+,\d+", given) else ""
        return InputError(f"this must be {_EXPECTED[kind]}, not {given}.{comma}")
    message = error["msg"].removeprefix("Value error, ").rstrip(".")
    return InputError(f"{message[0].lower()}{message[1:]}.")
