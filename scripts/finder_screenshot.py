"""Write the manual's picture of synthesis. Run it from the project's root, as a module."""

import tempfile

import numpy as np
from PySide6.QtCore import QSettings
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from sim3d.catalog.recipes import Recipe
from sim3d.viewer.synthesis.finder import Finder
from sim3d.viewer.synthesis.pad import stroke_target
from sim3d.viewer.window import Window
from tests.screens import start_virtual_screen

turns = np.linspace(0, 2 * np.pi, 100)
x = 50 + 48 * np.cos(turns) + 8 * np.sin(2 * turns)
y = 50 + 26 * np.sin(turns) - 17 * np.cos(2 * turns) + 9 * np.cos(turns)

start_virtual_screen()
application = QApplication([])
application.setStyle("Fusion")
with tempfile.TemporaryDirectory() as folder:
    window = Window(Recipe("four-bar"), QSettings(f"{folder}/a.ini", QSettings.Format.IniFormat))
    window.show()
    finder = Finder(window.files)
    finder.open()
    finder.pad.target = stroke_target(np.column_stack([x, y]))
    finder.pad.sketched.emit(finder.pad.target)
    while finder.search.lane.busy:
        finder.search.lane.wait(0.5)
        application.processEvents()
    QTest.qWait(200)
    finder.grab().save("renders/finder.png")
    finder.close()
    window.close()
