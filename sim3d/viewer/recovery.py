"""Unsaved work, kept on disk while its window is open and offered again if that window died.

Each window has a record and a lock beside it. A record whose lock can be taken has no window.
"""

import json
import os
import secrets
import time
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from pathlib import Path

from platformdirs import user_state_path
from PySide6.QtCore import QLockFile, QObject, Qt, QTimer
from PySide6.QtWidgets import QMessageBox

from sim3d.catalog.recipes import Recipe
from sim3d.errors import Sim3dError
from sim3d.formats.output import file_stamp, sweep_drafts, whole_file
from sim3d.formats.text import read_text
from sim3d.viewer.dialogs import Button
from sim3d.viewer.files import Files

_SOON_MS = 300
_MOST_BYTES = 100_000_000


def unsaved_folder() -> Path | None:
    """None if recovery is turned off, or there is nowhere for it."""
    if (chosen := os.environ.get("SIM3D_UNSAVED", "")).lower() == "off":
        return None
    with suppress(RuntimeError, OSError, KeyError):  # The user has no home.
        return Path(chosen or user_state_path("sim3d", appauthor=False) / "unsaved").expanduser()
    return None


def _lock_of(record: Path) -> QLockFile:
    lock = QLockFile(str(record.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # A lock is stale when its process has gone, and never by age.
    return lock


def _read(record: Path) -> tuple[str, Recipe, Recipe] | None:
    """Its title, what was last saved, and the work since. A damaged record is left alone."""
    with suppress(Sim3dError, ValueError, KeyError, TypeError, RecursionError):
        data = json.loads(read_text(record, _MOST_BYTES))
        return str(data["title"]), Recipe(**data["saved"]), Recipe(**data["recipe"])
    return None


class Recovery(QObject):
    def __init__(self, files: Files, folder: Path) -> None:
        super().__init__(files)
        self.files, self.session, self.folder = files, files.session, folder
        self.box: QMessageBox | None = None
        self._record = folder / f"sim3d-{secrets.token_hex(8)}.json"
        self._lock = _lock_of(self._record)
        self._offered: QLockFile | None = None
        self._has_failed = False
        self._soon = QTimer(self, interval=_SOON_MS, singleShot=True)
        self._soon.timeout.connect(self._write)
        self.session.edited.connect(self._expect)
        self._expect()

    def _expect(self) -> None:
        if not self._soon.isActive():  # so that a long drag is written as it goes
            self._soon.start()

    def _write(self) -> bool:
        """Whether the record now holds all that is unsaved."""
        document = self.session.document
        try:
            if not document or not document.is_changed:
                self._record.unlink(missing_ok=True)
                return True
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            recipes = {"saved": asdict(document.saved), "recipe": asdict(document.recipe)}
            with whole_file(self._record) as draft:
                draft.write_text(json.dumps({"title": document.title, **recipes}), "utf-8")
        except (OSError, Sim3dError) as error:
            if not self._has_failed:
                self.session.noted.emit(f"Unsaved work would not survive a crash. {error}")
            self._has_failed = True
            return False
        return True

    def close(self, *, keep: bool) -> None:
        """`keep` if the window ends without the user having been asked about saving."""
        self._soon.stop()
        self.session.edited.disconnect(self._expect)
        if keep:
            self._write()
        else:
            with suppress(OSError):
                self._record.unlink(missing_ok=True)
        for lock in filter(None, (self._lock, self._offered)):
            lock.unlock()

    def offer(self) -> None:
        """Ask about the newest work that no window holds, without holding this window up."""
        sweep_drafts(self.folder)
        stamps = {path: file_stamp(path) or [0, 0] for path in self.folder.glob("sim3d-*.json")}
        for record in sorted(stamps, key=lambda path: -stamps[path][1]):
            if record != self._record and (lock := _lock_of(record)).tryLock(0):
                if work := _read(record):
                    self._offered = lock
                    self._ask(record, stamps[record][1] / 1e9, *work)
                    return
                lock.unlock()

    def _ask(self, record: Path, when: float, title: str, saved: Recipe, recipe: Recipe) -> None:
        date = time.strftime("%d %B at %H:%M", time.localtime(when))
        box = self.box = QMessageBox(self.files.window)
        box.setWindowTitle("Unsaved work")
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(f"sim3d stopped with unsaved work on {title}, from {date}.")
        box.setStandardButtons(Button.Open | Button.Discard | Button.Cancel)
        box.button(Button.Open).setText("Recover it")
        box.button(Button.Discard).setText("Discard it")
        box.button(Button.Cancel).setText("Ask next time")
        box.setDefaultButton(Button.Open)
        box.setModal(False)
        box.finished.connect(partial(self._answered, record, saved, recipe))
        box.show()

    def _answered(self, record: Path, saved: Recipe, recipe: Recipe, answer: int) -> None:
        assert self.box and self._offered
        self.box.deleteLater()
        self.box, is_done = None, answer == Button.Discard
        if answer == Button.Open and self.files.may_discard():
            self.session.open(saved, recipe)
            is_done = self._write()
        if is_done:
            with suppress(OSError):
                record.unlink()
        self._offered.unlock()
        if answer == Button.Discard and not record.exists():
            self.offer()
