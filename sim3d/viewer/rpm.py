"""The field for the speed of the drive."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from sim3d.errors import InputError
from sim3d.model.drives import RPM
from sim3d.model.parameters import Parameter
from sim3d.model.typed import typed_number, with_decimal_points
from sim3d.viewer.session import Session
from sim3d.viewer.style import plain_label

_SPEED = Parameter("rpm", 0, None, "rpm")
_UNREAD = "the drive's rpm"
"""Its key in `Session.unread`, which no parameter can have."""


class RpmField(QWidget):
    """It is shown only for a drive that turns steadily."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.field = QLineEdit(alignment=Qt.AlignmentFlag.AlignRight)
        self.field.setFixedWidth(54)
        self.field.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.field.editingFinished.connect(self.enter)
        self.setToolTip("The drive's speed, in turns a minute. Other drives keep in step")
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 0, 4, 0)
        row.addWidget(self.field)
        row.addWidget(plain_label("rpm", "faint"))
        session.settling.connect(self.enter)
        session.opened.connect(self._refresh)
        session.solved.connect(self._refresh)

    def _refresh(self) -> None:
        mechanism = self.session.motion.mechanism if self.session.motion else None
        drives = mechanism.drives if mechanism and mechanism.drive_turns else ()
        is_steady = bool(drives) and not any(drive.position for drive in drives)
        self.setVisible(is_steady)
        if not is_steady or not self.field.isModified():
            self.field.setText(f"{drives[0].rate / RPM:.6g}" if is_steady else "")
            self.session.unread.pop(_UNREAD, None)

    def enter(self) -> None:
        if self.field.isModified() and (motion := self.session.motion):
            self.field.setModified(False)
            mechanism = motion.mechanism
            try:
                text = with_decimal_points(self.field.text())
                rpm = typed_number(_SPEED, text, mechanism.units, mechanism.parameters)
                mechanism.with_rpm(rpm)
            except InputError as error:
                self.session.unread[_UNREAD] = str(error)
                self.session.report(str(error))
            else:
                self.session.unread.pop(_UNREAD, None)
                self.session.set_rpm(rpm)
        self.field.clearFocus()  # so that Space plays again
