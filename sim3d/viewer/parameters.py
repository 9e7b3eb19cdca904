"""A slider and a number field for each parameter."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from sim3d.errors import InputError
from sim3d.model.parameters import Parameter
from sim3d.model.typed import typed_number, with_decimal_points
from sim3d.viewer.choices import slider_range, slider_step
from sim3d.viewer.session import Session
from sim3d.viewer.style import JumpSlider, button, heading, plain_label, tip


class Row(QWidget):
    def __init__(self, session: Session, parameter: Parameter) -> None:
        super().__init__()
        self.session, self.parameter = session, parameter
        self._gesture: object = None
        self.field = QLineEdit(alignment=Qt.AlignmentFlag.AlignRight)
        self.field.setFixedWidth(78)
        self.field.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.field.editingFinished.connect(self.enter)
        session.settling.connect(self.enter)
        self.slider = JumpSlider()
        self._step = slider_step(parameter)
        if parameter.choices:
            self.slider.setRange(0, len(parameter.choices) - 1)
        else:
            self.slider.setRange(*(round(end / self._step) for end in slider_range(parameter)))
        self.slider.valueChanged.connect(self._slid)
        self.slider.sliderPressed.connect(lambda: setattr(self, "_gesture", object()))
        self.slider.sliderReleased.connect(lambda: setattr(self, "_gesture", None))
        self.problem = plain_label("", "problem")
        self.problem.setWordWrap(True)
        self.problem.hide()
        self.optimum = QPushButton("Go to the optimum")
        self.optimum.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.optimum.clicked.connect(self._optimise)
        self.setToolTip(tip(parameter.meaning))

        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 4, 4)
        grid.setVerticalSpacing(0)
        grid.setColumnStretch(0, 1)
        name, unit = plain_label(parameter.name, "name"), plain_label(parameter.unit, "faint")
        unit.setMinimumWidth(26)
        for column, widget in enumerate((name, self.field, unit)):
            grid.addWidget(widget, 0, column)
        for row, each in enumerate((self.slider, self.problem, self.optimum), start=1):
            grid.addWidget(each, row, 0, 1, 3)
        self.optimum.setVisible(parameter.optimum is not None)

    def show_value(self, value: float) -> None:
        choices = sorted(self.parameter.choices)
        place = choices.index(value) if value in choices else value / self._step
        self.slider.blockSignals(True)
        self.slider.setValue(round(min(max(place, self.slider.minimum()), self.slider.maximum())))
        self.slider.blockSignals(False)
        if not self.field.isModified():
            self.field.setText(f"{value:.6g}")
            self.session.unread.pop(self.parameter.name, None)

    def _set(self, value: float) -> None:
        self.field.setModified(False)
        self.session.unread.pop(self.parameter.name, None)
        self.session.set_parameter(self.parameter.name, value, self._gesture)

    def _slid(self, place: int) -> None:
        choices = sorted(self.parameter.choices)
        self._set(choices[place] if choices else float(f"{place * self._step:.12g}"))

    def _optimise(self) -> None:
        assert self.parameter.optimum is not None
        self._set(self.parameter.optimum)

    def _typed(self) -> float:
        """The field's number, which may have a unit, a decimal comma or other parameters in it."""
        document, mechanism = self.session.document, self.session.mechanism
        assert document and mechanism
        others = {**mechanism.parameters, **document.recipe.changes}
        text = with_decimal_points(self.field.text())
        return typed_number(self.parameter, text, mechanism.units, others)

    def enter(self) -> None:
        if self.field.isModified():
            self.field.setModified(False)
            try:
                self._set(self._typed())
            except InputError as error:
                self.session.unread[self.parameter.name] = str(error)
                self.session.report(str(error), self.parameter.name)
        self.field.clearFocus()  # so that Space plays again


class Parameters(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.rows: dict[str, Row] = {}
        self.undo = button("Undo", "Take back the last change", session.undo)
        self.reset = button("Reset", "Back to the model's own values", session.reset)
        self._none = plain_label("This model has no parameters.", "faint")
        top = QHBoxLayout()
        top.addWidget(heading("Parameters"), 1)
        top.addWidget(self.undo)
        top.addWidget(self.reset)
        self._list = QVBoxLayout(sheet := QWidget())
        self._list.setContentsMargins(0, 0, 0, 0)
        self._list.setSpacing(2)
        self._list.addWidget(self._none)
        self._list.addStretch()
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setWidget(sheet)
        column = QVBoxLayout(self)
        column.addLayout(top)
        column.addWidget(self._scroll)
        for signal in (session.edited, session.solved, session.drafted):
            signal.connect(self._refresh)
        session.troubled.connect(self._show_problem)

    def _refresh(self) -> None:
        document, mechanism = self.session.document, self.session.mechanism
        declared = mechanism.declared.values() if mechanism else ()
        free = [parameter for parameter in declared if parameter.range or not parameter.derived]
        if [(p.name, p.unit, slider_range(p)) for p in free] != [
            (p.name, p.unit, slider_range(p)) for p in (row.parameter for row in self.rows.values())
        ]:
            for row in self.rows.values():
                self.session.settling.disconnect(row.enter)
                self.session.unread.pop(row.parameter.name, None)
                row.hide()
                row.deleteLater()
            self.rows = {parameter.name: Row(self.session, parameter) for parameter in free}
            for place, row in enumerate(self.rows.values()):
                self._list.insertWidget(place, row)
        self._none.setVisible(bool(mechanism and not free))
        changes = document.recipe.changes if document else {}
        for parameter in free:
            self.rows[parameter.name].show_value(changes.get(parameter.name, parameter.default))
        self.undo.setEnabled(bool(document and document.can_undo))
        self.reset.setEnabled(bool(changes))

    def _show_problem(self) -> None:
        for name, row in self.rows.items():
            mine = bool(self.session.problem) and name == self.session.culprit
            row.problem.setText(self.session.problem if mine else "")
            row.problem.setVisible(mine)
