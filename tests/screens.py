"""A virtual screen, so that the real window can be tried without disturbing the desktop."""

import os
import subprocess
import sys
from contextlib import contextmanager

_XVFB = ["Xvfb", "-displayfd", "1", "-screen", "0", "1920x1200x24", "-nolisten", "tcp"]


def _start(*options):
    """The server, and the environment in which Qt uses it."""
    server = subprocess.Popen(
        [*_XVFB, *options], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    )
    with server.stdout:
        return server, {"DISPLAY": f":{server.stdout.readline().strip()}", "QT_QPA_PLATFORM": "xcb"}


def start_virtual_screen():
    """On Linux, Qt will use a new Xvfb from now on. Elsewhere it uses the desktop."""
    if sys.platform == "linux":
        # It ends by itself when its last client has gone, which Qt in this process is.
        os.environ.update(_start("-terminate")[1])
        os.environ.pop("WAYLAND_DISPLAY", None)


@contextmanager
def virtual_screen():
    """Yield the environment that gives other processes a screen of their own."""
    server, environment = _start("-noreset")
    try:
        yield environment
    finally:
        server.terminate()
        server.wait()
