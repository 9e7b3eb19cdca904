"""Play, pause, step, scrub and speed."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QComboBox, QFrame, QHBoxLayout

from sim3d.rendering.themes import THEMES
from sim3d.viewer.playback import SPEEDS, STEPS
from sim3d.viewer.rpm import RpmField
from sim3d.viewer.session import Session
from sim3d.viewer.style import JumpSlider, button, glyph, plain_label

STEP, STRIDE = STEPS // 360, STEPS // 24


class Transport(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setObjectName("transport")
        self.session = session
        self.back = button("", "Step back (Left)", lambda: session.step(-STEP))
        self.play = button(
            "", "Play or pause (Space)", lambda: session.play(not session.playback.playing)
        )
        self.forward = button("", "Step forward (Right)", lambda: session.step(STEP))
        self.play.setObjectName("play")
        self.scrubber = JumpSlider()
        self.scrubber.setRange(0, STEPS)
        self.scrubber.valueChanged.connect(session.seek)
        self.drive = plain_label("", "name")
        self.drive.setMinimumWidth(62)
        self.drive.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.rpm = RpmField(session)
        self.speed = QComboBox()
        self.speed.setToolTip("Speed, as a multiple of real time (Up, Down)")
        self.speed.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.speed.addItems([f"{speed:g}\u00d7" for speed in SPEEDS])
        self.speed.activated.connect(lambda index: session.set_speed(SPEEDS[index]))

        row = QHBoxLayout(self)
        row.setContentsMargins(10, 6, 10, 6)
        for key in (self.back, self.play, self.forward):
            key.setIconSize(QSize(18, 18))
            key.setAutoRepeat(key is not self.play)
            row.addWidget(key)
        row.addWidget(self.scrubber, 1)
        row.addWidget(self.drive)
        row.addWidget(self.rpm)
        row.addWidget(self.speed)
        session.paced.connect(self._show_pace)
        session.restyled.connect(self._show_pace)
        session.sampled.connect(self._show_place)
        session.solved.connect(self._show_place)
        self._show_pace()

    def _show_pace(self) -> None:
        playback, ink = self.session.playback, THEMES[self.session.options.theme].ink
        self.back.setIcon(glyph("back", ink))
        self.play.setIcon(glyph("pause" if playback.playing else "play", "#ffffff"))
        self.forward.setIcon(glyph("forward", ink))
        self.speed.setCurrentIndex(SPEEDS.index(playback.speed))

    def _show_place(self) -> None:
        self.scrubber.blockSignals(True)
        self.scrubber.setMaximum(self.session.playback.steps)
        self.scrubber.setValue(self.session.sample)
        self.scrubber.blockSignals(False)
        if motion := self.session.motion:
            value, unit = motion.shown("drive")[self.session.sample], motion.unit("drive")
            self.drive.setText(f"{value:.1f}\u00b0" if unit == "deg" else f"{value:.4g} {unit}")
