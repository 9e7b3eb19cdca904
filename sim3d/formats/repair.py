"""Text that is nearly TOML, made TOML where it has one meaning. Lines and comments stay."""

import json
import re
import tomllib
from typing import Any

_CURLY = "\u201c\u201d\u201e\u201f\u00ab\u00bb"
_CURLY_SINGLE = "\u2018\u2019\u201a"
_KEPT = re.compile(
    r'#.*|"""(?:[^"\\]|\\[\s\S]|""?(?!"))*+(?:"{3,5}|\\?\Z)|\'\'\'[\s\S]*?(?:\'{3,5}|\Z)'
    r'|"(?:[^"\\\n]|\\.)*+"|\'[^\'\n]*+\''
)
_TYPOGRAPHIC = re.compile(
    rf"""["{_CURLY}]([^"{_CURLY}\n]*+)["{_CURLY}]"""
    rf"""|['{_CURLY_SINGLE}]([^'{_CURLY_SINGLE}\n]*+)['{_CURLY_SINGLE}]"""
)
_BLANK = re.compile(r"(?:[^\S\n]|[\u200b\ufeff])+")
_KEY = re.compile(rf"""[^=.,:#\n\[\]{{}}"'{_CURLY}{_CURLY_SINGLE}]+""")
_VALUE_MARK = re.compile(r"[(),\]}#\n]|\Z")
_NUMBER = re.compile(r"([-+]?)0*([0-9]*?)(?:\.([0-9]*))?([eE][-+]?[0-9]+)?")
_LONGEST_NUMBER = 100


def _is_toml(text: str) -> bool:
    try:
        tomllib.loads(text)
    except ValueError:
        return False
    return True


def parsed(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except ValueError:
        return tomllib.loads(repaired(text))


def repaired(text: str) -> str:
    """With straight quotes, and quotes around names and expressions. TOML stays as it is."""
    if _is_toml(text):
        return text
    pieces: list[str] = []
    brackets: list[str] = []
    place, wants_key = 0, True
    while place < len(text):
        piece, end = _next_piece(text, place, wants_key, bool(brackets))
        if piece == "=":
            wants_key = False
        elif piece in ("[", "{") and not wants_key:
            brackets.append(piece)
            wants_key = piece == "{"
        elif piece in ("]", "}") and brackets:
            brackets.pop()
            wants_key = False
        elif piece == "," and brackets:
            wants_key = brackets[-1] == "{"
            if wants_key and text[end : end + 80].lstrip(" ").startswith("}"):
                piece = ""
        elif piece == "\n" and not brackets:
            wants_key = True
        pieces.append(piece)
        place = end
    return "".join(pieces)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _next_piece(text: str, place: int, wants_key: bool, is_inside: bool) -> tuple[str, int]:
    """What to write for the token at `place`, and where that token ends."""
    if found := _KEPT.match(text, place):
        return found[0], found.end()
    if found := _BLANK.match(text, place):
        return re.sub("[^ \t]", " ", found[0]), found.end()
    if found := _TYPOGRAPHIC.match(text, place):
        return _quoted(found[1] or found[2] or ""), found.end()
    if wants_key and text.startswith("```", place):  # copied with its fence from a web page
        end = text.find("\n", place) % (len(text) + 1)
        return f"# {text[place:end]}", end
    if wants_key and (found := _KEY.match(text, place)):
        key = found[0].rstrip()
        bare = re.fullmatch(r"[A-Za-z0-9_-]+", key)
        return key if bare else _quoted(" ".join(key.split())), place + max(len(key), 1)
    if text[place] in f"\"'{_CURLY}{_CURLY_SINGLE}":  # It is never closed.
        end = text.find("\n", place) % (len(text) + 1)
        return text[place:end], end
    if wants_key or text[place] in "[]{}=,\n":
        return text[place], place + 1
    typed = _bare_value(text, place, is_inside)
    after_comma = re.fullmatch(r"\d,\d", text[max(place - 2, 0) : place + 1])
    return typed if after_comma else _value(typed), place + len(typed)


def _bare_value(text: str, start: int, is_inside: bool) -> str:
    """Up to the comment or the end of the line, or of its item in a list or a table."""
    depth = 0
    for mark in _VALUE_MARK.finditer(text, start):
        depth += {"(": 1, ")": -1}.get(mark[0], 0)
        if mark[0] in "#\n" or (is_inside and depth <= 0 and mark[0] in ",]}"):
            break
    return text[start : mark.start()].rstrip() or text[start]


def _value(typed: str) -> str:
    """A value that stood without quotes. One that may mean two things stays, to be refused."""
    if re.search(r"""["=]|^[-+]?\d+,\d""", typed) or _is_toml(f"value = {typed}"):
        return typed
    if typed.lower() in ("true", "false"):
        return typed.lower()
    short = len(typed) < _LONGEST_NUMBER and re.match(r"\W{0,2}\d", typed)
    if short and (number := _NUMBER.fullmatch(typed.replace("\u2212", "-"))):
        sign, whole, fraction, power = number.groups()
        return f"{sign}{whole or 0}{f'.{fraction}' if fraction else ''}{power or ''}"
    return _quoted(typed)
