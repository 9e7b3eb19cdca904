"""Pixels as a PNG file."""

from pathlib import Path

import imageio.v3 as iio
import numpy as np
from numpy.typing import NDArray


def write_png(
    pixels: NDArray[np.uint8], file: Path, *, compression: int = 6, dpi: float | None = None
) -> None:
    """RGB or RGBA, top row first. `compression` is zlib's level."""
    # Given a name, imageio would take a folder called `a.zip` for an archive.
    with file.open("wb") as stream:
        iio.imwrite(
            stream,
            pixels,
            plugin="pillow",
            extension=".png",
            compress_level=compression,
            dpi=dpi and (dpi, dpi),
        )
