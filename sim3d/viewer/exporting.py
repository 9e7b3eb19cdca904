"""A running export, with its progress and a way to cancel it."""

import json
import sys
from pathlib import Path

from PySide6.QtCore import QProcess, Qt, Signal
from PySide6.QtWidgets import QProgressDialog, QWidget

from sim3d.jobs.tasks import Outcome, Task
from sim3d.jobs.worker import ARGUMENTS
from sim3d.viewer.style import plain_label

_PATIENCE_MS = 10_000


class Export(QProgressDialog):
    ended = Signal(str, str)
    """A note for the status bar, or else a problem."""

    def __init__(self, parent: QWidget, task: Task) -> None:
        output = Path(task.output)
        super().__init__("", "Cancel", 0, 0, parent, autoReset=False, autoClose=False)
        self.setLabel(plain_label(f"Writing {output.name}"))
        self.setWindowTitle("Export")
        self.setMinimumWidth(340)
        self.setWindowModality(Qt.WindowModality.NonModal)
        self.output, self._cancelled = output, False
        self._outcome: Outcome | None = None
        self.process = QProcess(self)
        self.process.readyReadStandardOutput.connect(self._read)
        self.process.finished.connect(self._finish)
        self.process.errorOccurred.connect(self._check_start, Qt.ConnectionType.QueuedConnection)
        self.canceled.connect(self._give_up)
        self.process.start(sys.executable, ARGUMENTS)
        self.process.write(task.line())
        self.show()

    def _read(self) -> None:
        while self.process.canReadLine():
            news = json.loads(bytes(self.process.readLine().data()))
            if "outcome" in news:
                self._outcome = Outcome(**news["outcome"])
                self.process.closeWriteChannel()
            elif not self._cancelled:
                self.setMaximum(news["total"])
                self.setValue(news["done"])

    def _check_start(self, error: QProcess.ProcessError) -> None:
        """A process that never started never finishes."""
        if error == QProcess.ProcessError.FailedToStart:
            self._outcome = Outcome(error=f"Cannot start {sys.executable}.")
            self._finish()

    def _give_up(self) -> None:
        self._cancelled = True
        self.process.closeWriteChannel()

    def stop(self) -> None:
        """Cancel, and wait until the process has cleared up and gone."""
        self._give_up()
        if not self.process.waitForFinished(_PATIENCE_MS):
            self.process.kill()
            self.process.waitForFinished()

    def _finish(self) -> None:
        self._read()
        if self._outcome:
            note = " ".join([f"Wrote {self.output}.", *self._outcome.notes])
            self.ended.emit(note, self._outcome.error or "")
        elif self._cancelled:
            self.ended.emit("The export was cancelled.", "")
        else:
            log = bytes(self.process.readAllStandardError().data()).decode(errors="replace")
            self.ended.emit("", f"The export stopped unexpectedly. {log[-300:]}")
        self.hide()
        self.deleteLater()
