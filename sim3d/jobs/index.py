"""The page that shows a batch's results. It also carries the manifest, to leave no other file."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from sim3d.errors import InputError
from sim3d.formats.output import whole_file
from sim3d.jobs.job_file import Job, Plan
from sim3d.jobs.tasks import Outcome

_MANIFEST = '<script type="application/json" id="sim3d-ledger">'
"""Pages that users have saved carry this id, so it never changes."""
_STYLE = """
:root { color-scheme: light dark; --line: #8884; --faint: #7b8592; }
body { font: 15px/1.45 system-ui, sans-serif; margin: 0 auto; max-width: 1500px; padding: 24px; }
h1 { font-size: 24px; margin: 0; }
header p { color: var(--faint); margin: 2px 0 22px; }
main { display: grid; gap: 20px; grid-template-columns: repeat(auto-fill, minmax(320px, 1fr)); }
figure { border: 1px solid var(--line); border-radius: 10px; margin: 0; overflow: hidden; }
img, video, .blank { aspect-ratio: 16 / 9; display: block; object-fit: contain; width: 100%; }
.blank { align-content: center; background: #8881; box-sizing: border-box; color: var(--faint);
  overflow: auto; padding: 20px; text-align: center; }
a.blank { color: #3b7be0; font-weight: 600; text-decoration: none; }
.sheet { background: white; display: block; }
/* A cut is a hairline at this size. Each shadow doubles its strength. */
.sheet img { filter: drop-shadow(0 0 red) drop-shadow(0 0 red) drop-shadow(0 0 red)
  drop-shadow(0 0 red); }
.failed { background: #d8392f1a; color: #d8392f; }
figcaption { border-top: 1px solid var(--line); overflow-wrap: anywhere; padding: 10px 14px; }
figcaption a { color: #3b7be0; font-weight: 600; text-decoration: none; }
figcaption small a { font-weight: 400; margin-right: 8px; }
figcaption small { color: var(--faint); display: block; font-size: 13px; }
"""


def read_manifest(index: Path) -> dict[str, Any]:
    """The manifest in an earlier page. A page that sim3d did not write is never replaced."""
    if not os.path.lexists(index):
        return {}
    try:
        found = re.search(
            f"{_MANIFEST}(.*?)</script>", index.read_text("utf-8", "replace"), re.DOTALL
        )
    except OSError:
        found = None
    if not found:
        raise InputError(
            f"{index} exists, and sim3d did not write it. Move it, or name another page at the "
            'top of the job file, as in index = "results.html".'
        )
    try:
        entries = json.loads(found[1])
    except (ValueError, RecursionError):
        return {}
    return entries if isinstance(entries, dict) else {}


def _link(path: str, folder: Path) -> str:
    if Path(path).drive != folder.drive:
        return Path(path).as_uri()
    return quote(os.fsencode(Path(os.path.relpath(path, folder)).as_posix()))


def _anchor(path: str, folder: Path) -> str:
    return f'<a href="{_link(path, folder)}">{escape(Path(path).name)}</a>'


def _preview(path: str, caption: str, folder: Path) -> str:
    source, suffix = _link(path, folder), Path(path).suffix.lower()
    image = f'<img src="{source}" alt="{escape(caption)}" loading="lazy">'
    match suffix:
        case ".mp4" | ".webm":
            return f'<video src="{source}" controls autoplay loop muted playsinline></video>'
        case ".png" | ".gif":
            return image
        case ".svg":
            return f'<a class="sheet" href="{source}">{image}</a>'
        case ".html":
            return f'<a class="blank" href="{source}">Open it, and turn it yourself</a>'
    return f'<div class="blank">{escape(suffix[1:].upper())}: open it in another program</div>'


def _links(output: Path, files: Sequence[str], folder: Path) -> tuple[str, str]:
    """The link of a card's title, and what else it has. Numbered frames count as a folder."""
    first, *others = files
    if others and (Path(first).name != output.name or Path(first).parent == output):
        target = _link(str(Path(first).parent), folder)
        return f'<a href="{target}/">{escape(output.name)}</a>', f"{len(files)} files"
    title = f'<a href="{_link(first, folder)}">{escape(output.name)}</a>'
    return title, " ".join(_anchor(each, folder) for each in others)


def _card(job: Job, outcome: Outcome | None, folder: Path) -> str:
    output = Path(job.task.output)
    name, notes = escape(output.name), [escape(job.caption)]
    if outcome is None:
        picture = '<div class="blank">Not made yet</div>'
    elif outcome.error:
        picture = f'<div class="blank failed">{escape(outcome.error)}</div>'
    else:
        picture = _preview(outcome.files[0], job.caption, folder)
        name, others = _links(output, outcome.files, folder)
        notes = [others, *notes, *map(escape, outcome.notes)]
    lines = "".join(f"<small>{note}</small>" for note in notes if note)
    return f"<figure>{picture}<figcaption>{name}{lines}</figcaption></figure>"


def write_index(
    plan: Plan, outcomes: Sequence[Outcome | None], manifest: Mapping[str, Any]
) -> None:
    made = sum(outcome is not None and not outcome.error for outcome in outcomes)
    cards = (
        _card(job, each, plan.index.parent) for job, each in zip(plan.jobs, outcomes, strict=True)
    )
    title, data = escape(plan.source.name), json.dumps(manifest).replace("<", "\\u003c")
    lines = [
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title>\n<style>{_STYLE}</style>",
        f"<header><h1>{title}</h1><p>{made} of {len(outcomes)} made by sim3d</p></header>",
        "<main>",
        *cards,
        f"</main>\n{_MANIFEST}{data}</script>\n</html>\n",
    ]
    with whole_file(plan.index) as draft:
        draft.write_text("\n".join(lines), "utf-8", "replace")
