"""Debian's Chromium, driven through the DevTools protocol over a pair of pipes."""

import base64
import io
import json
import os
import select
import shutil
import subprocess
from contextlib import contextmanager

import numpy as np
from PIL import Image

_FLAGS = [
    "--headless",
    "--remote-debugging-pipe",
    "--no-sandbox",  # which cannot be had as root, or in most containers
    "--no-first-run",
    "--no-startup-window",
    "--disable-dev-shm-usage",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-extensions",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    # These halve its cost without a GPU, and change nothing that a page sees.
    "--disable-gpu-compositing",
    "--disable-features=BackForwardCache,RenderDocument,SpareRendererForSitePerProcess",
]
_PATIENCE = 120
"""Seconds of silence after which the browser counts as hung."""
_TWO_FRAMES = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
_STARTED = """new Promise(function wait(done) {
    const isLoading = document.getElementById("message")?.textContent.startsWith("Loading") ?? true;
    isLoading ? setTimeout(wait, 20, done) : done();
})"""
_KEY_CODES = {" ": 32, "Home": 36, "ArrowLeft": 37, "ArrowRight": 39, "Tab": 9, "Enter": 13}
SHIFT, CTRL = 8, 2


class Browser:
    def __init__(self, commands, replies):
        self._commands, self._replies = commands, replies
        self._unread, self._count, self.events = b"", 0, []

    def _message(self):
        while b"\0" not in self._unread:
            assert select.select([self._replies], [], [], _PATIENCE)[0], "Chromium hangs."
            more = os.read(self._replies, 1 << 20)
            assert more, "Chromium has quit."
            self._unread += more
        text, _, self._unread = self._unread.partition(b"\0")
        return json.loads(text)

    def call(self, method, session=None, **params):
        self._count += 1
        command = {"id": self._count, "method": method, "params": params}
        command |= {"sessionId": session} if session else {}
        self._commands.write(json.dumps(command).encode() + b"\0")
        self._commands.flush()
        while (message := self._message()).get("id") != self._count:
            self.events.append(message)
        assert "error" not in message, message
        return message["result"]


class Tab:
    """One tab, which may show one page after another."""

    def __init__(self, browser):
        self._browser = browser
        target = browser.call("Target.createTarget", url="about:blank")["targetId"]
        attached = browser.call("Target.attachToTarget", targetId=target, flatten=True)
        self._session = attached["sessionId"]
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")
        self.call("Emulation.setFocusEmulationEnabled", enabled=True)

    def call(self, method, **params):
        return self._browser.call(method, self._session, **params)

    def load(self, path, size=(640, 400), *, phone=False, calm=True, density=1):
        """A `calm` reader has asked for less motion, so the page starts paused."""
        screen = {"width": size[0], "height": size[1], "deviceScaleFactor": density}
        self.call("Emulation.setDeviceMetricsOverride", mobile=phone, **screen)
        self.call("Emulation.setTouchEmulationEnabled", enabled=phone, maxTouchPoints=5)
        motion = {"name": "prefers-reduced-motion", "value": "reduce" if calm else "no-preference"}
        self.call("Emulation.setEmulatedMedia", features=[motion])
        self._browser.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        while not self.heard("Page.loadEventFired"):
            self._browser.events.append(self._browser._message())

    def open(self, path, *arguments, **keywords):
        self.load(path, *arguments, **keywords)
        self.run(_STARTED)
        self.settle()

    def run(self, script):
        answer = self.call(
            "Runtime.evaluate", expression=script, awaitPromise=True, returnByValue=True
        )
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def player(self, script):
        """Run a script in which `player` is the page's, once it has drawn what has changed."""
        self.settle()
        return self.run(f"(player => {script})(document.getElementById('view').player)")

    def settle(self):
        self.run(_TWO_FRAMES)

    def heard(self, method):
        return [each["params"] for each in self._browser.events if each.get("method") == method]

    def complaints(self):
        """All that the console shows, but for the remarks of software rendering on its speed."""
        logged = [each["entry"]["text"] for each in self.heard("Log.entryAdded")]
        logged = [text for text in logged if "GPU stall due to ReadPixels" not in text]
        return (
            logged + self.heard("Runtime.exceptionThrown") + self.heard("Runtime.consoleAPICalled")
        )

    def requests(self):
        return [each["request"]["url"] for each in self.heard("Network.requestWillBeSent")]

    def text(self, selector):
        self.settle()
        found = f"document.querySelectorAll({json.dumps(selector)})"
        return self.run(f"[...{found}].map(element => element.textContent)")

    def box(self, selector):
        """Its left, top, width and height."""
        found = f"document.querySelector({json.dumps(selector)}).getBoundingClientRect()"
        return np.array(self.run(f"(box => [box.x, box.y, box.width, box.height])({found})"))

    def place(self, selector, share=(0.5, 0.5)):
        box = self.box(selector)
        return box[:2] + box[2:] * share

    def picture(self, selector=None):
        self.settle()
        png = base64.b64decode(self.call("Page.captureScreenshot", optimizeForSpeed=True)["data"])
        image = Image.open(io.BytesIO(png)).convert("RGB")
        if selector:
            left, top, width, height = self.box(selector).round()
            image = image.crop((left, top, left + width, top + height))
        return np.asarray(image)

    def mouse(self, kind, place, **more):
        self.call("Input.dispatchMouseEvent", type=kind, x=place[0], y=place[1], **more)

    def drag(self, start, stop, button="left"):
        held = {"button": button, "buttons": {"left": 1, "right": 2}[button], "clickCount": 1}
        self.mouse("mousePressed", start, **held)
        if tuple(start) != tuple(stop):
            self.mouse("mouseMoved", stop, **held)
        self.mouse("mouseReleased", stop, **held | {"buttons": 0})
        self.settle()

    def click(self, selector, share=(0.5, 0.5)):
        self.drag(*[self.place(selector, share)] * 2)

    def touch(self, *poses):
        """Put fingers down at the first places, move them through the others, and lift them."""
        kinds = ["touchStart", *["touchMove"] * (len(poses) - 1), "touchEnd"]
        for kind, places in zip(kinds, (*poses, ()), strict=True):
            fingers = [{"x": x, "y": y, "id": k} for k, (x, y) in enumerate(places)]
            self.call("Input.dispatchTouchEvent", type=kind, touchPoints=fingers)
        self.settle()

    def press(self, *keys, modifiers=0):
        for key in keys:
            event = {"key": key, "windowsVirtualKeyCode": _KEY_CODES.get(key, 0)}
            text = "\r" if key == "Enter" else key * (len(key) == 1)
            self.call(
                "Input.dispatchKeyEvent", type="keyDown", text=text, modifiers=modifiers, **event
            )
            self.call("Input.dispatchKeyEvent", type="keyUp", modifiers=modifiers, **event)
        self.settle()


@contextmanager
def chromium(profile):
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    assert program, "These tests need Chromium: sh scripts/system-libraries.sh browser"
    # It reads commands from descriptor 3, and replies on 4.
    redirected = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh"]
    command = [*redirected, program, *_FLAGS, f"--user-data-dir={profile}"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        browser = Browser(process.stdin, process.stdout.fileno())
        try:
            yield browser
        finally:
            process.stdin.close()  # at which it quits
            try:
                process.wait(_PATIENCE)
            except subprocess.TimeoutExpired:
                process.kill()
