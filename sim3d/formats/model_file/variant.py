"""A description that only gives other values, masses and loads to one of the paper mechanisms."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from sim3d.formats.documents import Document
from sim3d.formats.model_file.loads import with_loads
from sim3d.formats.model_file.schema import LoadedTable
from sim3d.formats.model_file.values import Formulas, Values
from sim3d.model.description import Description
from sim3d.model.mechanism import Mechanism
from sim3d.model.papers import paper_named

Number = Annotated[float, Field(allow_inf_nan=False)]


class VariantTable(LoadedTable):
    base: str
    rpm: Number | None = None
    parameters: dict[str, Number] = Field(default_factory=dict)


def build_variant(source: Description, changes: Mapping[str, float]) -> Mechanism:
    """The base mechanism, with the description's values as its defaults."""
    document = Document(source.path, source.text)
    table = document.read(VariantTable, source.tables)
    with document.at():
        base = paper_named(table.base).build({**table.parameters, **changes}).with_rpm(table.rpm)
    values = Values(Formulas(document, base.parameters), dict(base.parameters))
    declared = {
        name: replace(each, default=table.parameters.get(name, each.default))
        for name, each in base.declared.items()
    }
    loaded = with_loads(base, table, values)
    return replace(loaded, source=source, declared=declared, changes=dict(changes), rpm=None)
