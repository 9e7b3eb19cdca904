"""The state behind the editor. It reads the session's text, and hands edited text back."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from sim3d.errors import Sim3dError
from sim3d.formats.model_file.renaming import with_keys_renamed
from sim3d.formats.model_file.writing import edited_text, with_headings
from sim3d.model.description import Tables
from sim3d.viewer.editor.backdrop import Backdrop, backdrop_in, with_backdrop
from sim3d.viewer.editor.drawing import PICTURE, Drawing, Pick
from sim3d.viewer.editor.figure import Poses, Symbol, symbols_of
from sim3d.viewer.editor.moving import Move
from sim3d.viewer.editor.tags import Edit
from sim3d.viewer.editor.verdict import Verdict, verdict_on
from sim3d.viewer.lane import Lane
from sim3d.viewer.session import Session

_REST_MS = 150
"""A drag reaches the text, the graphs and the sliders when the pointer has rested so long."""
_WAIT_SECONDS = 0.02
_OVERDUE_MS = 500
"""The last verdict and its traces stay so long while the next are worked out."""
_EVERY = 20
"""Of the samples, those that the view is fitted to."""


class Board(QObject):
    changed = Signal()
    replaced = Signal()
    """The text has changed by other means, such as undo, so a half-done action is void."""

    def __init__(self, session: Session, ask: Callable[[str], bool]) -> None:
        super().__init__(session)
        self.session, self.ask = session, ask
        self.drawing: Drawing | None = None
        """None for a text that cannot be read, and while the editor is not in use."""
        self.verdict = Verdict("lacks", "")
        self.poses: Poses | None = None
        self.symbols: list[Symbol] = []
        self.backdrop: Backdrop | None = None
        self.selection: Pick | None = None
        self.tool, self.refusal = "move", ""
        self.permitted: set[str] = set()
        """The points that the user has agreed to move, although expressions define them."""
        self._is_active = self._is_writing = False
        self._written: Tables = {}
        self._left: str | None = None
        self._gesture: object = None
        self._lane = Lane(self, patient=True)
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._write)
        self._overdue = QTimer(self, singleShot=True, interval=_OVERDUE_MS)
        self._overdue.timeout.connect(self._drop_verdict)
        session.opened.connect(self._forget)
        session.edited.connect(self._read)
        session.settling.connect(self.finish)

    @property
    def is_judging(self) -> bool:
        """Whether the verdict and the traces have yet to catch up with the drawing."""
        return self._lane.busy

    @property
    def busy(self) -> bool:
        return self.is_judging or self._rest.isActive()

    def verdict_on(self, text: str) -> Verdict | None:
        """The last verdict, if the drawing was left with that text."""
        return self.verdict if text == self._left else None

    def activate(self, active: bool) -> None:
        self.finish()
        self._is_active, self._left = active, self.session.text
        self._read()

    def close(self) -> None:
        self._rest.stop()
        self._lane.close()

    def _forget(self) -> None:
        self._rest.stop()
        self._lane.abandon()
        self.verdict = Verdict("lacks", "")
        self.drawing, self.selection, self.poses, self.symbols = None, None, None, []
        self.permitted.clear()

    def _read(self) -> None:
        document = self.session.document
        if self._is_writing or not (self._is_active and document):
            return
        self._rest.stop()
        self.replaced.emit()
        self.backdrop = backdrop_in(document.text)
        try:
            source = document.description or document.recipe.description()
            drawing = Drawing.of(source.with_values(document.recipe.changes, document.recipe.rpm))
        except Sim3dError as error:
            self._forget()
            self._judge(Verdict("stuck", "The file cannot be read", str(error)))
            return
        self._written = source.tables
        self._show(drawing)

    def _show(self, drawing: Drawing) -> None:
        self.drawing, self.refusal = drawing, ""
        if drawing.is_flat:
            failed = partial(Verdict, "stuck", "It cannot move")
            judge = self._judge
            self._lane.run(partial(verdict_on, drawing), judge, lambda why: judge(failed(why)))
            self._overdue.start()
            self._lane.wait(_WAIT_SECONDS)
        if self._lane.busy or not drawing.is_flat:
            self._lay_out()

    def _judge(self, verdict: Verdict) -> None:
        self.verdict, self.poses = verdict, Poses(verdict.motion) if verdict.motion else None
        self._lay_out()

    def _drop_verdict(self) -> None:
        if self._lane.busy:
            self._judge(Verdict("lacks", "Working out its motion..."))

    def _lay_out(self) -> None:
        drawing, pick = self.drawing, self.selection
        machine = drawing.mechanism if drawing else None
        if self.poses and not (machine and self.poses.motion.mechanism.bodies == machine.bodies):
            self.poses = None
        self.symbols = symbols_of(drawing, self.poses) if drawing and drawing.is_flat else []
        if pick and drawing and pick != PICTURE:
            picks = {symbol.pick for symbol in self.symbols}
            picks |= {Pick("point", name) for name in drawing.places}
            if pick._replace(edge=None) not in picks or {*(pick.edge or ())} - {*drawing.places}:
                self.selection = None
        self.changed.emit()

    def extent(self) -> list[complex]:
        """Places that span the drawing and its motion."""
        places = [*self.drawing.places.values()] if self.drawing else []
        for symbol in self.symbols:
            samples = range(0, self.poses.motion.samples, _EVERY) if self.poses else ()
            posed = [self.poses.posed(symbol, sample) for sample in samples if self.poses]
            for each in (symbol.places, *posed):
                places += symbol.extent(each)
        return places

    def select(self, pick: Pick | None) -> None:
        self.selection, self.refusal = pick, ""
        self.changed.emit()

    def use(self, tool: str) -> None:
        self.tool = tool
        self.select(PICTURE if tool == "picture" else None)

    def refuse(self, why: str) -> None:
        self.refusal = why
        self.changed.emit()

    def apply(self, edit: Callable[[], Edit], gesture: object = None) -> bool:
        """Make an edit, or say why not. The steps of a gesture are written when it rests."""
        assert self.drawing
        try:
            if isinstance(result := edit(), Backdrop):
                self.place_backdrop(result, gesture)
                return True
            if isinstance(result, Move):
                if not self._may(result):
                    return False
                result = result.tables
            drawing = self.drawing.with_tables(result)
        except Sim3dError as error:
            self.refuse(str(error))
            return False
        self._gesture = gesture
        self._show(drawing)
        self.session.hold_frames()
        self._write() if gesture is None else self._rest.start()
        return True

    def must_ask(self, move: Move) -> bool:
        return bool(move.question) and not {*move.points} <= self.permitted

    def _may(self, move: Move) -> bool:
        if self.must_ask(move):
            if not self.ask(move.question):
                return False
            self.permitted |= {*move.points}
        return True

    def place_backdrop(self, backdrop: Backdrop | None, gesture: object = None) -> None:
        self.backdrop, self._gesture, self.refusal = backdrop, gesture, ""
        self._write() if gesture is None else self._rest.start()
        self.changed.emit()

    def finish(self) -> None:
        if self._rest.isActive():
            self._write()

    def _write(self) -> None:
        self._rest.stop()
        if self.drawing:
            tables = self.drawing.tables
            old = self.session.text
            newline = "\r\n" if "\r\n" in old else "\n"
            text = with_keys_renamed(old.replace(newline, "\n"), self._written, tables)
            text = edited_text(with_headings(text, self._written, tables), tables)
            text = with_backdrop(text, self.backdrop).replace("\n", newline)
            self._written, self._is_writing = tables, True
            try:
                self.session.edit(text, self._gesture)
            finally:
                self._is_writing = False
