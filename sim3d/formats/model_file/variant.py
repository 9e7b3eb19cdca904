"""A model file that only gives other values to one of the paper mechanisms."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

from sim3d.formats.documents import FORMAT, Document
from sim3d.formats.model_file.loads import with_loads
from sim3d.formats.model_file.schema import LoadedTable
from sim3d.formats.model_file.values import Formulas, Values
from sim3d.model.drives import RPM
from sim3d.model.mechanism import Mechanism
from sim3d.model.parameters import as_typed

Number = Annotated[float, Field(allow_inf_nan=False)]


class VariantTable(LoadedTable):
    base: str
    rpm: Number | None = None
    parameters: dict[str, Number] = Field(default_factory=dict)


def read_variant(
    document: Document,
    changes: Mapping[str, float],
    build_base: Callable[[str, Mapping[str, float]], Mechanism],
) -> Mechanism:
    """The base mechanism, with the file's values as its defaults."""
    table = document.read(VariantTable)

    def build(changes: Mapping[str, float]) -> Mechanism:
        with document.at():
            base = build_base(table.base, {**table.parameters, **changes}).with_rpm(table.rpm)
        values = Values(Formulas(document, base.parameters), dict(base.parameters))
        base = with_loads(base, table, values)
        declared = {
            name: replace(each, default=table.parameters.get(name, each.default))
            for name, each in base.declared.items()
        }
        own: dict[str, Any] = {"declared": declared, "changes": dict(changes), "rpm": None}
        return replace(base, rebuild=build, source=(document.path, document.text), **own)

    return build(changes)


def variant_text(paper: Mechanism) -> str:
    lines = [
        f"# {paper.description}.",
        "# It keeps that mechanism's equations and parts, and changes only the values below.",
        f"format = {FORMAT}",
        f'base = "{paper.name}"',
        f"rpm = {paper.lead.rate / RPM:.15g}",
        "",
        "[parameters]",
    ]
    for name, value in paper.parameters.items():
        about = paper.declared[name]
        note = ", ".join(filter(None, [about.meaning, about.unit]))
        lines.append(f"{name} = {as_typed(float(value))}  # {note}")
    return "\n".join(lines) + "\n"
