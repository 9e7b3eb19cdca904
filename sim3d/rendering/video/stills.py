"""PNG pictures: one, or a numbered series that appears complete or not at all."""

import re
import warnings
from collections import deque
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from sim3d.errors import InputError, Sim3dWarning
from sim3d.formats.output import whole_file, whole_files
from sim3d.rendering.options import Quality
from sim3d.rendering.png import write_png
from sim3d.rendering.video.encoder import Frame

_NUMBER = re.compile(r"%(?:0?([1-9]))?d")
_FEWEST_DIGITS = 4
_WRITERS = 2
_COMPRESSION = {"draft": 1, "standard": 3, "high": 6}


def is_series(path: Path) -> bool:
    """Is this a folder, a name without a suffix, or a .png name with a place for a number?"""
    if path.suffix.lower() == ".png" and _NUMBER.search(path.name):
        return True
    try:
        return not path.suffix or path.is_dir()
    except OSError:  # Writing will fail too, and say why.
        return False


def check_series(path: Path) -> None:
    """Refuse a name that asks for numbered frames in a way that cannot be met."""
    places = len(_NUMBER.findall(path.name))
    if places > 1 or (places == 1 and path.suffix.lower() != ".png"):
        raise InputError(
            f"Cannot number frames as '{path.name}'. Give a .png name with one place for the "
            "number, such as frame-%04d.png."
        )


def write_still(frames: Iterable[Frame], path: Path) -> None:
    """Write the only frame."""
    with whole_file(path) as draft:
        (frame,) = (each.copy() for each in frames)
        _save(frame, draft, "high")


def write_series(
    frames: Iterable[Frame], path: Path, *, count: int, quality: Quality
) -> list[Path]:
    """Write frames numbered from 0, compressing some while the next is drawn."""
    if place := _NUMBER.search(path.name):
        folder, digits = path.parent, int(place[1] or 1)
        before, after = path.name[: place.start()], path.name[place.end() :]
    else:
        folder, digits = path, max(_FEWEST_DIGITS, len(str(count - 1)))
        before, after = "frame-", ".png"
    *files, following = (folder / f"{before}{n:0{digits}d}{after}" for n in range(count + 1))

    with whole_files(folder) as draft, ThreadPoolExecutor(_WRITERS) as writers:
        saving: deque[Future[None]] = deque()
        for frame, file in zip(frames, files, strict=True):
            saving.append(writers.submit(_save, frame.copy(), draft / file.name, quality))
            if len(saving) > _WRITERS:
                saving.popleft().result()
        for each in saving:
            each.result()
    if following.exists():
        warnings.warn(
            f"{following} and any frames after it are older than this render. Delete them before "
            "you use the series.",
            Sim3dWarning,
            stacklevel=2,
        )
    return files


def _save(frame: Frame, file: Path, quality: Quality) -> None:
    write_png(frame, file, compression=_COMPRESSION[quality])
