"""Descriptions as TOML: written afresh, or into the text that they came from."""

import re
import textwrap
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import tomlkit
from tomlkit.items import AoT

from sim3d.formats.documents import Document
from sim3d.formats.model_file.letter_case import in_usual_case
from sim3d.formats.repair import repaired
from sim3d.model.description import Tables, plain

_COMMENT_WIDTH = 98
_ABOUT = {
    "points": "One assembled pose. Drive values count from it.",
    "bodies": '"ground" is fixed. A point that several bodies list is a hinge.',
    "joints": "All but the plain hinges about z. Axes are world directions.",
}
_ORDER = ("parameters", "points", "lengths", "bodies", "cylinders", "joints", "drives", "loads")
_MARK = "\ue000"
_NOTED_HEADING = re.compile(r"(?m)((?:^#.*\n)+)(\[\[?(\w+)\]\]?[^\r\n]*)")
_MARKED = re.compile(rf"(?m)^(.*)#{_MARK}(\d+){_MARK}")


def printable(text: str) -> str:
    """Text from another file on one line, so that it cannot leave a comment."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _key(key: str) -> str:
    return tomlkit.key(key).as_string()


def _value(value: Any) -> str:
    if isinstance(value, Mapping):
        pairs = ", ".join(f"{_key(key)} = {_value(item)}" for key, item in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    return str(tomlkit.item(plain(value) if isinstance(value, float) else value).as_string())


def _commented(line: str, comment: str | None) -> str:
    return f"{line}  # {printable(comment)}" if comment else line


def _is_section(value: Any) -> bool:
    rows = value if isinstance(value, list) else [value]
    return bool(rows) and all(isinstance(row, dict) for row in rows)


def _section(name: str, value: Any, beside: Mapping[str, str]) -> Iterator[str]:
    heading = f"[[{_key(name)}]]" if isinstance(value, list) else f"[{_key(name)}]"
    for table in value if isinstance(value, list) else [value]:
        yield _commented(f"\n{heading}", _ABOUT.get(name))
        for key, item in table.items():
            yield _commented(f"{_key(key)} = {_value(item)}", beside.get(f"{name}.{key}"))


def fresh_text(
    tables: Tables, remarks: Sequence[str] = (), beside: Mapping[str, str] | None = None
) -> str:
    """A model file, with `remarks` at its head, and comments `beside` keys such as `points.A`."""
    lines = [
        f"# {line}"
        for remark in remarks
        for line in textwrap.wrap(printable(remark), _COMMENT_WIDTH, break_on_hyphens=False)
    ]
    lines += [f"{_key(key)} = {_value(v)}" for key, v in tables.items() if not _is_section(v)]
    for name, value in tables.items():
        lines += _section(name, value, beside or {}) if _is_section(value) else ()
    return "\n".join(lines) + "\n"


def _patch(written: Any, typed: Any, old: Any, new: Any, depth: int) -> None:
    """Change tomlkit's table or list so that it means `new`. It holds `typed`, meaning `old`."""
    is_table = isinstance(new, dict)
    before, after = (each if is_table else dict(enumerate(each)) for each in (old, new))
    spelt = dict(zip(before, typed if is_table else before, strict=True))
    for key in reversed([key for key in before if key not in after]):
        del written[spelt[key]]
    for key, value in after.items():
        if key in before and before[key] == value:
            continue
        if key in before and type(before[key]) is type(value) and isinstance(value, dict | list):
            _patch(written[spelt[key]], typed[spelt[key]], before[key], value, depth + 1)
            continue
        if (not depth and _is_section(value)) or isinstance(written, AoT):
            item: Any = tomlkit.parse("\n".join(_section("_", value, {})) + "\n")["_"]
        else:
            item = tomlkit.value(_value(value))
        if is_table or key in before:
            written[spelt.get(key, key)] = item
        else:
            written.append(item)


def with_headings(text: str, before: Tables, after: Tables) -> str:
    """With a heading for each new table, where a reader expects it rather than at the end."""
    for place, name in enumerate(_ORDER[:-1]):
        if name not in before and isinstance(after.get(name), dict):
            later = rf"(?im)(?:^#.*\n)*^\[+(?:{'|'.join(_ORDER[place + 1 :])})[\].]"
            if '"""' not in text and (found := re.search(later, text)):
                text = f"{text[: found.start()]}[{name}]\n\n{text[found.start() :]}"
    return text


def _with_notes_on_headings(text: str, old: Tables, new: Tables) -> tuple[str, list[str]]:
    """Comments above a heading are about its table, but tomlkit gives them to the table before.

    So they are taken out, and a numbered mark on the heading says where they go back.
    """
    notes: list[str] = []

    def marked(found: re.Match[str]) -> str:
        before, after = (each.get(found[3].lower()) for each in (old, new))
        if after is None or (isinstance(before, list) and len(after) < len(before)):
            return found[0]
        notes.append(found[1])
        return f"{found[2]}#{_MARK}{len(notes) - 1}{_MARK}"

    is_plain = not any(each in text for each in ('"""', "'''", _MARK))
    return (_NOTED_HEADING.sub(marked, text) if is_plain else text), notes


def edited_text(text: str, tables: Tables) -> str:
    """A model file's text with only what differs rewritten, so its comments and layout stay."""
    text = repaired(text)
    typed = tomllib.loads(text)
    old = in_usual_case(Document(None, text), typed)
    text, notes = _with_notes_on_headings(text, old, tables)
    _patch(document := tomlkit.parse(text), typed, old, tables, 0)
    text = tomlkit.dumps(document)
    return _MARKED.sub(lambda found: notes[int(found[2])] + found[1], text) if notes else text
