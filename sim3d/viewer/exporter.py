"""What the window shows, handed to the command that writes it."""

from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QWidget

from sim3d.catalog.recipes import Recipe
from sim3d.errors import InputError, listed
from sim3d.exporting.kinds import SHOWING
from sim3d.jobs.tasks import Task
from sim3d.model.motion import Motion
from sim3d.model.parameters import Parameter
from sim3d.model.typed import typed_number, with_decimal_points
from sim3d.rendering.options import LARGEST_SIDE, RenderOptions
from sim3d.solids.bed import USUAL_BED, bed_of
from sim3d.viewer.command import render_command
from sim3d.viewer.cutting import USUAL_CUTTING, ask_cutting
from sim3d.viewer.dialogs import Button, ask, ask_text, confirm, folder_to_fill
from sim3d.viewer.export_kinds import Kind
from sim3d.viewer.exporting import Export
from sim3d.viewer.session import Session
from sim3d.viewer.stage import Stage

_NOT_EXPORTED = "Not exported."
_CLEARANCE = Parameter("clearance", 0, unit="mm")
_USUAL = "usual"


class Exporter(QObject):
    def __init__(
        self,
        window: QWidget,
        session: Session,
        stage: Stage,
        ask_where: Callable[[str, str], Path | None],
    ) -> None:
        super().__init__(window)
        self.window, self.session, self.stage, self._ask_where = window, session, stage, ask_where
        self.running: list[Export] = []
        self.is_transparent = False
        self.clearance: float | None = None
        self.cutting = USUAL_CUTTING
        self.bed = USUAL_BED

    def _motion(self) -> Motion | None:
        """The machine of the present values or, if the user agrees, the last good one."""
        self.session.take_fields()
        motion, failure = self.session.motion, self.session.failure
        if not motion:
            raise InputError(failure)
        question = f"{failure}\n\nExport the last machine that worked instead?"
        is_agreed = not failure or confirm(
            self.window, "The model does not work as it is", question
        )
        return motion if is_agreed else None

    def _shot(
        self, motion: Motion, height: int | None = None, graphs: bool = False, **more: Any
    ) -> RenderOptions:
        """What the view shows. Given a height, the picture is at least 16:9 and loses nothing."""
        scene, view, (width, own_height) = self.stage.scene, self.stage.view, self.stage.pixels
        if not scene or not view:
            raise InputError("There are no parts in view yet.")
        if self.session.layout and self.session.layout.mechanism.bodies != motion.mechanism.bodies:
            raise InputError("The parts of this drawing are not made yet. Show the machine first.")
        width = round(height * max(16 / 9, width / own_height)) if height else width
        shown, place = self.session.options, (*view.position, *view.target, *view.up.round(9) + 0)
        aim: dict[str, Any] = {"camera": ",".join(f"{x:.9g}" for x in place)}
        if graphs or more.get("orbit"):  # which need the machine framed afresh
            azimuth, elevation = view.bearing(motion.mechanism.up)
            aim = {"azimuth": float(azimuth), "elevation": float(elevation)}
        return replace(
            scene.options,
            size=f"{min(width - width % 2, LARGEST_SIDE)}x{(height or own_height) // 2 * 2}",
            at=float(motion.shown("drive")[self.session.sample].round(10)),
            speed=self.session.playback.speed,
            graph=shown.graph if graphs else (),
            against=shown.against if graphs else None,
            transparent=self.is_transparent,
            **aim,
            **more,
        )

    def _options(self, kind: Kind, motion: Motion) -> dict[str, Any]:
        own: dict[str, Any] = dict(kind.options)
        shown = self.session.options
        match kind.command:
            case "render":
                return asdict(self._shot(motion, **own))
            case "plot" if own.get("paper"):
                if not motion.mechanism.paper:
                    raise InputError(f"{motion.mechanism.name} is not from a paper.")
                return {"theme": shown.theme, **own}
            case "plot":
                against = shown.against or "drive"
                return {"columns": shown.graph, "against": against, "theme": shown.theme, **own}
            case "export" if own.get("as_shown"):
                return {name: getattr(shown, name) for name in SHOWING}
            case "export" if self.clearance is not None:
                return {"clearance": self.clearance, **own}
        return own

    def _output(self, kind: Kind) -> str | None:
        title = f"Export: {kind.title}"
        if not kind.formats.startswith("/"):
            path = self._ask_where(title, kind.formats)
            return str(path) if path else None
        if not (folder := folder_to_fill(self.window, title, Path(kind.formats).suffix)):
            return None
        return f"{folder}/" if "*" in kind.formats else f"{folder}{kind.formats}"

    def export(self, kind: Kind) -> None:
        with self.session.reporting(_NOT_EXPORTED):
            kind.require()
            if not (motion := self._motion()):
                return
            options, document = self._options(kind, motion), self.session.document
            if options.pop("cutting", False):
                if not (chosen := ask_cutting(self.window, self.cutting)):
                    return
                self.cutting, options = chosen, options | chosen
            if options.get("bed"):
                if not self._ask_bed():
                    return
                options["bed"] = self.bed
            if output := self._output(kind):
                kept = [str(document.path)] if document and document.path else []
                recipe = Recipe.of(motion.mechanism)
                export = Export(self.window, Task(recipe, kind.command, options, output, {}, kept))
                self.running.append(export)
                export.ended.connect(partial(self._ended, export))

    def _ended(self, export: Export, note: str, problem: str) -> None:
        self.running.remove(export)
        with self.session.reporting(_NOT_EXPORTED):
            if problem:
                raise InputError(problem)
            self.session.noted.emit(note)

    def _ask_bed(self) -> bool:
        """False if the user cancels."""
        prompt, text = "The printer's width, depth and height, in mm or as 8x8x8in:", self.bed
        while text := ask_text(self.window, "Printer's bed", prompt, text):
            try:
                bed_of(text)
            except InputError as error:
                prompt = str(error)
            else:
                self.bed = text
                return True
        return False

    def ask_clearance(self) -> None:
        prompt = f"The radial gap at the joints of exported parts, in mm, or the word {_USUAL}:"
        text = _USUAL if self.clearance is None else f"{self.clearance:g}"
        while text := ask_text(self.window, "Clearance", prompt, text):
            try:
                is_usual = text.lower() == _USUAL
                typed = None if is_usual else typed_number(_CLEARANCE, with_decimal_points(text))
            except InputError as error:
                prompt = str(error)
            else:
                self.clearance = typed
                return

    def copy_command(self) -> None:
        with self.session.reporting(_NOT_EXPORTED):
            if not (motion := self._motion()):
                return
            recipe, document = Recipe.of(motion.mechanism), self.session.document
            if not recipe.model or (document and document.is_edited):
                self.session.report("A command needs a file. Save the model first.")
                return
            line = render_command(recipe, self._shot(motion), f"{Path(recipe.model).stem}.png")
            QApplication.clipboard().setText(line)
            self.session.noted.emit("Copied the command. End it in .mp4 for a video.")

    def may_stop(self) -> bool:
        """Ask about exports that are still running. False if the user would rather stay."""
        if not self.running:
            return True
        names = listed(export.output.name for export in self.running)
        question = f"Still writing {names}. Discard that and quit?"
        answer = ask(self.window, "Unfinished export", question, Button.Discard, Button.Cancel)
        return answer == Button.Discard

    def stop(self) -> None:
        for export in list(self.running):
            export.stop()
