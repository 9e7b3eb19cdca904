"""The window: where each panel goes."""

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QApplication,
    QListWidget,
    QListWidgetItem,
    QMainWindow,
    QSizePolicy,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from sim3d.catalog.kinds import by_kind
from sim3d.catalog.recipes import Recipe
from sim3d.viewer import style
from sim3d.viewer.editor.pane import PICTURES, Editor
from sim3d.viewer.editor.verdict import is_half_made
from sim3d.viewer.files import Files
from sim3d.viewer.graphs import Graphs
from sim3d.viewer.measures import Measures, tabbed
from sim3d.viewer.menus import add_menus
from sim3d.viewer.parameters import Parameters
from sim3d.viewer.parts import Parts
from sim3d.viewer.point_table import PointTable
from sim3d.viewer.session import Session
from sim3d.viewer.stage import Stage
from sim3d.viewer.switches import Switches
from sim3d.viewer.transport import Transport

_HINT = "Drag a part to move it by hand. Drag the background to orbit, scroll to zoom. Space plays."
_DRAWING_HINT = (
    "Scroll to zoom, right-drag to pan. Shift turns snapping off. W shows the solid machine."
)
_PAPER = (
    "This mechanism's shape comes from its paper's equations, so it cannot be redrawn. "
    "Change its parameters on the left, or use File > Import > This model as a general linkage."
)
_NOTE_MS, _MOST_NOTES = 8000, 3


def _split(way: Qt.Orientation, *panes: tuple[QWidget, int, int]) -> QSplitter:
    """Panes, each with its first size and its share of any more room."""
    splitter = QSplitter(way, handleWidth=1, childrenCollapsible=False)
    for index, (widget, _, stretch) in enumerate(panes):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, stretch)
    splitter.setSizes([size for _, size, _ in panes])
    return splitter


def _stacked(*widgets: QWidget, margins: tuple[int, int, int, int] | None = None) -> QWidget:
    column = QVBoxLayout(pane := QWidget())
    if margins:
        column.setContentsMargins(*margins)
        column.setSpacing(0 if margins == (0, 0, 0, 0) else 3)
    for widget in widgets:
        column.addWidget(widget)
    return pane


class Window(QMainWindow):
    def __init__(self, recipe: Recipe, settings: QSettings) -> None:
        super().__init__()
        self.settings, self._theme = settings, ""
        session = self.session = Session(self)
        session.restyle(theme="dark" if settings.value("theme") == "dark" else "light")
        self.stage = Stage(session, self)
        self.files = Files(self, session, self.stage, settings)
        self.parameters, self.graphs, self.parts = (
            Parameters(session),
            Graphs(session),
            Parts(session),
        )
        self.editor, self.point_table = Editor(session), PointTable(session)
        self.is_editing = False
        self.transport = Transport(session)
        self.switches = Switches(session, self.stage, self.editor.tools.values())
        self.switches.switch["mode"].triggered.connect(lambda: self.edit(not self.is_editing))
        self.switches.switch["fit"].triggered.connect(self.editor.canvas.fit)
        self.measures = Measures(session)
        self.models = QListWidget()
        self.models.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for kind, group in by_kind().items():
            heading, bold = QListWidgetItem(kind, self.models), self.models.font()
            bold.setBold(True)
            heading.setFont(bold)
            heading.setFlags(Qt.ItemFlag.NoItemFlags)
            for name, description in group.items():
                QListWidgetItem(name, self.models).setToolTip(style.tip(description))
        self.models.itemClicked.connect(self._pick_model)
        self.name, self.about = style.plain_label("", "title"), style.plain_label("", "faint")
        self.banner = style.plain_label("", "problem")
        self.notes = style.plain_label("", "notes")
        self.caution = style.plain_label("", "caution")
        for label in (self.notes, self.caution, self.banner):
            label.setWordWrap(True)
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.progress = style.plain_label("", "faint")
        self.hint = style.plain_label("", "faint")
        self._mode, self._is_just_opened = "", False
        self._lay_out()
        add_menus(self, session, self.files)
        self.setAcceptDrops(True)

        session.noted.connect(self._note)
        session.working.connect(self.progress.setText)
        for signal in (session.edited, session.solved, session.built):
            signal.connect(self._describe)
        session.opened.connect(lambda: setattr(self, "_is_just_opened", True))
        session.troubled.connect(self._go_on_drawing)
        session.troubled.connect(self._warn)
        session.checked.connect(self._warn)
        session.restyled.connect(self._dress)
        session.blank.connect(self._start_drawing)
        self.editor.board.changed.connect(self._arrange)
        self._arrange()
        self._dress()
        self.files.show(recipe)
        session.play()

    def _lay_out(self) -> None:
        across, down = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        for label in (self.name, self.about):
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.stage.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        messages = self.notes, self.caution, self.banner
        title = _stacked(self.name, self.about, *messages, margins=(14, 10, 14, 2))
        views = _split(
            across, (self.editor, 720, 1), (self.stage, 400, 1), (self.point_table, 280, 0)
        )
        views.setSizePolicy(self.stage.sizePolicy())
        middle = _stacked(title, views, self.transport, margins=(0, 0, 0, 0))
        models = _stacked(style.heading("Catalogue"), self.models)
        left = _split(down, (models, 290, 1), (self.parameters, 330, 1))
        self._tabs = tabbed(graphs=self.graphs, measures=self.measures)
        for widget in (self.transport, self._tabs):
            (policy := widget.sizePolicy()).setRetainSizeWhenHidden(True)
            widget.setSizePolicy(policy)
        tabs = _stacked(self._tabs, margins=(0, 0, 0, 0))
        right = _split(down, (tabs, 480, 3), (self.parts, 140, 1))
        self.setCentralWidget(_split(across, (left, 230, 1), (middle, 720, 4), (right, 330, 2)))
        self.addToolBar(self.switches)
        self.statusBar().addWidget(self.hint)
        self.progress.setContentsMargins(0, 0, 8, 0)
        self.statusBar().addPermanentWidget(self.progress)
        self.statusBar().setSizeGripEnabled(False)

    def edit(self, editing: bool = True) -> None:
        """Show the drawing, or for a spatial model its table of points."""
        self.is_editing = editing
        self.editor.board.activate(editing)
        self._arrange()

    def _start_drawing(self) -> None:
        self.edit()
        self.editor.use("link")
        self.session.play()

    def _go_on_drawing(self) -> None:
        """A model that is opened half-made appears as a drawing, and not as an error."""
        session = self.session
        if self._is_just_opened and (session.failure or session.motion):
            self._is_just_opened, source = False, session.document and session.document.description
            if session.failure and source and not self.is_editing and is_half_made(source):
                self.edit()

    def _arrange(self) -> None:
        drawing, mode = self.editor.board.drawing, "solid"
        if self.is_editing and drawing and not drawing.is_flat:
            mode = "paper" if "base" in drawing.tables else "table"
        elif self.is_editing:
            mode = "table" if not drawing and self._mode == "table" else "drawing"
        if mode != self._mode:
            self._mode, draws = mode, mode == "drawing"
            self.editor.setVisible(draws)
            self.point_table.setVisible(mode == "table")
            for widget in (self.stage, self.parts, self.about):
                widget.setVisible(not draws)
            self.switches.show_mode(editing=self.is_editing, drawing=draws)
            self.hint.setText(f"  {_DRAWING_HINT if draws else _HINT}")
            self.session.building_solids(not draws)
            self._warn()
            if draws:
                self.editor.canvas.setFocus()

    def _note(self, note: str) -> None:
        self.statusBar().showMessage(note, _NOTE_MS)

    def _pick_model(self, item: QListWidgetItem) -> None:
        self.files.open(item.text())
        self._describe()

    def _describe(self) -> None:
        document, motion = self.session.document, self.session.motion
        assert document
        self.setWindowTitle(f"{document.title}[*] - sim3d")
        self.setWindowModified(document.is_changed)
        source = document.description
        is_named = document.path or not source or source.tables.keys() & {"name", "base"}
        self.name.setText(motion.mechanism.name if motion and is_named else document.title)
        about = motion.mechanism.description if motion else ""
        waiting = not self.session.layout and not self.session.problem
        self.about.setText("Making the parts..." if waiting else " ".join(about.split()))
        self._show_notes([note.removeprefix(f"{document.path}, ") for note in document.notes])
        names = [self.models.item(row).text() for row in range(self.models.count())]
        listed = not document.file and document.title in names
        self.models.setCurrentRow(names.index(document.title) if listed else -1)

    def _show_notes(self, notes: list[str]) -> None:
        lines = [f"Note: {note}" for note in notes[:_MOST_NOTES]]
        if more := notes[_MOST_NOTES:]:
            lines.append(f"Point here for {len(more)} more.")
        self.notes.setText("\n".join(lines))
        self.notes.setToolTip(style.tip(" ".join(more)))
        self.notes.setVisible(bool(notes))

    def _warn(self) -> None:
        """A parameter's problem stands beside its slider, and any other here."""
        session, words = self.session, ""
        if session.problem and session.culprit not in self.parameters.rows:
            words = session.problem
        elif session.clashes and session.layout:
            machine, more = session.layout.mechanism, len(session.clashes) - 1
            first = session.clashes[0].describe(machine.drive_unit, machine.units)
            words = f"Parts interfere: {first}" + (f", and {more} more." if more else ".")
        caution, verdict = session.caution, self.editor.board.verdict_on(session.text)
        if self._mode == "drawing":  # Its own line says what is amiss.
            words, caution = "" if session.failure or not session.problem else words, ""
        elif self._mode == "paper":
            caution = _PAPER
        elif session.failure and verdict and verdict.is_half_made:
            words, caution = "", f"{verdict.headline}. Press W to go on drawing."
        is_still = self._mode == "drawing" and bool(session.failure or not session.motion)
        for widget in (self.transport, self._tabs):  # They would show a machine that is gone.
            widget.setVisible(not is_still)
        self.banner.setText(words)
        self.banner.setVisible(bool(words))
        self.caution.setText(caution)
        self.caution.setVisible(bool(self.caution.text()))
        if session.document:
            self._describe()

    def _dress(self) -> None:
        if (theme := self.session.options.theme) != self._theme:
            self._theme = theme
            self.settings.setValue("theme", theme)
            QApplication.setPalette(style.palette(theme))
            self.setStyleSheet(style.style_sheet(theme))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        file = next(u.toLocalFile() for u in event.mimeData().urls() if u.isLocalFile())
        if self._mode == "drawing" and file.lower().endswith(PICTURES):
            self.editor.lay_picture(file)
        else:
            self.files.open(file)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.files.may_stop_exports() and self.files.may_discard())
        if event.isAccepted():
            self.shut_down()

    def shut_down(self) -> None:
        """End every thread and process, and free the view."""
        self.editor.board.close()
        self.session.close()
        self.files.close()
        self.stage.close()
