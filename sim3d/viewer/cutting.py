"""What the window asks before it lays parts out for a laser cutter."""

from collections.abc import Mapping

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from sim3d.errors import InputError
from sim3d.formats.export.laser.settings import KERF, SHEET, THICKNESS, settings_of
from sim3d.model.parameters import Parameter
from sim3d.model.typed import typed_number, with_decimal_points
from sim3d.viewer.style import plain_label

USUAL_CUTTING: Mapping[str, object] = {"sheet": SHEET, "thickness": THICKNESS, "kerf": KERF}
_ROWS = {
    "sheet": ("&Sheet, mm", "Its width and height, such as 600x400 or 24x18in"),
    "thickness": (
        "&Thickness, mm",
        "Such as 3 or 1/8in. Measure it: pins and notches depend on it",
    ),
    "kerf": ("&Kerf, mm", "The width of the cut, or 0 if the cutter's software allows for it"),
}
_WIDTH = 360


def _shown(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


class CuttingDialog(QDialog):
    """It stays open until its values are valid. Then `values` are options of `export`."""

    def __init__(self, parent: QWidget, values: Mapping[str, object]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Laser cutting")
        self.setMinimumWidth(_WIDTH)
        self.values = dict(values)
        self.fields = {name: QLineEdit(_shown(value)) for name, value in values.items()}
        self.problem = plain_label("")
        self.problem.setWordWrap(True)
        form, Button = QFormLayout(self), QDialogButtonBox.StandardButton
        for name, (label, hint) in _ROWS.items():
            self.fields[name].setToolTip(hint)
            form.addRow(label, self.fields[name])
        buttons = QDialogButtonBox(Button.Ok | Button.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form.addRow(self.problem)
        form.addRow(buttons)

    def _length(self, name: str) -> float:
        typed = with_decimal_points(self.fields[name].text())
        return typed_number(Parameter(name, 0, unit="mm"), typed)

    def accept(self) -> None:
        try:
            sheet, thickness, kerf = self.fields["sheet"].text(), *map(self._length, [*_ROWS][1:])
            settings_of(sheet, thickness, kerf)
        except InputError as error:
            self.problem.setText(str(error))
            self.adjustSize()
        else:
            self.values = {"sheet": sheet, "thickness": thickness, "kerf": kerf}
            super().accept()


def ask_cutting(window: QWidget, values: Mapping[str, object]) -> dict[str, object] | None:
    """None if the user cancels."""
    dialog = CuttingDialog(window, values)
    is_agreed = dialog.exec()
    dialog.deleteLater()
    return dialog.values if is_agreed else None
