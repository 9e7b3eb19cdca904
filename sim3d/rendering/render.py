"""From mechanisms to a picture or a video file."""

import time
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from os import PathLike
from pathlib import Path
from typing import Any

from sim3d.errors import Sim3dWarning
from sim3d.formats.inputs import protecting_files_of
from sim3d.model.mechanism import Mechanism
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.photo.extra import mitsuba
from sim3d.rendering.variants import note_clashes, variants
from sim3d.rendering.video.film import Film
from sim3d.rendering.video.panels import Panels
from sim3d.rendering.video.shooting import Pixels
from sim3d.rendering.video.writing import frame_size, is_still, write_frames


def render(
    mechanism: Mechanism | Sequence[Mechanism],
    output: str | PathLike[str],
    *,
    sweep: Mapping[str, Sequence[float]] | None = None,
    progress: Callable[[int, int], None] | None = None,
    **options: Any,
) -> list[Path]:
    """Draw a mechanism to a video, a still or numbered frames, and return the files written.

    The options are those of `sim3d render`, such as `size="1920x1080"` or `trace=["C"]`. A list of
    mechanisms, or `sweep={"phi": [10, 20, 30]}`, draws them side by side and in step.
    `progress` is called with the number of frames done and the number in all.
    """
    mechanisms = variants(mechanism, sweep)
    chosen, path = RenderOptions.from_keywords(options), Path(output)
    size, still = frame_size(path, chosen.pixels, transparent=chosen.transparent), is_still(path)
    if chosen.quality == "photo":
        mitsuba()  # If it is missing, say so before any work is done.
    film = (
        Film.plan(mechanisms[0], chosen, still=still)
        if len(mechanisms) == 1
        else Panels.plan(mechanisms, chosen, still=still)
    )
    count = len(film.samples)
    note_clashes(mechanisms)

    def reported(frames: Iterator[Pixels]) -> Iterator[Pixels]:
        began = time.monotonic()
        for done, frame in enumerate(frames, start=1):
            if chosen.quality == "photo" and done == 1 < count:
                _note_wait(time.monotonic() - began, count)
            yield frame
            if progress:
                progress(done, count)

    with ExitStack() as stack:
        for each in mechanisms:
            stack.enter_context(protecting_files_of(each))
        return write_frames(
            reported(stack.enter_context(closing(film.frames(size)))),
            path,
            fps=chosen.fps,
            count=count,
            quality=chosen.quality,
            loops=not any(each.dynamics for each in mechanisms),
        )


def _note_wait(first_seconds: float, count: int) -> None:
    rest = first_seconds * (count - 1)
    unit, seconds = ("h", 3600) if rest > 7200 else ("min", 60) if rest > 120 else ("s", 1)
    warnings.warn(
        f"Each of the {count:,} frames is a photograph. The first took {first_seconds:.0f} s, so "
        f"the rest will take about {rest / seconds:,.0f} {unit}.",
        Sim3dWarning,
        stacklevel=2,
    )
