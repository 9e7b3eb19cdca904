"""Messages and progress, which go to standard error."""

import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from sim3d.kinematics.swings import swing_note
from sim3d.model.mechanism import Mechanism

_LINE_WIDTH = 100


def say(message: str) -> None:
    print(message, file=sys.stderr)


def report_swing(mechanism: Mechanism) -> None:
    if note := swing_note(mechanism):
        say(f"Note: {note}")


def report_written(paths: Sequence[Path]) -> None:
    what = paths[0] if len(paths) == 1 else f"{len(paths)} files in {paths[0].parent}"
    say(f"Wrote {what}")


def print_rows(rows: Iterable[tuple[str, str]]) -> None:
    """Print labelled lines to standard output, with the labels in a column of their own."""
    rows = list(rows)
    width = max(len(label) for label, _ in rows) + 2
    for label, text in rows:
        lines = textwrap.wrap(text, _LINE_WIDTH - width, break_on_hyphens=False) or [""]
        print(label.ljust(width) + f"\n{' ' * width}".join(lines))


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a function of (done, total) that moves a bar. It shows only on a terminal."""
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True)
    console.quiet = not console.is_terminal  # or older versions of rich print an empty line
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task(escape(label), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
