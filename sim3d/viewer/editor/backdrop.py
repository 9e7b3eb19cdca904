"""The picture behind a drawing. It is a comment in the model's text, so it is saved and undone."""

import json
import re
from typing import NamedTuple

WIDEST = 1e12
_NUMBER = r"(-?\d{1,12}(?:\.\d+)?(?:e[-+]\d\d)?)"
_LINE = re.compile(
    rf'^# Drawn over ("(?:[^"\\\n]|\\.)*"), centred at {_NUMBER}, {_NUMBER} '
    rf"and {_NUMBER} wide\.\r?$\n?",
    re.MULTILINE,
)


class Backdrop(NamedTuple):
    file: str
    centre: complex
    width: float


def backdrop_in(text: str) -> Backdrop | None:
    if not (found := _LINE.search(text)) or float(found[4]) <= 0:
        return None
    try:
        file = json.loads(found[1])
    except ValueError:
        return None
    return Backdrop(file, complex(float(found[2]), float(found[3])), float(found[4]))


def with_backdrop(text: str, backdrop: Backdrop | None) -> str:
    if not backdrop:
        return _LINE.sub("", text)
    file, centre, width = backdrop
    line = (
        f"# Drawn over {json.dumps(file, ensure_ascii=not file.isprintable())}, centred at "
        f"{centre.real:.6g}, {centre.imag:.6g} and {width:.6g} wide.\n"
    )
    return _LINE.sub(lambda _: line, text, count=1) if _LINE.search(text) else line + text
