"""Users' text files, decoded in one place, however their editor saved them."""

import codecs
import re
import stat
import warnings
from pathlib import Path

from sim3d.errors import InputError, Sim3dWarning
from sim3d.formats.inputs import protect

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_LINE_END = re.compile(r"\r\r\n|\r\n?")
_TEXT_FORMS = {".dxf": "ASCII DXF", ".dwg": "ASCII DXF", ".svgz": "plain SVG"}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_DOS_END_OF_FILE = "\x1a"


def read_text(path: Path, most_bytes: int = 1_000_000) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with "\\n" for line ends."""
    return decode(read_bytes(path, most_bytes), path)


def read_bytes(path: Path, most_bytes: int) -> bytes:
    """The content of an ordinary file of limited size. Pipes and devices are never opened."""
    protect(path)
    try:
        mode = path.stat().st_mode
        if stat.S_ISDIR(mode):
            raise InputError(f"{path} is a folder. Name a file in it.")
        if not stat.S_ISREG(mode):
            raise InputError(f"{path} is a device or a pipe. Save its content to a file first.")
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"There is no file {path}. Check its name and folder.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {path}: {reason}. Check its name and rights.") from None
    if len(data) > most_bytes:
        raise InputError(
            f"{path} is larger than the limit of {most_bytes / 1e6:g} MB. "
            "Check that it is the right file, or shorten it."
        )
    return data


def decode(data: bytes, path: Path) -> str:
    """The text in `data`, which came from `path`."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = encoding or _wide_encoding(data)
    guessed_line = None
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(
                f"{path} is not text, or is damaged: it starts as {encoding.upper()} but "
                f"byte {error.start + 1} is not. Save it again as UTF-8 text."
            ) from None
        text = data.decode("cp1252", errors="replace")
        guessed_line = len(data[: error.start + 1].splitlines())
    text = text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)
    if _CONTROL.search(text):
        form = _TEXT_FORMS.get(Path(path).suffix.lower(), "plain text in UTF-8")
        raise InputError(f"{path} is a binary file, not text. Save it as {form}.")
    if guessed_line:
        warnings.warn(
            f"{path}, line {guessed_line}: this is not UTF-8, so the file was read as "
            "Windows-1252. Save it as UTF-8 to be sure of its accented letters.",
            Sim3dWarning,
            stacklevel=3,
        )
    return _LINE_END.sub("\n", text)


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, told by where the zero bytes of its ASCII letters fall."""
    start = data[:4096]
    if b"\0" not in start:
        return None
    for width, name in ((4, "utf-32"), (2, "utf-16")):
        lanes = [start[offset::width] for offset in range(width)]
        zeros = [lane.count(0) / max(len(lane), 1) for lane in lanes]
        for order, (low, *high) in (("le", zeros), ("be", zeros[::-1])):
            if low < 0.1 and min(high) > 0.3:
                return f"{name}-{order}"
    return None
