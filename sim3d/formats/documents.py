"""TOML documents checked against a schema, with errors that give the file, line and key."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from sim3d.errors import InputError, Sim3dError, unknown
from sim3d.model.description import DEEPEST, FORMAT

Key = str | int
_DECIMAL_COMMA = " Write decimals with a point, as in 2.5."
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


class Table(BaseModel):
    """A table of a file, which takes no keys but its own."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, defer_build=True)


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
                word = re.compile(
                    rf"""(^|[\[{{,.])\s*["']?{re.escape(key)}["']?\s*(=|\.|\]\]?\s*(#|$))"""
                )
                hits = [
                    n
                    for n in range(found or 0, len(lines))
                    if word.search(lines[n])
                    and (found is not None or "=" not in lines[n] or word.match(lines[n]))
                ]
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
            data = tomllib.loads(self.text)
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
        if re.search(r"=\s*[-+]?\d+,\d", line):
            cause, advice = "a decimal comma", _DECIMAL_COMMA
        elif "overwrite" in cause or "twice" in cause or "Duplicate" in cause:
            cause, advice = "given twice", " Remove or rename one."
        elif re.search("[\u201c\u201d\u2018\u2019]", line):
            advice = ' Use straight quotes (").'
        elif "\xa0" in line:
            advice = " It holds a no-break space. Retype its spaces."
        elif "\\" in line:
            advice = " Write paths with forward slashes."
        elif re.match(
            r"[^=\"']*[^\x00-\x7f \w]|[^=\"']*[\w\u0300-\u036f] +\w[^=]*=|[^=\"']*[^\x00-\x7f]",
            line,
        ):
            advice = ' A name with accents or spaces goes in quotes: "my name" = ...'
        return InputError(
            f"{self.path}, line {row}: cannot read `{line[:60]}` ({cause[:80].lower()}).{advice}"
        )

    def read(self, schema: type[Schema], data: dict[str, Any]) -> Schema:
        with self.at("format"):
            version = data.get("format")
            if type(version) is int and version > FORMAT:
                raise InputError(
                    f"the file is of format {version}, from a newer sim3d. This one reads format "
                    f"{FORMAT}; upgrade sim3d to open it."
                )
            if version != FORMAT or type(version) is not int:
                raise InputError(f"the file must begin with the line `format = {FORMAT}`.")
        return self.checked(schema, data)

    def checked(self, schema: type[Schema], data: object, *within: Key) -> Schema:
        try:
            return schema.model_validate(data)
        except ValidationError as invalid:
            # A misspelt key also makes the right one missing; the misspelling is the cause.
            error = min(invalid.errors(), key=lambda each: each["type"] != "extra_forbidden")
            keys = tuple(key for key in error["loc"] if key != "[key]")
            with self.at(*within, *keys):
                raise _explained(schema, keys, dict(error)) from None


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


def _known_keys(annotation: Any, keys: tuple[Key, ...]) -> list[str]:
    """The keys of the table that `keys` lead to."""
    if isinstance(annotation, type) and issubclass(annotation, Table):
        fields = {field.alias or name: field for name, field in annotation.model_fields.items()}
        if not keys:
            return list(fields)
        return _known_keys(fields[str(keys[0])].annotation, keys[1:])
    inner = keys[1:] if getattr(annotation, "__origin__", None) in (dict, list) else keys
    return [key for each in get_args(annotation) for key in _known_keys(each, inner)]


def _explained(schema: type[Table], keys: tuple[Key, ...], error: dict[str, Any]) -> InputError:
    kind, given = error["type"], str(error["input"])[:60]
    if kind == "extra_forbidden":
        return unknown("key", str(keys[-1]), _known_keys(schema, keys[:-1]))
    if kind == "missing":
        return InputError("this is missing. Add it.")
    if kind == "literal_error":
        return unknown(str(keys[-1]), given, re.findall(r"'([^']*)'", error["ctx"]["expected"]))
    if kind == "list_type" and len(keys) == 1 and isinstance(error["input"], dict):
        return InputError(f"this is a list. Head each table with double brackets: [[{keys[0]}]].")
    if kind in _EXPECTED:
        comma = _DECIMAL_COMMA if re.fullmatch(r"-?\d+,\d+", given) else ""
        return InputError(f"this must be {_EXPECTED[kind]}, not {given}.{comma}")
    message = error["msg"].removeprefix("Value error, ").rstrip(".")
    return InputError(f"{message[0].lower()}{message[1:]}.")
