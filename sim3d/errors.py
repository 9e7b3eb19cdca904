"""The errors and warnings that users see. Each message names the cause and the way out."""

from collections.abc import Iterable
from difflib import get_close_matches

_MOST_NAMES_LISTED = 24

OUT_OF_MEMORY = "There is not enough memory for that. Ask for fewer steps, frames or pixels."


class Sim3dError(Exception):
    """Base of every error that sim3d raises on purpose."""


class InputError(Sim3dError):
    """An argument or a file is invalid. The command line exits with 2."""


class MechanismError(Sim3dError):
    """The mechanism cannot assemble, move or be built as asked. The command line exits with 1."""


class OutputError(Sim3dError):
    """A picture or a file could not be made. The command line exits with 1."""


class Sim3dWarning(UserWarning):
    """The work was done, but not quite as asked."""


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a misspelt name: it suggests the nearest and lists the valid ones."""
    names = list(known)
    by_lower_case = {each.lower(): each for each in names}
    nearest = get_close_matches(name.lower(), by_lower_case, n=1)
    message = f"There is no {kind} '{name}'."
    if nearest:
        message += f" Did you mean '{by_lower_case[nearest[0]]}'?"
    if names:
        more = ", ..." if len(names) > _MOST_NAMES_LISTED else "."
        message += f" Choose from: {', '.join(names[:_MOST_NAMES_LISTED])}{more}"
    return InputError(message)


def how_to_install(extra: str) -> str:
    return (
        f'In sim3d\'s folder, run: pip install ".[{extra}]". Or, with the git or file URL that it '
        f'came from: pip install "sim3d[{extra}] @ URL"'
    )


def listed(names: Iterable[str]) -> str:
    """Names as in a sentence: a, b and c."""
    *first, last = list(names) or ["nothing"]
    if len(first) >= _MOST_NAMES_LISTED:
        first, last = first[:_MOST_NAMES_LISTED], f"{len(first) + 1 - _MOST_NAMES_LISTED} more"
    return f"{', '.join(first)} and {last}" if first else last
