"""Colours, as people name them."""

import re

from sim3d.errors import InputError
from sim3d.model import parts

_OWN_COLOURS = {"red": parts.RED, "green": parts.GREEN, "blue": parts.BLUE}
_OWN_COLOURS |= {"amber": parts.AMBER, "steel": parts.STEEL, "bronze": parts.BRONZE}


def colour_of(text: str) -> str:
    name = "".join(text.lower().split())
    if re.fullmatch("#[0-9a-f]{6}", name):
        return name
    from PIL import ImageColor

    try:
        return _OWN_COLOURS.get(name) or "#" + bytes(ImageColor.getrgb(name)[:3]).hex()
    except ValueError:
        raise InputError(
            f"'{text}' is no colour. Give a name such as orange, or #rrggbb."
        ) from None
