"""A model as TOML text that is being worked on, and so need not build."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from sim3d.catalog.recipes import Recipe
from sim3d.errors import Sim3dError
from sim3d.formats.model_file.saving import model_text, text_of
from sim3d.model.description import FORMAT, Description, Tables

BLANK = f'format = {FORMAT}\nunits = "mm"\n\n[points]\n\n[bodies]\nground = []\n'


def own_text(recipe: Recipe) -> str:
    """Without the values that are being tried. Another tool's file is translated."""
    if recipe.text is None:
        return model_text(Recipe(recipe.model).build(), None)
    if not recipe.imported:
        return recipe.text
    try:
        return text_of(recipe.description(), None)
    except Sim3dError:
        return BLANK


def text_with_values(recipe: Recipe, folder: Path) -> str:
    """For a file in that folder, with the tried values written in."""
    try:
        return model_text(recipe.build(), folder)
    except Sim3dError:
        if recipe.text is None or recipe.imported:
            raise
    if recipe.changes or recipe.rpm is not None:
        return text_of(recipe.description().with_values(recipe.changes, recipe.rpm), folder)
    return text_in(recipe, folder)


def text_in(recipe: Recipe, folder: Path) -> str:
    """Its own text, naming the same files from that folder as far as it can be read."""
    if recipe.file and recipe.file.parent != folder.absolute():
        # Tables that the schema has not passed may hold anything where a name should be.
        with suppress(Sim3dError, AttributeError, KeyError, TypeError):
            return text_of(recipe.description(), folder)
    return own_text(recipe)


def _parameters(tables: Tables) -> dict[str, Any]:
    declared = tables.get("parameters")
    pairs = declared.items() if isinstance(declared, dict) else ()
    return {name: x.get("value") if isinstance(x, dict) else x for name, x in pairs}


def _speeds(tables: Tables) -> list[object]:
    drives = tables.get("drives")
    first = drives[0] if isinstance(drives, list) and drives else None
    return [tables.get("rpm"), first.get("rpm") if isinstance(first, dict) else None]


def surviving(recipe: Recipe, source: Description, before: Description | None) -> Recipe:
    """Without the tried values that `source` has no place for, or has changed since `before`."""
    if "format" not in source.tables:
        return recipe  # as while an editor has written only part of the file
    now, old = (_parameters(each.tables) for each in (source, before or source))
    changes = {
        name: value
        for name, value in recipe.changes.items()
        if (name in now or "base" in source.tables)
        and old.get(name, now.get(name)) == now.get(name)
    }
    is_same_speed = _speeds(source.tables) == _speeds((before or source).tables)
    return replace(recipe, changes=changes, rpm=recipe.rpm if is_same_speed else None)
