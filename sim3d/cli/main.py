"""The `sim3d` command: its subcommands, its messages and its exit codes."""

import errno
import os
import signal
import sys
import warnings
from collections.abc import Callable, Sequence
from types import FrameType

from cyclopts import App, CycloptsError, Parameter

from sim3d.cli import (
    batch,
    equilibrium,
    export,
    facts,
    new,
    numbers,
    optimize,
    pictures,
    synthesize,
    tolerance,
)
from sim3d.cli.terminal import say
from sim3d.cli.waiting import showing_progress
from sim3d.errors import OUT_OF_MEMORY, InputError, Sim3dError, Sim3dWarning
from sim3d.formats.inputs import protecting

FAILED, BAD_USAGE, INTERRUPTED = 1, 2, 130


def _version() -> str:
    from importlib.metadata import version

    return version("sim3d")


def _worth_showing(default: object) -> str | None:
    """Help does not say that a flag is off, or a list empty, until it is given."""
    return None if default is None or default is False or default == () else str(default)


def _app() -> App:
    app = App(
        name="sim3d",
        help="Turn a mechanism into a moving 3D machine. To see one, run `sim3d render`.",
        version=_version,
        default_parameter=Parameter(negative=(), show_default=_worth_showing),
        result_action="return_value",
        suppress_keyboard_interrupt=False,
    )
    app.command(facts.list_models, name="list", sort_key=0)
    commands: tuple[Callable[..., int | None], ...] = (
        facts.info,
        facts.check,
        numbers.simulate,
        numbers.inverse,
        equilibrium.equilibrium,
        pictures.plot,
        pictures.render,
        pictures.view,
        batch.batch,
        new.new,
        optimize.optimize,
        synthesize.synthesize,
        tolerance.tolerance,
        export.export,
    )
    for place, command in enumerate(commands, start=1):
        app.command(command, sort_key=place)
    return app


def run(arguments: Sequence[str]) -> int:
    """Run one command, and return its exit code."""
    with warnings.catch_warnings(), protecting(), showing_progress():
        warnings.simplefilter("default", Sim3dWarning)
        warnings.showwarning = lambda message, *_, **__: say(f"Note: {message}")
        try:
            code = _app()(list(arguments), exit_on_error=False, print_error=False)
            sys.stdout.flush()
        except CycloptsError as error:
            say(f"Error: {error} See `sim3d --help`.")
            return BAD_USAGE
        except Sim3dError as error:
            say(f"Error: {error}")
            return BAD_USAGE if isinstance(error, InputError) else FAILED
        except MemoryError:
            say(f"Error: {OUT_OF_MEMORY}")
            return FAILED
        except KeyboardInterrupt:
            say("Interrupted.")
            return INTERRUPTED
    return int(code or 0)


def _interrupt(_signal: int, _frame: FrameType | None) -> None:
    raise KeyboardInterrupt


def main() -> None:
    signal.signal(signal.SIGTERM, _interrupt)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            # A Windows pipe would otherwise fail on a name outside its code page.
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        code = run(sys.argv[1:])
    except OSError as error:
        # Standard output failed. It is redirected, lest Python's last flush fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        closed_on_windows = sys.platform == "win32" and error.errno == errno.EINVAL
        code = 0 if isinstance(error, BrokenPipeError) or closed_on_windows else FAILED
        if code:
            say(f"Error: {error.strerror or error}.")
    sys.exit(code)
