"""A model's keys and keywords in the letter case that the rest of sim3d expects."""

from typing import Any

from sim3d.formats.documents import Document
from sim3d.formats.model_file.schema import ModelTable
from sim3d.formats.model_file.variant import VariantTable
from sim3d.model.description import Tables
from sim3d.model.mechanism import GROUND

_KEYED_BY_BODY = ("bodies", "looks", "masses")
_NAMING_BODIES = ("body", "bodies", "merge")


def in_usual_case(document: Document, tables: Tables) -> Tables:
    """A copy with the same shape and order. Users' own names keep their case."""
    is_variant = "base" in map(str.lower, tables)
    return _with_ground(document.respelt(VariantTable if is_variant else ModelTable, tables))


def _with_ground(tables: Tables) -> Tables:
    """`Ground` is the ground, unless the model has a body of each spelling."""
    bodies = tables.get("bodies")
    alike = {name for name in bodies if name.lower() == GROUND} if isinstance(bodies, dict) else ()

    def named(value: Any) -> Any:
        if isinstance(value, list):
            return [named(each) for each in value]
        if isinstance(value, dict):
            return {key: named(each) for key, each in value.items()}
        is_ground = isinstance(value, str) and value.lower() == GROUND
        return GROUND if is_ground and (len(alike) < 2 or value not in alike) else value

    def entry(given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {key: named(x) if key.lower() in _NAMING_BODIES else x for key, x in given.items()}

    def table(key: str, given: Any) -> Any:
        if not isinstance(given, dict):
            return [entry(each) for each in given] if isinstance(given, list) else given
        names = [named(name) for name in given]
        if key not in _KEYED_BY_BODY or len(set(names)) < len(names):
            names = list(given)
        return dict(zip(names, map(entry, given.values()), strict=True))

    return {key: table(key, given) for key, given in tables.items()}
