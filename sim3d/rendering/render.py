"""From a mechanism to a picture or a video file."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import closing
from os import PathLike
from pathlib import Path
from typing import Any

from sim3d.errors import Sim3dWarning
from sim3d.formats.inputs import protecting_files_of
from sim3d.model.mechanism import Mechanism, require_mechanism
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.video.film import Film
from sim3d.rendering.video.shooting import Pixels
from sim3d.rendering.video.writing import frame_size, is_still, write_frames
from sim3d.solids.assembly import suspected_clashes


def render(
    mechanism: Mechanism,
    output: str | PathLike[str],
    *,
    progress: Callable[[int, int], None] | None = None,
    **options: Any,
) -> list[Path]:
    """Draw a mechanism to a video, a still or numbered frames, and return the files written.

    The options are those of `sim3d render`, such as `size="1920x1080"` or `trace=["C"]`.
    `progress` is called with the number of frames done and the number in all.
    """
    require_mechanism(mechanism)
    chosen, path = RenderOptions.from_keywords(options), Path(output)
    size = frame_size(path, chosen.pixels, transparent=chosen.transparent)
    film = Film.plan(mechanism, chosen, still=is_still(path))
    count = len(film.samples)
    if clashes := suspected_clashes(mechanism):
        where = "; ".join(
            clash.describe(mechanism.drive_unit, mechanism.units) for clash in clashes
        )
        warnings.warn(f"Some parts run into each other: {where}.", Sim3dWarning, stacklevel=2)

    def reported(frames: Iterator[Pixels]) -> Iterator[Pixels]:
        for done, frame in enumerate(frames, start=1):
            yield frame
            if progress:
                progress(done, count)

    with protecting_files_of(mechanism), closing(film.frames(size)) as frames:
        return write_frames(
            reported(frames),
            path,
            fps=chosen.fps,
            count=count,
            quality=chosen.quality,
            loops=not mechanism.dynamics,
        )
