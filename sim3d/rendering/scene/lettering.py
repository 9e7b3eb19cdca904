"""Words and small signs as images, and those images over a picture."""

import unicodedata
import warnings
import weakref
from collections.abc import Iterable
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from sim3d.errors import Sim3dWarning
from sim3d.rendering.themes import rgb

BOLD, PLAIN, ITALIC = "DejaVuSans-Bold", "DejaVuSans", "DejaVuSerif-Italic"
LINE_HEIGHT, PADDING = 1.4, 0.35
"""A line of text, and the room at either end of it, in heights of its type."""
_TYPE, _SMALLEST_TYPE = 1 / 44, 8
"""The height of type as a share of the picture's, and its least in pixels."""
_MOST_LETTERS = 600
"""More than any picture has room for."""
_FINE = 4
"""Signs are drawn this many times too large and then reduced, which smooths their edges."""


class Sprite(NamedTuple):
    """An RGBA image, and where its upper left corner lies from the picture's."""

    image: Image.Image
    left: int
    top: int


def type_size(size: tuple[int, int], scale: float = 1.0) -> int:
    """In pixels. A narrow picture has the type of a 4:3 one of its width."""
    return max(_SMALLEST_TYPE, round(scale * _TYPE * min(size[1], 0.75 * size[0])))


def printable(words: str) -> str:
    """On one line, without control characters."""
    words = unicodedata.normalize("NFC", " ".join(words.split())[:_MOST_LETTERS])
    return "".join(letter for letter in words if unicodedata.category(letter) not in ("Cc", "Cs"))


@lru_cache(maxsize=256)
def _face(letters: frozenset[str], face: str) -> str:
    """Matplotlib's DejaVu, or else the installed font that lacks fewest of these letters."""
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    usual = str(Path(spec.origin).parent / f"mpl-data/fonts/ttf/{face}.ttf")
    if not letters:
        return usual
    from matplotlib.ft2font import FT2Font

    def lacking(path: str) -> str:
        try:
            font = FT2Font(path)
        except (OSError, RuntimeError):
            return "".join(letters)
        return "".join(x for x in letters if not (font.scalable and font.get_char_index(ord(x))))

    if not lacking(usual):
        return usual
    from matplotlib.font_manager import findSystemFonts

    best = min([usual, *sorted(findSystemFonts())], key=lambda path: len(lacking(path)))
    if lost := "".join(sorted(lacking(best)))[:12]:
        warnings.warn(
            f"No installed font has {lost}, so the picture shows boxes in their place. Install "
            "one that does, such as Noto Sans for that script.",
            Sim3dWarning,
            stacklevel=2,
        )
    return best


_sized = lru_cache(maxsize=32)(ImageFont.truetype)


def font_for(words: str, pixels: int, face: str = BOLD) -> ImageFont.FreeTypeFont:
    """Every font of DejaVu has Latin, and the arrows and signs of mathematics."""
    rare = (x for x in words if x > "\u017f" and not "\u2190" <= x <= "\u22ff" and x != "\u2026")
    return _sized(_face(frozenset(rare), face), pixels)


def shortened(words: str, font: ImageFont.FreeTypeFont, width: float) -> str:
    """As much as fits in a width, with an ellipsis for the rest."""
    kept = len(words)
    shown = words
    while kept and (length := font.getlength(shown)) > width:
        kept = max(0, min(kept - 1, int(kept * width / length) + 1))
        shown = words[:kept].rstrip() + "\u2026"
    return shown


@lru_cache(maxsize=1024)
def written(
    words: str,
    pixels: int,
    colour: str,
    backing: str | None = None,
    *,
    face: str = BOLD,
    widest: int = 1 << 14,
) -> Image.Image:
    """One line of text, on a rounded tab if it has a backing."""
    words, room = printable(words), 2 * PADDING * pixels
    font = font_for(words, pixels, face)
    words = shortened(words, font, widest - room)
    size = min(round(font.getlength(words) + room), max(widest, 1)), round(LINE_HEIGHT * pixels)
    image = Image.new("RGBA", size, f"{backing or colour}00")
    if backing:
        tab = Image.new("L", (_FINE * size[0], _FINE * size[1]))
        ImageDraw.Draw(tab).rounded_rectangle((0, 0, *tab.size), 0.3 * _FINE * pixels, 232)
        image.putalpha(tab.reduce(_FINE))
    ImageDraw.Draw(image).text((size[0] / 2, size[1] / 2), words, colour, font, anchor="mm")
    return image


def legible_on(backing: str) -> str:
    """White or near black, whichever reads better on a colour."""
    luminance = np.power(rgb(backing), 2.2) @ (0.2126, 0.7152, 0.0722)
    return "#14181f" if luminance > 0.3 else "#ffffff"


def sign(
    size: tuple[int, int], colour: str, line: Iterable[complex], width: float, *ends: list[complex]
) -> Image.Image:
    """A line through some pixels, with polygons such as an arrow's head."""
    mask = Image.new("L", (_FINE * size[0], _FINE * size[1]))
    pen = ImageDraw.Draw(mask)
    stroke, *shapes = ([(_FINE * p.real, _FINE * p.imag) for p in each] for each in (line, *ends))
    pen.line(stroke, 255, max(1, round(_FINE * width)), "curve")
    for corners in shapes:
        pen.polygon(corners, 255)
    image = Image.new("RGBA", size, colour)
    image.putalpha(mask.reduce(_FINE))
    return image


def faded(image: Image.Image, opacity: float) -> Image.Image:
    if opacity >= 1:
        return image
    return image.point([*range(256)] * 3 + [round(alpha * opacity) for alpha in range(256)])


_weighed: dict[int, NDArray[np.uint16]] = {}


def _weights(image: Image.Image) -> NDArray[np.uint16]:
    """In 256ths, what an image adds to a pixel and lets through of it. Kept while the image is."""
    if id(image) not in _weighed:
        rgba = np.asarray(image, np.uint16)
        alpha = (rgba[..., 3:] + rgba[..., 3:] // 128).repeat(3, axis=2)
        _weighed[id(image)] = np.array([rgba[..., :3] * alpha + 128, 256 - alpha])
        weakref.finalize(image, _weighed.pop, id(image), None)
    return _weighed[id(image)]


def overlaid(picture: NDArray[np.uint8], sprites: Iterable[Sprite]) -> NDArray[np.uint8]:
    """A picture with sprites on it. The one given stays as it is."""
    if not (sprites := list(sprites)):
        return picture
    picture = picture.copy()
    height, width, channels = picture.shape
    for image, left, top in sprites:
        x0, y0 = max(left, 0), max(top, 0)
        x1, y1 = min(left + image.width, width), min(top + image.height, height)
        if x0 < x1 and y0 < y1:
            under = picture[y0:y1, x0:x1]
            if channels == 4:
                patch = Image.fromarray(under)
                patch.alpha_composite(image, source=(x0 - left, y0 - top))
                under[:] = np.asarray(patch)
            else:
                own, through = _weights(image)[:, y0 - top : y1 - top, x0 - left : x1 - left]
                under[:] = (under * through + own) >> 8
    return picture
