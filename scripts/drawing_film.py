"""Write the README's film of the editor. Run it from the project's root, as a module."""

import tempfile
import time

from PIL import Image, ImageDraw, ImageQt
from PySide6.QtCore import QPoint, QRect, QSettings
from PySide6.QtWidgets import QApplication

from sim3d.catalog.recipes import Recipe
from sim3d.viewer.window import Window
from tests.screens import start_virtual_screen
from tests.viewer.drawing_hand import Mouse

FRAME_MS, SAMPLES_A_FRAME, COLOURS = 90, 30, 128
ARROW = [(0, 0), (0, 17), (4, 13), (7, 20), (10, 19), (7, 12), (12, 12)]


class Film:
    """Works the real window with the mouse, and keeps a frame of each step."""

    def __init__(self, window):
        self.window, self.mouse, self.frames, self.times = window, Mouse(window), [], []
        self.place = 40 + 0j

    def frame(self, pointer=None, frames=1):
        session = self.window.session
        self.mouse.settle()
        while session.busy:
            time.sleep(0.01)
            QApplication.processEvents()
        session.step(SAMPLES_A_FRAME if session.motion else 0)
        QApplication.processEvents()
        top = self.window.switches.y()
        bottom = self.window.transport.mapTo(self.window, QPoint()).y()
        shown = QRect(0, top, self.window.width(), bottom - top)
        picture = ImageQt.fromqpixmap(self.window.grab(shown)).convert("RGB")
        if pointer is not None:
            tip = self.mouse.where(pointer)
            corners = [(tip.x() + x, tip.y() - top + y) for x, y in ARROW]
            ImageDraw.Draw(picture).polygon(corners, "black", "white")
        self.frames.append(picture)
        self.times.append(frames * FRAME_MS)

    def glide(self, end, steps=4):
        start, self.place = self.place, end
        for step in range(1, steps + 1):
            self.mouse.point_at(place := start + (end - start) * step / steps)
            self.frame(place)

    def click(self, *places):
        for place in places:
            self.glide(place)
            self.mouse.click(place)
            self.frame(place, 4)

    def tool(self, name, *places):
        self.mouse.tool(name)
        self.frame(self.window.switches.widgetForAction(self.window.editor.tools[name]), 7)
        self.click(*places)

    def save(self, path):
        """One palette for all frames, so that only what changes is stored."""
        some = self.frames[::6] + self.frames[-1:]
        strip = Image.new("RGB", (some[0].width, some[0].height * len(some)))
        for row, picture in enumerate(some):
            strip.paste(picture, (0, row * picture.height))
        palette = strip.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=2)
        first, *rest = (f.quantize(palette=palette, dither=Image.Dither.NONE) for f in self.frames)
        first.save(path, save_all=True, append_images=rest, duration=self.times, loop=0)


def draw(film):
    film.click(0j, 30j, 80 + 60j, 100 + 0j)
    film.tool("ground", 100 + 0j, 0j)
    film.tool("drive", 0j)
    film.tool("tracer", 40 + 45j, 30 + 75j)
    film.tool("move")
    film.mouse.press(film.place)
    film.glide(76 + 20j, 12)
    film.glide(50 + 76j, 12)
    film.mouse.release(film.place)
    film.frame(film.place, 6)
    film.window.edit(False)
    film.frame(frames=25)


start_virtual_screen()
application = QApplication([])
application.setStyle("Fusion")
with tempfile.TemporaryDirectory() as folder:
    window = Window(Recipe("four-bar"), QSettings(f"{folder}/a.ini", QSettings.Format.IniFormat))
    window.resize(1040, 740)
    window.show()
    for panel in (0, 2):
        window.centralWidget().widget(panel).hide()
    window.session.new()
    window.session.seek(0)
    film = Film(window)
    film.frame(frames=6)
    window.editor.canvas.keeps_fitted = False
    window.editor.canvas.view.fit([-20 - 18j, 120 + 74j])
    film.frames.clear()
    film.times.clear()
    draw(film)
    film.save("renders/drawing.gif")
    window.shut_down()
