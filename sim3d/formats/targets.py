"""What a linkage is to do, from a table or a drawing."""

import re
import warnings
from pathlib import Path

import numpy as np

from sim3d.errors import InputError, Sim3dWarning, listed
from sim3d.formats.drawings.reading import drawn_path, is_drawing
from sim3d.formats.path_headings import Column, target_columns
from sim3d.formats.path_rows import MOST_BYTES
from sim3d.formats.paths import read_columns
from sim3d.formats.text import read_text
from sim3d.model.arrays import Array
from sim3d.model.target import Target
from sim3d.model.trajectories import is_closed, lengths_along

CURVE_POINTS = 60
"""A drawn curve is followed at so many places, evenly spread along it."""

_FORMS = "Head the columns x,y or x,y,drive or x,y,angle or drive,angle."
_LABELS = re.compile(r"(?i)\W*(|i|k|n|no|nr|number|id|index|name|label|point|pose|row|notes?)\W*")
_FLAT = 1e-6


def read_target(path: Path, units: str = "mm") -> Target:
    """A path, timed path, poses or function, with lengths in `units` and angles in degrees."""
    text = read_text(path, MOST_BYTES)
    if is_drawing(path, text):
        line = drawn_path(path, text, units)
        return curve_target(line, closed=np.array_equal(line[0], line[-1]))
    header, columns, values = read_columns(path, text, "P", units, target_columns)
    _note_unread(path, header, columns)
    try:
        return _table_target(columns, values, is_headed=bool(header))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def curve_target(line: Array, *, closed: bool) -> Target:
    """The target of following a polyline."""
    line = np.vstack([line, line[:1]]) if closed else line
    lengths = lengths_along(line)
    stations = np.linspace(0, lengths[-1], CURVE_POINTS, endpoint=not closed)
    points = np.stack([np.interp(stations, lengths, x) for x in line.T], axis=-1)
    return Target(points, closed=closed)


def _table_target(columns: list[Column], values: Array, *, is_headed: bool) -> Target:
    turns = {each.turn: values[:, k] for k, each in enumerate(columns) if each.turn}
    places = values[:, [not each.turn for each in columns]]
    if len(turns) + places.shape[1] < len(columns):
        raise InputError(f"Two columns could be the drive, or two the angle. {_FORMS}")
    if not places.size:
        return Target(None, turns["drive"], turns["angle"])
    if places.shape[1] == 3 and np.ptp(places[:, 2]) > _FLAT * np.ptp(places, axis=0).max():
        flat = "The linkages move in a plane, and this z varies."
        raise InputError(f"{flat if is_headed else 'The third column has no name.'} {_FORMS}")
    points = places[:, :2]
    closed = is_closed(points)
    if closed and not turns and np.array_equal(points[0], points[-1]):
        points = points[:-1]
    return Target(points, turns.get("drive"), turns.get("angle"), closed)


def _note_unread(path: Path, header: list[str], columns: list[Column]) -> None:
    """A column headed theta may be the drive or the angle, and must not be dropped in silence."""
    if header and not target_columns(header, "P"):
        warnings.warn(
            f"{path} is read as a path, with '{header[columns[0].place][:40]}' for x and "
            f"'{header[columns[1].place][:40]}' for y. {_FORMS}",
            Sim3dWarning,
            stacklevel=3,
        )
    read = {each.place for each in columns}
    unread = [
        f"'{cell[:40]}'"
        for place, cell in enumerate(header)
        if place not in read and not _LABELS.fullmatch(cell[:40])
    ]
    if unread and not any(each.turn for each in columns):
        warnings.warn(
            f"{path} is read as a path, without {listed(unread)}. To ask for timing or for "
            "poses, head a column drive or angle.",
            Sim3dWarning,
            stacklevel=3,
        )
