"""A model's points and its joints' axes as a table, which edits the model's text."""

import re
from collections import Counter
from copy import deepcopy
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QLineEdit, QScrollArea, QWidget

from sim3d.errors import InputError
from sim3d.formats.model_file.writing import edited_text
from sim3d.model.description import Tables, plain
from sim3d.model.expressions import parse
from sim3d.model.joints import JOINT_TYPES
from sim3d.model.joints.keys import DIRECTION, keys_of
from sim3d.model.parameters import finite_number
from sim3d.model.typed import with_decimal_points
from sim3d.model.units import Units
from sim3d.viewer.session import Session
from sim3d.viewer.style import heading, plain_label, tip

_DIRECTIONS = {
    word for each in JOINT_TYPES for word, key in keys_of(each).items() if key.kind is DIRECTION
}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_NO_POINTS = (
    "This model lists no points of its own. For a mechanism from a paper, "
    "File > Import > This model as a general linkage lists them."
)


class Place(NamedTuple):
    """Where a vector stands in the file: a point, or a key of a joint."""

    name: str
    key: str = ""

    def __str__(self) -> str:
        return f"{self.name} {self.key}".strip()


def _table(tables: Tables, name: str) -> Tables:
    return table if isinstance(table := tables.get(name), dict) else {}


def vectors_in(tables: Tables) -> dict[Place, list[Any]]:
    """The points, then the joints' directions. A hinge that names no axis turns about z."""
    points = _table(tables, "points")
    joints = {name: x for name, x in _table(tables, "joints").items() if isinstance(x, dict)}
    bodies = [body for body in _table(tables, "bodies").values() if isinstance(body, list)]
    shared = Counter(str(point) for body in bodies for point in body)
    taken = [joint.get("at", name) for name, joint in joints.items()]
    hinges: Tables = {name: {} for name in points if shared[name] > 1 and name not in taken}
    found = {Place(name): place for name, place in points.items()}
    for name, joint in {**joints, **hinges}.items():
        usual = {"axis": [0, 0, 1]} if joint.get("type", "revolute") == "revolute" else {}
        found |= {Place(name, key): x for key, x in (usual | joint).items() if key in _DIRECTIONS}
    return {place: vector for place, vector in found.items() if isinstance(vector, list)}


def _amount(typed: str, tables: Tables) -> float | str:
    """As the file holds it: a number, or the text of an expression."""
    if not (text := with_decimal_points(typed).strip()):
        raise InputError("type a number, or an expression of the parameters.")
    if _NUMBER.fullmatch(text):
        return plain(finite_number("it", float(text)))
    parse(text, _table(tables, "parameters"), units=Units(tables.get("units", "mm")))
    return text


def _with_amount(tables: Tables, place: Place, axis: int, amount: float | str) -> Tables:
    vector, tables = [*vectors_in(tables)[place]], deepcopy(tables)
    vector += [0] * (axis + 1 - len(vector))
    vector[axis] = amount
    if place.key:
        tables.setdefault("joints", {}).setdefault(place.name, {})[place.key] = vector
    else:
        tables["points"][place.name] = vector
    return tables


class PointTable(QScrollArea):
    """An entry that is no expression stays in its field. One that does not assemble is kept."""

    def __init__(self, session: Session) -> None:
        super().__init__(widgetResizable=True)
        self.session = session
        self.fields: dict[Place, list[QLineEdit]] = {}
        self._last: tuple[Place, str] | None = None
        """The row that was last edited, and the text that this gave."""
        self._unread: dict[tuple[Place, int], str] = {}
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._lay_out([])
        session.opened.connect(partial(self._lay_out, []))
        session.edited.connect(self._refresh)
        session.troubled.connect(self._explain)
        session.settling.connect(self._enter_all)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def hideEvent(self, event: object) -> None:
        if not self.isVisible():  # as it still is in a window that is minimised
            self._forget_unread()

    def _forget_unread(self) -> None:
        for place, axis in [*self._unread]:
            self._set_unread(place, axis, "")

    def _set_unread(self, place: Place, axis: int, problem: str) -> None:
        name = f"{place} {'xyz'[axis]}"
        self._unread.pop((place, axis), None)
        self.session.unread.pop(name, None)
        if problem:
            self._unread[place, axis] = self.session.unread[name] = f"{name}: {problem}"

    def _tables(self) -> Tables:
        source = self.session.document.description if self.session.document else None
        return source.tables if source else {}

    def _lay_out(self, places: list[Place]) -> None:
        self._forget_unread()
        grid = QGridLayout(sheet := QWidget())
        grid.setSpacing(4)
        self.fields, self.problems = {}, {place: plain_label("", "problem") for place in places}
        row, title = 0, ""
        for place, problem in self.problems.items():
            if (section := "Axes" if place.key else "Points") != title:
                title = section
                grid.setRowMinimumHeight(row, 36 if row else 0)
                headings = [heading(title), *(plain_label(f" {x}", "faint") for x in "xyz")]
                for column, label in enumerate(headings):
                    grid.addWidget(label, row, column, Qt.AlignmentFlag.AlignBottom)
                row += 1
            grid.addWidget(plain_label(str(place).removesuffix(" axis"), "name"), row, 0)
            self.fields[place] = [QLineEdit() for _ in "xyz"]
            for axis, field in enumerate(self.fields[place]):
                field.editingFinished.connect(partial(self._enter, place, axis))
                grid.addWidget(field, row, axis + 1)
            problem.setWordWrap(True)
            problem.hide()
            grid.addWidget(problem, row + 1, 0, 1, 4)
            row += 2
        if not places:
            (hint := plain_label(_NO_POINTS, "faint")).setWordWrap(True)
            grid.addWidget(hint)
        grid.setRowStretch(row + 1, 1)
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(sheet)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        vectors = vectors_in(self._tables())
        if vectors.keys() != self.fields.keys():
            self._lay_out([*vectors])
        for place, vector in vectors.items():
            for axis, field in enumerate(self.fields[place]):
                if not field.isModified() and (place, axis) not in self._unread:
                    field.setText(str(vector[axis]) if axis < len(vector) else "0")
                    field.setToolTip(tip(field.text()))
                    field.setCursorPosition(0)
        self._explain()

    def _enter_all(self) -> None:
        for place in [*self.fields]:
            for axis in range(3):
                self._enter(place, axis)

    def _enter(self, place: Place, axis: int) -> None:
        if place not in self.fields or not (field := self.fields[place][axis]).isModified():
            return
        field.setModified(False)
        tables = self._tables()
        try:
            amount = _amount(field.text(), tables)
        except InputError as error:
            self._set_unread(place, axis, str(error))
        else:
            self._set_unread(place, axis, "")
            if place in vectors_in(tables):
                text = edited_text(self.session.text, _with_amount(tables, place, axis, amount))
                self._last = place, text
                self.session.edit(text)
        self._explain()

    def _explain(self) -> None:
        session = self.session
        for place, label in self.problems.items():
            words = [why for (each, _), why in self._unread.items() if each == place]
            if session.failure and self._last == (place, session.text):
                words.append(session.failure)
            label.setText("\n".join(words))
            label.setVisible(bool(words))
