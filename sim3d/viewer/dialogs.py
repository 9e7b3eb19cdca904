"""What the window asks before it writes or drops anything."""

import os
import re
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QInputDialog, QLabel, QMessageBox, QWidget

Button = QMessageBox.StandardButton
_PROMPT_WIDTH = 420


def ask(window: QWidget, title: str, question: str, buttons: Button, default: Button) -> int:
    """The button that was pressed. Cancel is always on offer."""
    box = QMessageBox(window, text=question)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setWindowTitle(title)
    box.setStandardButtons(buttons | Button.Cancel)
    box.setDefaultButton(default)
    answer = box.exec()
    box.deleteLater()
    return answer


def ask_text(window: QWidget, title: str, prompt: str, text: str) -> str:
    """What was typed, or nothing if the user cancels."""
    box = QInputDialog(window)
    box.setWindowTitle(title)
    box.setLabelText(prompt)
    box.setTextValue(text)
    for label in box.findChildren(QLabel):
        label.setTextFormat(Qt.TextFormat.PlainText)
        label.setWordWrap(True)
        label.setMinimumWidth(_PROMPT_WIDTH)
    typed = box.textValue().strip() if box.exec() else ""
    box.deleteLater()
    return typed


def confirm(window: QWidget, title: str, question: str) -> bool:
    return ask(window, title, question, Button.Yes, Button.Cancel) == Button.Yes


def file_to_write(window: QWidget, title: str, stem: Path, kinds: str) -> Path | None:
    """A name that does not end as one of the `kinds` gets the suffix of the chosen one."""
    suffixes = _suffixes(kinds)
    name, kind = QFileDialog.getSaveFileName(window, title, f"{stem}{suffixes[0]}", kinds)
    if not name:
        return None
    if Path(name).suffix.lower() in suffixes:
        return Path(name)
    # The dialog has asked about replacing the name as it was typed, which is another file.
    path = Path(name.removesuffix(".") + _suffixes(kind or kinds)[0])
    question = f"{path.name} already exists. Replace it?"
    return path if not os.path.lexists(path) or confirm(window, title, question) else None


def folder_to_fill(window: QWidget, title: str, suffix: str) -> Path | None:
    """For files that end in `suffix`."""
    if not (name := QFileDialog.getExistingDirectory(window, title)):
        return None
    folder, kind = Path(name), suffix[1:].upper()
    question = f"{folder.name} already holds {kind} files. Replace those that have the same names?"
    is_free = all(file.suffix.lower() != suffix for file in folder.glob("*"))
    return folder if is_free or confirm(window, title, question) else None


def _suffixes(kinds: str) -> list[str]:
    return re.findall(r"\*(\.\w+)", kinds)
