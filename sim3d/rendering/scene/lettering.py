"""Text over a picture."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from sim3d.model.arrays import Array
from sim3d.rendering.scene.camera import Camera

_TEXT = 1 / 46
"""The height of text, as a share of the picture's."""


class Sprite(NamedTuple):
    """An RGBA image, and where its upper left corner lies from the picture's."""

    image: Image.Image
    left: int
    top: int


@dataclass(eq=False)
class Text:
    words: str
    colour: str
    backing: str | None = None
    scale: float = 1.0
    at: Array | None = None
    """Its middle, in the world. Without one it is a line of the key."""
    line: int = 0

    def sprite(self, camera: Camera, size: tuple[int, int]) -> Sprite:
        pixels = max(6, round(self.scale * _TEXT * size[1]))
        image = _written(self.words, pixels, self.colour, self.backing)
        if self.at is None:
            return Sprite(image, pixels, size[1] - round(pixels * (2.1 + 1.5 * self.line)))
        x, y = np.clip(camera.projected(self.at[None], size)[0], -1e6, 1e6)
        return Sprite(image, round(x - image.width / 2), round(size[1] - y - image.height / 2))


@lru_cache(maxsize=16)
def _font(pixels: int) -> ImageFont.FreeTypeFont:
    """Matplotlib's DejaVu, which has accents and Greek."""
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    return ImageFont.truetype(
        Path(spec.origin).parent / "mpl-data/fonts/ttf/DejaVuSans-Bold.ttf", pixels
    )


@lru_cache(maxsize=1024)
def _written(words: str, pixels: int, colour: str, backing: str | None) -> Image.Image:
    font, words = _font(pixels), " ".join(words.split())
    size = round(font.getlength(words) + 0.7 * pixels), round(1.4 * pixels)
    image = Image.new("RGBA", size, f"{backing}db" if backing else f"{colour}00")
    ImageDraw.Draw(image).text((size[0] / 2, size[1] / 2), words, colour, font, anchor="mm")
    return image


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
            patch = Image.fromarray(picture[y0:y1, x0:x1]).convert("RGBA")
            patch.alpha_composite(image, source=(x0 - left, y0 - top))
            picture[y0:y1, x0:x1] = np.asarray(patch)[..., :channels]
    return picture
