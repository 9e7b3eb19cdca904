"""Writes docs/gallery.md: the catalogue by kind, with the reference screenshots as its pictures."""

from pathlib import Path

from sim3d.catalog.kinds import by_kind

ROOT = Path(__file__).parent.parent
PICTURES = {
    "swinging-pin": "../renders/swinging-pin.gif",
    "swinging-fork": "../renders/swinging-fork.gif",
    "wool-harrow": "../renders/wool-harrow.gif",
    "scotch-yoke": "../renders/scotch-yoke.gif",
}
COLUMNS = 2
OPENING = """# Gallery

Every mechanism of the catalogue, as it is drawn with no options. `sim3d view NAME` opens one, and
`sim3d new mine.toml --like NAME` gives you its commented file to change.
"""


def cell(name, about):
    picture = PICTURES.get(name, f"../tests/references/{name}.png")
    return f'<img src="{picture}" width="360" alt=""><br>`{name}`: {about}'


def page():
    lines = [OPENING]
    for kind, group in by_kind().items():
        cells = [cell(*each) for each in group.items()] + [""] * (-len(group) % COLUMNS)
        rows = [cells[k : k + COLUMNS] for k in range(0, len(cells), COLUMNS)]
        lines += [f"## {kind}\n", "| " * COLUMNS + "|", "|---" * COLUMNS + "|"]
        lines += [*(f"| {' | '.join(row)} |" for row in rows), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    (ROOT / "docs/gallery.md").write_text(page(), "utf-8")
