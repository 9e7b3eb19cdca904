"""Messages and progress, which go to standard error."""

import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from sim3d.errors import listed
from sim3d.kinematics.swings import swing_note
from sim3d.model.mechanism import Mechanism
from sim3d.progress import stage

_MOST_FILES_NAMED = 3
_LINE_WIDTH = 100


def say(message: str) -> None:
    print(message, file=sys.stderr)


def report_swing(mechanism: Mechanism) -> None:
    if note := swing_note(mechanism):
        say(f"Note: {note}")


def report_written(paths: Sequence[Path]) -> None:
    if len(paths) > _MOST_FILES_NAMED:
        say(f"Wrote {len(paths)} files in {paths[0].parent}")
    else:
        say(f"Wrote {listed(map(str, paths))}")


def print_rows(rows: Iterable[tuple[str, str]]) -> None:
    """Print labelled lines to standard output, with the labels in a column of their own."""
    rows = list(rows)
    width = max(len(label) for label, _ in rows) + 2
    for label, text in rows:
        lines = textwrap.wrap(text, _LINE_WIDTH - width, break_on_hyphens=False) or [""]
        print(label.ljust(width) + f"\n{' ' * width}".join(lines))


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a function of (done, total) that says how far a stage of the work is."""
    with stage(label) as progress:
        yield progress.reached
