"""The window's export for a laser cutter."""

from pathlib import Path

import pytest

from sim3d.viewer.cutting import USUAL_CUTTING, CuttingDialog


def test_the_dialog_stays_open_until_its_values_are_valid(qtbot):
    qtbot.addWidget(dialog := CuttingDialog(None, USUAL_CUTTING))
    for name, text in {"sheet": "big", "thickness": "1/8in", "kerf": "0,2"}.items():
        dialog.fields[name].setText(text)
    dialog.accept()
    assert not dialog.result()
    assert dialog.problem.text().startswith("sheet must be WIDTHxHEIGHT")
    dialog.fields["sheet"].setText("24 x 18 in")
    dialog.accept()
    assert dialog.result()
    assert dialog.values == {"sheet": "24 x 18 in", "thickness": pytest.approx(3.175), "kerf": 0.2}


@pytest.mark.thorough
def test_the_window_exports_with_the_values_and_remembers_them(window, user, monkeypatch):
    shown = []

    def fill_in(dialog):
        shown.append({name: field.text() for name, field in dialog.fields.items()})
        if len(shown) == 1:
            for name, text in {"sheet": "300x200", "thickness": "3.175", "kerf": "0.2"}.items():
                dialog.fields[name].setText(text)
            dialog.accept()
        return dialog.result()

    monkeypatch.setattr(CuttingDialog, "exec", fill_in)
    user.opens("four-bar")
    user.file = "parts"
    window.files.export("Laser cutting as SVG")
    window.files.export("Laser cutting as DXF")
    user.waits(lambda: not window.files.exports)
    assert shown[1] == {"sheet": "300x200", "thickness": "3.175", "kerf": "0.2"}
    assert 'width="300mm"' in Path("parts.svg").read_text()
    assert (
        "3.175 thick.\nThe cuts allow for a kerf of 0.2."
        in Path("parts-svg-assembly.txt").read_text()
    )
    assert not Path("parts.dxf").exists()
