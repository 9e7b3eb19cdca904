"""Opening, saving and exporting, with their dialogs."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QSettings
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from sim3d.catalog.recipes import Recipe
from sim3d.errors import InputError, Sim3dError, listed
from sim3d.formats.export.tables import table_of, write_table
from sim3d.formats.inputs import protecting
from sim3d.jobs.tasks import Task
from sim3d.kinematics.simulation import simulate
from sim3d.model.motion import Motion
from sim3d.rendering.options import LARGEST_SIDE, RenderOptions
from sim3d.viewer.command import render_command
from sim3d.viewer.dialogs import Button, ask, confirm, file_to_write, folder_for_parts
from sim3d.viewer.exporting import Export
from sim3d.viewer.session import Session
from sim3d.viewer.stage import Stage

_MOST_RECENT = 8
_NOT_EXPORTED = "Not exported."
_MODELS = "Model files (*.toml)"
_READABLE = "Models of sim3d, pylinkage and Pyslvs (*.toml *.json *.pyslvs *.yml *.yaml)"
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
    def _reported(self, outcome: str) -> Iterator[None]:
        try:
            yield
        except Sim3dError as error:
            self._fail(outcome, str(error))

    def _fail(self, outcome: str, cause: str) -> None:
        self.session.report(f"{outcome} {cause}")
        self.session.noted.emit(outcome)

    def _take_fields(self) -> None:
        """What the fields show is what is written, entered or not."""
        self.session.settle()
        if self.session.unread:
            raise InputError(" ".join(self.session.unread.values()))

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
        with self._reported("Not reverted."):
            self.session.revert()
            self.session.noted.emit("Back to what is saved. Undo brings your changes back.")

    def open(self, model: str) -> None:
        with self._reported("Not opened."):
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
        with self._reported("Not saved."):
            self._take_fields()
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

    # Exports

    def _to_export(self) -> Motion | None:
        """The machine of the present values or, if the user agrees, the last good one."""
        with self._reported(_NOT_EXPORTED):
            self._take_fields()
            motion, failure = self.session.motion, self.session.failure
            if not motion:
                raise InputError(failure)
            question = f"{failure}\n\nExport the last machine that worked instead?"
            if not failure or confirm(self.window, "The model does not work as it is", question):
                return motion
        return None

    def _shot(self, height: int | None) -> tuple[Recipe, RenderOptions] | None:
        """What the view shows. Given a height, the picture is at least 16:9 and loses nothing."""
        if not (motion := self._to_export()):
            return None
        scene, view, (width, own_height) = self.stage.scene, self.stage.view, self.stage.pixels
        if not scene or not view:
            self._fail(_NOT_EXPORTED, "There are no parts in view yet.")
            return None
        width = round(height * max(16 / 9, width / own_height)) if height else width
        return Recipe.of(motion.mechanism), replace(
            scene.options,
            size=f"{min(width - width % 2, LARGEST_SIDE)}x{(height or own_height) // 2 * 2}",
            at=float(motion.shown("drive")[self.session.sample].round(10)),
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
        self._fail(_NOT_EXPORTED, problem) if problem else self.session.noted.emit(note)

    def export_still(self) -> None:
        if (shot := self._shot(1080)) and (
            path := self._ask_where("Export a still", "PNG picture (*.png)")
        ):
            self._start(shot[0], replace(shot[1], quality="high"), path)

    def export_video(self) -> None:
        if (shot := self._shot(720)) and (path := self._ask_where("Export a video", _VIDEOS)):
            self._start(*shot, path)

    def export_table(self) -> None:
        if (motion := self._to_export()) and (path := self._ask_where("Export the table", _TABLES)):
            recipe = Recipe.of(motion.mechanism)
            with self._reported(_NOT_EXPORTED), protecting(recipe.file, recipe.imported):
                # Built again, so that the files that it reads are on record.
                write_table(table_of(simulate(recipe.build())), path)
                self.session.noted.emit(f"Wrote {path}")

    def export_parts(self) -> None:
        if (motion := self._to_export()) and (folder := folder_for_parts(self.window)):
            self._start(Recipe.of(motion.mechanism), None, folder)

    def copy_command(self) -> None:
        is_edited = self.session.document and self.session.document.is_edited
        if (shot := self._shot(None)) and (is_edited or not shot[0].model):
            self.session.report("A command needs a file. Save the model first.")
        elif shot:
            line = render_command(*shot, f"{Path(shot[0].model).stem}.png")
            QApplication.clipboard().setText(line)
            self.session.noted.emit("Copied the command. End it in .mp4 for a video.")

    def may_stop_exports(self) -> bool:
        """Ask about exports that are still running. False if the user would rather stay."""
        if not self.exports:
            return True
        names = listed(export.output.name for export in self.exports)
        question = f"Still writing {names}. Discard that and quit?"
        answer = ask(self.window, "Unfinished export", question, Button.Discard, Button.Cancel)
        return answer == Button.Discard

    def close(self) -> None:
        for export in list(self.exports):
            export.stop()
