"""Runs the examples of the README and the manual, page by page in an empty folder.

A block fenced as `toml title="NAME"` or `csv title="NAME"` is saved under that name, a `python`
block is executed, and so is each `sim3d` line of an `sh` block.
"""

import re
import shlex
from pathlib import Path

import pytest

from sim3d.rendering.video import film
from sim3d.viewer import launch

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


def page_name(page):
    return str(page.relative_to(ROOT))


def steps(page):
    for language, title, text in BLOCK.findall(page.read_text("utf-8")):
        if title:
            yield "file", title, text
        elif language == "python":
            yield "python", "", text
        elif language == "sh":
            lines = text.replace("\\\n", " ").splitlines()
            yield from (("command", "", line) for line in lines if line.startswith("sim3d "))


@pytest.mark.parametrize("page", [page for page in PAGES if any(steps(page))], ids=page_name)
def test_examples_run(page, cli, monkeypatch):
    monkeypatch.setattr(film, "CYCLE_SECONDS", 0.1)
    # The window has tests of its own; here it only has to be given a model that works.
    monkeypatch.setattr(launch, "open_window", lambda recipe: recipe.build())
    names = {}
    for kind, title, text in steps(page):
        if kind == "file":
            Path(title).write_text(text, "utf-8")
        elif kind == "python":
            exec(text, names)
        else:
            result = cli(*shlex.split(text, comments=True)[1:])
            assert result.code == 0, f"{text}\n{result.err}"


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_lead_somewhere(page):
    targets = re.findall(r'(?:\]\(|src=")(?!https?:|#)([^)#"]+)', page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
