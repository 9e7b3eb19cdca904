"""Opening, importing and saving, with their dialogs."""

from pathlib import Path

from PySide6.QtCore import QObject, QSettings
from PySide6.QtWidgets import QFileDialog, QWidget

from sim3d.catalog.recipes import Recipe
from sim3d.errors import InputError, Sim3dError
from sim3d.formats.imports.draft import Draft, snapshot
from sim3d.formats.imports.recognition import import_expression
from sim3d.formats.model_file.saving import text_of
from sim3d.viewer.dialogs import Button, ask, ask_text, confirm, file_to_write
from sim3d.viewer.drafts import BLANK
from sim3d.viewer.export_kinds import KINDS
from sim3d.viewer.exporter import Exporter
from sim3d.viewer.session import Session
from sim3d.viewer.stage import Stage

_MOST_RECENT = 8
_MODELS = "Model files (*.toml)"
_READABLE = "Models of sim3d, pylinkage and Pyslvs (*.toml *.json *.pyslvs *.yml *.yaml *.txt)"


class Files(QObject):
    def __init__(
        self, window: QWidget, session: Session, stage: Stage, settings: QSettings
    ) -> None:
        super().__init__(window)
        self.window, self.session, self.stage, self.settings = window, session, stage, settings
        self.exporter = Exporter(window, session, stage, self._ask_where)
        self.exports = self.exporter.running

    @property
    def recent(self) -> list[str]:
        stored = self.settings.value("recent", [], list)
        return [path for path in stored if Path(path).is_file()] if isinstance(stored, list) else []

    def _remember(self) -> None:
        if self.session.document and (file := self.session.document.path):
            self.settings.setValue(
                "recent", [*dict.fromkeys([str(file), *self.recent])][:_MOST_RECENT]
            )

    def _ask_where(self, title: str, kinds: str) -> Path | None:
        if not (document := self.session.document):
            return None
        path = document.path or Path.cwd() / document.title
        has_suffix = path.suffix.lower() == ".toml" or path == document.imported
        stem = path.with_suffix("") if has_suffix else path
        return file_to_write(self.window, title, stem, kinds)

    # The model

    def may_discard(self) -> bool:
        """Ask about unsaved changes. False if the user would rather stay."""
        self.session.settling.emit()
        document = self.session.document
        if not document or not document.is_changed:
            return True
        question = f"Save the changes to {document.title}?"
        buttons = Button.Save | Button.Discard
        answer = ask(self.window, "Unsaved changes", question, buttons, Button.Save)
        return self.save() if answer == Button.Save else answer == Button.Discard

    def show(self, recipe: Recipe) -> None:
        self.session.open(recipe)
        self._remember()

    def new(self) -> None:
        if self.may_discard():
            self.session.new()

    def revert(self) -> None:
        with self.session.reporting("Not reverted."):
            self.session.revert()
            self.session.noted.emit("Back to what is saved. Undo brings your changes back.")

    def open(self, model: str) -> None:
        with self.session.reporting("Not opened."):
            Recipe.read(model)
            if self.may_discard():
                self.show(Recipe.read(model))  # again, for it may have just been saved

    def choose(self) -> None:
        start = str(Path(self.recent[0]).parent) if self.recent else ""
        name, _ = QFileDialog.getOpenFileName(
            self.window, "Open", start, f"{_READABLE};;{_MODELS};;All files (*)"
        )
        if name:
            self.open(name)

    def save(self, *, elsewhere: bool = False) -> bool:
        with self.session.reporting("Not saved."):
            self.session.take_fields()
            document = self.session.document
            assert document
            path = None if elsewhere else document.file
            if path := path or self._ask_where("Save the model", _MODELS):
                question = f"{path.name} has changed on disk since you began to edit. Replace it?"
                is_newer = document.would_replace_newer(path)
                if is_newer and not confirm(self.window, "The file has changed", question):
                    return False
                self.session.save(path, over_newer=is_newer)
                self._remember()
                self.session.noted.emit(f"Saved {path}")
                return True
        return False

    # Imports

    def _start_from(self, draft: Draft) -> None:
        text = text_of(draft.description(), None)
        if self.may_discard():
            self.session.open(Recipe("", BLANK), Recipe("", text))
            draft.warn()

    def import_expression(self) -> None:
        """Until what is typed can be read, or the user gives up."""
        text, prompt = "", "An expression of Pyslvs, such as M[J[R, P[0, 0], L[ground, L1]], ...]:"
        while text := ask_text(self.window, "Import an expression", prompt, text):
            try:
                self._start_from(import_expression(text, "linkage"))
                return
            except Sim3dError as error:
                prompt = str(error)

    def generalise(self) -> None:
        """Start from the points, bodies and joints of a paper's mechanism."""
        with self.session.reporting("Not imported."):
            self.session.take_fields()
            if not (motion := self.session.motion) or not motion.mechanism.paper:
                raise InputError("Only a mechanism from a paper is not a general linkage already.")
            self._start_from(snapshot(motion.mechanism))

    # Exports

    def export(self, title: str) -> None:
        self.exporter.export(KINDS[title])

    def may_stop_exports(self) -> bool:
        return self.exporter.may_stop()

    def close(self) -> None:
        self.exporter.stop()
