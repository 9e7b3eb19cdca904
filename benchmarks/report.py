"""Results as the tables of docs/performance.md, and how work is timed."""

import sys
import time
from dataclasses import dataclass

NO_PEER = "the aim"


@dataclass(frozen=True)
class Line:
    """A table's row, by column, and what is wrong if the result is worse than it should be."""

    cells: dict[str, str]
    shortfall: str = ""

    @staticmethod
    def faster(work, ours, theirs, peer, target):
        """For two times in seconds: ours should be `target` times as quick."""
        shown = [f"{1000 * s:.3g} ms" if s < 1 else f"{s:.3g} s" for s in (ours, theirs)]
        ratio = theirs / ours
        cells = {"Work": work, "sim3d": shown[0], "Peer": f"{peer}: {shown[1]}"}
        return Line(
            cells | {"Times as fast": f"{ratio:.2f}"},
            f"should be at least {target:g} times as fast" if ratio < target else "",
        )

    @staticmethod
    def within(work, ours, theirs, unit, peer, target):
        """For two costs: ours should be at most `target` times the other.

        With `NO_PEER` the other was not measured, so it is not shown.
        """
        cells = {"Work": work, "sim3d": f"{ours:.3g} {unit}"}
        if peer != NO_PEER:
            cells |= {"Against": f"{peer}: {theirs:.3g} {unit}", "Ratio": f"{ours / theirs:.2f}"}
        most = target * theirs
        return Line(cells, f"should be at most {most:.3g} {unit}" if ours > most else "")


def print_tables(lines):
    """Print each line as it comes, in a new table where the columns change.

    Shortfalls follow on standard error, so that the tables can be pasted as they are.
    """
    columns, shortfalls = [], []
    for line in lines:
        if list(line.cells) != columns:
            columns = list(line.cells)
            print(f"\n| {' | '.join(columns)} |\n|{'---|' * len(columns)}")
        print(f"| {' | '.join(line.cells.values())} |", flush=True)
        if line.shortfall:
            shortfalls.append(f"{line.cells[columns[0]]}: {line.shortfall}.")
    if shortfalls:
        print("", *shortfalls, sep="\n", file=sys.stderr)


def best_times(*works, rounds):
    """The least seconds that each takes. They take turns, so that all meet the same machine."""
    times = [[] for _ in works]
    for _ in range(rounds):
        for work, taken in zip(works, times, strict=True):
            start = time.perf_counter()
            work()
            taken.append(time.perf_counter() - start)
    return [min(taken) for taken in times]
