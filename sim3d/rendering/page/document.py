"""The player's sources and a page's data, joined into one HTML document."""

import base64
import hashlib
import json
import re
from functools import cache
from graphlib import TopologicalSorter
from html import escape
from importlib.resources import files
from string import Template

from sim3d.rendering.page.machine import Data
from sim3d.rendering.page.packing import Pack

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(\w+\.js)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export ", re.MULTILINE)
_STYLES = "controls.css", "stage.css", "graphs.css", "screens.css"


def _source(name: str) -> str:
    return (files(__package__) / "player" / name).read_text(encoding="utf-8")


@cache
def _script() -> str:
    """The modules as one, each after those it imports. No two may declare the same name."""
    imports, waiting = {}, ["main.js"]
    while waiting:
        if (name := waiting.pop()) not in imports:
            imports[name] = _IMPORT.findall(_source(name))
            waiting += imports[name]
    modules = map(_source, TopologicalSorter(imports).static_order())
    return "\n".join(_EXPORT.sub("", _IMPORT.sub("", module)) for module in modules)


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def _block(name: str, value: object) -> str:
    text = json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return f'<script type="application/json" id="{name}">{text}</script>'


def document(title: str, data: Data, pack: Pack) -> str:
    """Its policy lets the browser run the player, and fetch nothing at all."""
    script, style = _script(), "".join(map(_source, _STYLES))
    policy = (
        f"default-src 'none'; script-src {_digest(script)}; style-src {_digest(style)}; "
        "img-src data:; base-uri 'none'; form-action 'none'"
    )
    blocks = {"data": data, "index": pack.index, "arrays": pack.text()}
    return Template(_source("page.html")).substitute(
        policy=policy,
        title=escape(title),
        style=f"<style>{style}</style>",
        script=f'<script type="module">{script}</script>',
        data="\n".join(map(_block, blocks, blocks.values())),
    )
