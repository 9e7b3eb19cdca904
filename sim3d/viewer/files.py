"""Opening, saving and exporting, with their dialogs."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QWidget

from sim3d.catalog.recipes import Recipe
from sim3d.errors import Sim3dError
from sim3d.formats.export.tables import table_of, write_table
from sim3d.jobs.tasks import Task
from sim3d.kinematics.simulation import simulate
from sim3d.rendering.options import LARGEST_SIDE, RenderOptions
from sim3d.viewer.command import render_command
from sim3d.viewer.exporting import Export
from sim3d.viewer.session import Session
from sim3d.viewer.stage import Stage

_MOST_RECENT = 8
_MODELS = "Model files (*.toml)"
_VIDEOS = "MP4 video (*.mp4);;AVI video (*.avi);;WebM video (*.webm);;Animated GIF (*.gif)"
_TABLES = "CSV table (*.csv);;JSON table (*.json);;NumPy arrays (*.npz)"


class Files(QObject):
    def __init__(
        self, window: QWidget, session: Session, stage: Stage, settings: QSettings
    ) -> None:
        super().__init__(window)
        self.window, self.session, self.stage, self.settings = window, session, stage, settings
        self.exports: list[Export] = []

    @contextmanager
    def _reported(self) -> Iterator[None]:
        try:
            yield
        except Sim3dError as error:
            self.session.report(str(error))

    @property
    def recent(self) -> list[str]:
        stored = self.settings.value("recent", [], list)
        return [path for path in stored if Path(path).is_file()] if isinstance(stored, list) else []

    def _remember(self) -> None:
        if self.session.document and (file := self.session.document.file):
            self.settings.setValue(
                "recent", [*dict.fromkeys([str(file), *self.recent])][:_MOST_RECENT]
            )

    def _ask_where(self, title: str, kinds: str) -> Path | None:
        """A name without a suffix gets that of the chosen kind."""
        document = self.session.document
        if not document or not self.session.motion:
            return None
        start = (document.file or Path.cwd() / document.title).with_suffix(_suffix(kinds))
        name, kind = QFileDialog.getSaveFileName(self.window, title, str(start), kinds)
        return Path(name if Path(name).suffix else name + _suffix(kind or kinds)) if name else None

    # The model

    def may_discard(self) -> bool:
        """Ask about unsaved changes. False if the user would rather stay."""
        document, button = self.session.document, QMessageBox.StandardButton
        if not document or not document.is_changed:
            return True
        box = QMessageBox(self.window, text=f"Save the changed parameters of {document.title}?")
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setWindowTitle("Unsaved changes")
        box.setStandardButtons(button.Save | button.Discard | button.Cancel)
        answer = box.exec()
        box.deleteLater()
        return self.save() if answer == button.Save else answer == button.Discard

    def show(self, recipe: Recipe) -> None:
        self.session.open(recipe)
        self._remember()

    def open(self, model: str) -> None:
        with self._reported():
            Recipe.read(model)
            if self.may_discard():
                self.show(Recipe.read(model))  # again, for it may have just been saved

    def choose(self) -> None:
        start = str(Path(self.recent[0]).parent) if self.recent else ""
        name, _ = QFileDialog.getOpenFileName(
            self.window, "Open", start, f"{_MODELS};;All files (*)"
        )
        if name:
            self.open(name)

    def save(self, *, elsewhere: bool = False) -> bool:
        path = None if elsewhere or not self.session.document else self.session.document.file
        if path := path or self._ask_where("Save the model", _MODELS):
            with self._reported():
                self.session.save(path)
                self._remember()
                self.session.noted.emit(f"Saved {path}")
                return True
        return False

    # Exports

    def _shot(self, height: int | None) -> tuple[Recipe, RenderOptions] | None:
        """What the view shows. Given a height, the picture is at least 16:9 and loses nothing."""
        scene, view, (width, own_height) = self.stage.scene, self.stage.view, self.stage.pixels
        if not scene or not view:
            return None
        width = round(height * max(16 / 9, width / own_height)) if height else width
        return Recipe.of(scene.layout.mechanism), replace(
            scene.options,
            size=f"{min(width - width % 2, LARGEST_SIDE)}x{(height or own_height) // 2 * 2}",
            at=float(scene.layout.cycle.shown("drive")[self.session.sample].round(10)),
            camera=",".join(
                f"{x:.9g}" for x in (*view.position, *view.target, *view.up.round(9) + 0)
            ),
            speed=self.session.playback.speed,
            graph=(),
            against=None,
        )

    def _start(self, recipe: Recipe, options: RenderOptions | None, path: Path) -> None:
        """Render with `options`, or without any write the parts."""
        task = (
            Task(recipe, "render", asdict(options), str(path))
            if options
            else Task(recipe, "export", {}, f"{path}/")
        )
        export = Export(self.window, task)
        self.exports.append(export)
        export.ended.connect(partial(self._ended, export))

    def _ended(self, export: Export, note: str, problem: str) -> None:
        self.exports.remove(export)
        self.session.report(problem) if problem else self.session.noted.emit(note)

    def export_still(self) -> None:
        if (shot := self._shot(1080)) and (
            path := self._ask_where("Export a still", "PNG picture (*.png)")
        ):
            self._start(shot[0], replace(shot[1], quality="high"), path)

    def export_video(self) -> None:
        if (shot := self._shot(720)) and (path := self._ask_where("Export a video", _VIDEOS)):
            self._start(*shot, path)

    def export_table(self) -> None:
        if (motion := self.session.motion) and (
            path := self._ask_where("Export the table", _TABLES)
        ):
            with self._reported():
                write_table(table_of(simulate(motion.mechanism)), path)
                self.session.noted.emit(f"Wrote {path}")

    def export_parts(self) -> None:
        layout = self.session.layout
        if layout and (
            folder := QFileDialog.getExistingDirectory(self.window, "A folder for the STL files")
        ):
            self._start(Recipe.of(layout.mechanism), None, Path(folder))

    def copy_command(self) -> None:
        if (shot := self._shot(None)) and not shot[0].model:
            self.session.report("A command needs a file. Save the model first.")
        elif shot:
            line = render_command(*shot, f"{Path(shot[0].model).stem}.png")
            QApplication.clipboard().setText(line)
            self.session.noted.emit("Copied the command. End it in .mp4 for a video.")

    def close(self) -> None:
        for export in list(self.exports):
            export.stop()


def _suffix(kinds: str) -> str:
    return kinds.partition("(*")[2].partition(")")[0]
