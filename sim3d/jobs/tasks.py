"""One command's work as plain data, which another process or machine can carry out."""

import json
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from sim3d.catalog.recipes import Recipe
from sim3d.errors import OUT_OF_MEMORY, Sim3dError, Sim3dWarning
from sim3d.formats.inputs import protecting, protecting_files_of
from sim3d.kinematics.simulation import simulate
from sim3d.kinematics.swings import swing_note
from sim3d.model.mechanism import Mechanism

Command = Literal["render", "export", "plot", "simulate"]


def mesh_key(panel: int, body: str) -> str:
    return f"{body} in panel {panel + 1}" if panel else body


def _tabulate(mechanism: Mechanism, path: Path, *, forces: bool = False) -> list[Path]:
    from sim3d.dynamics.forces import with_forces
    from sim3d.formats.export.tables import table_of, write_table

    motion = simulate(mechanism)
    with protecting_files_of(mechanism):
        write_table(table_of(with_forces(motion) if forces else motion), path)
    return [path]


@dataclass(frozen=True)
class Outcome:
    files: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    error: str | None = None


@dataclass(frozen=True)
class Task:
    recipe: Recipe
    command: Command
    options: Mapping[str, Any]
    output: str
    meshes: Mapping[str, str] = field(default_factory=dict)
    """Where the bodies' own mesh files are, by `mesh_key`, if not where the model says."""
    protected: Sequence[str] = ()
    """The inputs of the batch that it belongs to, which it must not write over either."""
    beside: Sequence[Recipe] = ()
    """More machines for the same picture."""

    @property
    def recipes(self) -> list[Recipe]:
        return [self.recipe, *self.beside]

    def line(self) -> bytes:
        return json.dumps(asdict(self), sort_keys=True).encode() + b"\n"

    @staticmethod
    def from_line(line: bytes) -> "Task":
        data = json.loads(line)
        beside = [Recipe(**each) for each in data["beside"]]
        return Task(**data | {"recipe": Recipe(**data["recipe"]), "beside": beside})

    def _built(self, panel: int) -> Mechanism:
        mechanism = self.recipes[panel].build()
        if not self.meshes:
            return mechanism
        moved = {
            body: replace(mesh, path=Path(self.meshes[mesh_key(panel, body)]))
            for body, mesh in mechanism.meshes.items()
        }
        return replace(mechanism, meshes=moved)

    def _write(self, progress: Callable[[int, int], None]) -> list[Path]:
        mechanisms = [self._built(panel) for panel in range(len(self.recipes))]
        if self.command == "export":
            from sim3d.exporting.export import export

            files = export(mechanisms[0], self.output, **self.options)
        elif self.command == "plot":
            from sim3d.rendering.plots.files import plot

            files = plot(mechanisms[0], self.output, **self.options)
        elif self.command == "simulate":
            files = _tabulate(mechanisms[0], Path(self.output), **self.options)
        else:
            from sim3d.rendering.render import render

            files = render(mechanisms, self.output, progress=progress, **self.options)
        for note in filter(None, map(swing_note, mechanisms)):
            warnings.warn(note, Sim3dWarning, stacklevel=1)
        return files

    def carry_out(self, progress: Callable[[int, int], None]) -> Outcome:
        with (
            warnings.catch_warnings(record=True) as caught,
            protecting(*(recipe.file for recipe in self.recipes), *self.protected),
        ):
            warnings.simplefilter("always", Sim3dWarning)
            try:
                files = self._write(progress)
            except Sim3dError as error:
                return Outcome(error=str(error))
            except MemoryError:
                return Outcome(error=OUT_OF_MEMORY)
        notes = (str(each.message) for each in caught if each.category is Sim3dWarning)
        return Outcome([str(file) for file in files], list(dict.fromkeys(notes)))
