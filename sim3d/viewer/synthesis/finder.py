"""The dialog in which a curve is sketched or loaded, and a linkage for it is chosen."""

import warnings
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QKeyEvent, QShowEvent
from PySide6.QtWidgets import (
    QDialog,
    QDoubleSpinBox,
    QFileDialog,
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from sim3d.catalog.recipes import Recipe
from sim3d.design.proposals import Proposal
from sim3d.design.synthesis.synthesize import KINDS, USUAL_TRANSMISSION
from sim3d.errors import Sim3dError, Sim3dWarning
from sim3d.formats.targets import read_target
from sim3d.rendering.themes import THEMES
from sim3d.viewer import style
from sim3d.viewer.drafts import BLANK
from sim3d.viewer.files import Files
from sim3d.viewer.synthesis.cards import ACROSS, DOWN, Cards
from sim3d.viewer.synthesis.pad import Pad
from sim3d.viewer.synthesis.search import Search

_TARGETS = "Tables and drawings (*.csv *.tsv *.txt *.svg *.dxf);;All files (*)"
_LONGEST_MM, _STEEPEST_DEGREES = 1e6, 85
_STATUS_MS = 250


def _row(*items: QWidget | None) -> QHBoxLayout:
    """None stands for the space that is left."""
    row = QHBoxLayout()
    for item in items:
        row.addWidget(item) if item else row.addStretch()
    return row


class Finder(QDialog):
    def __init__(self, files: Files) -> None:
        super().__init__(files.window)
        self.setWindowTitle("Find a linkage")
        self.files, self.search = files, Search(self, ACROSS * DOWN)
        self._picked: Proposal | None = None
        self._refusal, self._was_playing = "", False
        self._clock = QTimer(self, interval=_STATUS_MS)
        self.pad, self.cards = Pad(THEMES["light"]), Cards(THEMES["light"])
        self.kinds = {
            kind: style.button(kind, "Whether to look for this kind", self._refresh)
            for kind in KINDS
        }
        self.transmission = QDoubleSpinBox(suffix="\u00b0", decimals=0, maximum=_STEEPEST_DEGREES)
        self.transmission.setValue(USUAL_TRANSMISSION)
        self.transmission.setToolTip("The nearest that two links may come to a straight line")
        self.longest = QDoubleSpinBox(suffix=" mm", decimals=1, maximum=_LONGEST_MM, singleStep=10)
        self.longest.setSpecialValueText("automatic")
        self.load, self.go = QPushButton("Load a target..."), QPushButton()
        self.take = QPushButton("Open this linkage")
        self.status, self.problem = style.plain_label("", "faint"), style.plain_label("", "problem")
        self.notes = style.plain_label("", "notes")
        self.busy = QProgressBar(maximum=0, textVisible=False)
        self._lay_out()

        self.load.clicked.connect(self._choose_file)
        self.go.clicked.connect(
            lambda: self.search.stop() if self.search.running else self._start()
        )
        self.take.clicked.connect(self._open)
        self.pad.sketched.connect(self.notes.hide)
        self.pad.sketched.connect(self._start)
        self.cards.picked.connect(self._pick)
        self.cards.opened.connect(self._open)
        self.search.changed.connect(self._refresh)
        files.session.closing.connect(self.search.lane.close)
        self._clock.timeout.connect(lambda: self.status.setText(self._advice()))
        self._refresh()

    def _lay_out(self) -> None:
        for button in (self.load, self.go, self.take):
            button.setAutoDefault(False)
        for label in (self.notes, self.problem):
            label.setWordWrap(True)
            label.hide()
        for switch in self.kinds.values():
            switch.setCheckable(True)
            switch.setChecked(True)
        for field in (self.transmission, self.longest):
            field.setButtonSymbols(QDoubleSpinBox.ButtonSymbols.NoButtons)
        self.go.setMinimumWidth(90)
        self.busy.setFixedSize(90, 8)
        limits = style.plain_label("    Transmission"), self.transmission
        sizes = style.plain_label("  Longest link"), self.longest
        column, middle = QVBoxLayout(self), QHBoxLayout()
        column.addLayout(_row(self.load, None, *self.kinds.values(), *limits, *sizes, self.go))
        middle.addWidget(self.pad, 2)
        middle.addWidget(self.cards, 3)
        column.addLayout(middle, 1)
        column.addWidget(self.notes)
        column.addWidget(self.problem)
        column.addLayout(_row(self.busy, self.status, None, self.take))
        room = self.screen().availableGeometry()
        self.resize(min(1320, room.width()), min(700, room.height()))

    @property
    def _wanted_kinds(self) -> list[str]:
        return [kind for kind, box in self.kinds.items() if box.isChecked()]

    def _choose_file(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self, "Load a target", "", _TARGETS)
        if not name:
            return
        try:
            with warnings.catch_warnings(record=True) as notes:
                warnings.simplefilter("always", Sim3dWarning)
                target = read_target(Path(name))
        except Sim3dError as error:
            self._refusal = f"Not loaded. {error}"
            self._refresh()
            return
        own = [f"Note: {note.message}" for note in notes if note.category is Sim3dWarning]
        self.notes.setText("\n".join(own))
        self.notes.setVisible(bool(own))
        self.pad.load(target)
        self._start()

    def _start(self) -> None:
        if (target := self.pad.target) and self._wanted_kinds:
            self._picked, self._refusal = None, ""
            limits = self.longest.value() or None, self.transmission.value()
            self.search.start(target, self._wanted_kinds, *limits)

    def _pick(self, candidate: Proposal) -> None:
        self._picked = candidate
        self._refresh()

    def _refresh(self) -> None:
        search, shown = self.search, self.search.candidates
        # One that the user picked keeps a card, though better ones are found.
        if self._picked and self._picked not in shown:
            shown = [*shown[: search.top - 1], self._picked]
        chosen = self._picked or next(iter(shown), None)
        self.cards.candidates, self.cards.chosen = shown, chosen
        self.cards.collides = search.collides
        self.cards.update()
        self.pad.compare(chosen)
        self.go.setText("Stop" if search.running else "Search")
        self.go.setEnabled(search.running or bool(self.pad.target and self._wanted_kinds))
        self.take.setEnabled(bool(chosen))
        self.take.setDefault(bool(chosen))
        self.busy.setVisible(search.running)
        self.problem.setText(self._refusal or search.problem)
        self.problem.setVisible(bool(self.problem.text()))
        self.status.setText(self._advice())

    def _advice(self) -> str:
        if not self._wanted_kinds:
            return "Choose at least one kind of linkage."
        if self.search.running:
            return f"{self.search.lane.doing or 'Searching'}. Open any as soon as it appears."
        if self.search.candidates:
            return "Best first. Click one to compare its curve, or draw another path."
        return "Draw a path, or load a table, an SVG or a DXF file."

    def _open(self) -> None:
        if (chosen := self.cards.chosen) and self.files.may_discard():
            self.accept()
            # As unsaved work, so that closing the window asks before it is lost.
            self.files.session.open(Recipe("", BLANK), Recipe.of(chosen.design.mechanism))
            self.files.session.play()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter after typing a limit means to search with it, not to open what ignores it."""
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if is_enter and isinstance(self.focusWidget(), QDoubleSpinBox):
            self._start()
        else:
            super().keyPressEvent(event)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if event.spontaneous():  # as it is when the window was only minimised
            return
        session = self.files.session
        theme = self.pad.theme = self.cards.theme = THEMES[session.options.theme]
        field = f"border: 1px solid {theme.grid}; border-radius: 4px; padding: 3px"
        self.setStyleSheet(f"QDoubleSpinBox {{ {field} }}")
        self._was_playing = session.playback.playing
        session.play(False)  # The search can use the time that drawing it takes.
        self._clock.start()
        self.search.stop()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._clock.stop()
            self.search.cancel()

    def reject(self) -> None:
        super().reject()
        self.files.session.play(self._was_playing)
