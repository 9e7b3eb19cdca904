"""The open model: its file, the values tried in it, and their history."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path

from sim3d.catalog.loading import build
from sim3d.catalog.recipes import Recipe
from sim3d.formats.inputs import allow_update, protecting
from sim3d.formats.model_file.saving import model_text, write_model
from sim3d.formats.output import file_stamp
from sim3d.formats.text import read_text
from sim3d.model.mechanism import Mechanism

Changes = Mapping[str, float]


class Document:
    """Values are kept whether or not they assemble, since a second change may mend a first."""

    def __init__(self, recipe: Recipe) -> None:
        self._base = replace(recipe, model=str(recipe.file.absolute())) if recipe.file else recipe
        self.imported = recipe.imported and recipe.imported.absolute()
        """Another tool's file, which is read once and never saved over."""
        self.notes = self._base.notes()
        self._history: list[Changes] = [recipe.changes]
        self._place, self._saved = 0, recipe.changes
        self._gesture: object = None
        self.file = self._base.file
        self._stamp: object = None  # so that a file edited since it was loaded is read again
        self._files: list[Path] = []
        self._description = cache(self._base.description)

    @property
    def recipe(self) -> Recipe:
        return replace(self._base, changes=self._history[self._place])

    def builder(self) -> Callable[[], Mechanism]:
        """What builds the present recipe, on any thread. Its text is read only once."""
        recipe, description = self.recipe, self._description
        return lambda: build(description(), recipe.changes).with_rpm(recipe.rpm)

    @property
    def path(self) -> Path | None:
        return self.file or self.imported

    @property
    def title(self) -> str:
        return self.path.name if self.path else self._base.model or "untitled"

    @property
    def is_changed(self) -> bool:
        return self.recipe.changes != self._saved

    @property
    def can_undo(self) -> bool:
        return self._place > 0

    def change(self, changes: Changes, gesture: object = None) -> None:
        """Changes of one gesture, such as a drag of a slider, undo as one."""
        if changes == self.recipe.changes:
            return
        self._place += gesture is None or gesture is not self._gesture
        self._history[self._place :], self._gesture = [changes], gesture

    def step(self, by: int) -> None:
        """Undo for -1, redo for +1."""
        self._place = min(max(self._place + by, 0), len(self._history) - 1)
        self._gesture = None

    def _stamps(self) -> list[object]:
        return [file_stamp(path) for path in [self.file, *self._files] if path]

    def reread(self) -> bool:
        """Take in the file, or one that it names, if an editor has saved it.

        Returns whether there is anything new to build.
        """
        if not self.file or (stamps := self._stamps()) == self._stamp or stamps[0] is None:
            return False
        self._stamp, before = stamps, self._base
        self._base = replace(before, text=read_text(self.file)).with_files()
        self._description = cache(self._base.description)
        if (files := self._base.named_files()) != self._files:
            self._files, self._stamp = files, None
        if self._base != before:
            self.notes = self._base.notes()
        is_unreadable = bool(files) and not self._base.files
        return self._base != before or is_unreadable

    def forget(self, names: set[str]) -> None:
        """Drop the changes to parameters that the file no longer has."""

        def without(changes: Changes) -> Changes:
            return {name: value for name, value in changes.items() if name not in names}

        self._history, self._saved = [*map(without, self._history)], without(self._saved)

    def save(self, path: Path) -> None:
        """Write the values into the file's newest text, so that no edit of it is lost."""
        if path == self.file:
            self._stamp = None  # so that an edit that could not be read is not written over
        self.reread()
        recipe = self.recipe
        with protecting(self.imported):
            mechanism = recipe.build()
            if self.file:
                allow_update(self.file)
            write_model(text := model_text(mechanism, path.parent), path)
        # The saved values are the defaults now, so earlier states must spell out the old ones.
        old = {name: mechanism.declared[name].default for name in recipe.changes}
        self._history = [{**old, **changes} for changes in self._history]
        self._history[self._place] = self._saved = {}
        self.file = path.absolute()
        self._base, self._stamp = Recipe(str(self.file), text).with_files(), self._stamps()
        self._description = cache(self._base.description)
        self.notes = self._base.notes()
