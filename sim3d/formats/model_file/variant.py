"""A description that only gives other values, masses and loads to one of the paper mechanisms."""

from collections.abc import Mapping
from dataclasses import replace

from pydantic import Field

from sim3d.formats.documents import Document
from sim3d.formats.model_file.columns import with_columns
from sim3d.formats.model_file.dynamics import with_dynamics
from sim3d.formats.model_file.loads import with_loads
from sim3d.formats.model_file.schema import Amount, LoadedTable
from sim3d.formats.model_file.values import Formulas, Values
from sim3d.model.description import Description
from sim3d.model.mechanism import Mechanism
from sim3d.model.papers import Paper, paper_named
from sim3d.model.typed import worked_out
from sim3d.model.units import Units


class VariantTable(LoadedTable):
    base: str
    rpm: Amount | None = None
    parameters: dict[str, Amount] = Field(default_factory=dict)


def variant_values(source: Description) -> tuple[VariantTable, Paper, dict[str, float]]:
    """A description's table, its base, and the numbers that it gives to that one's parameters."""
    document = Document(source.path, source.text)
    table = document.read(VariantTable, source.tables)
    with document.at():
        paper = paper_named(table.base.strip().lower())
        if all(isinstance(value, float) for value in table.parameters.values()):
            return table, paper, {name: float(x) for name, x in table.parameters.items()}
        usual = paper.build({})
        own = worked_out(table.parameters, usual.declared, usual.units, usual.parameters)
    return table, paper, own


def build_variant(source: Description, changes: Mapping[str, float]) -> Mechanism:
    """The base mechanism, with the description's values as its defaults."""
    document = Document(source.path, source.text)
    table, paper, own = variant_values(source)
    with document.at():
        base = paper.build({**own, **changes})
    values = Values(Formulas(document, base.parameters, Units(base.units)), dict(base.parameters))
    if table.rpm is not None:
        with document.at("rpm"):
            base = base.with_rpm(values.number(table.rpm, "rpm"))
    declared = {
        name: replace(each, default=own.get(name, each.default))
        for name, each in base.declared.items()
    }
    if table.dynamics:  # Forces take the place of its drive.
        base = with_dynamics(replace(base, drives=()), table, values)
    loaded = with_loads(with_columns(base, table, document), table, values)
    return replace(loaded, source=source, declared=declared, changes=dict(changes), rpm=None)
