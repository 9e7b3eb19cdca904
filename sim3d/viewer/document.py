"""The open model: its file, its text, the values tried in it, and their one history."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

from sim3d.catalog.loading import build
from sim3d.catalog.recipes import Recipe
from sim3d.errors import InputError, OutputError, Sim3dError
from sim3d.formats.inputs import allow_update, protect, protecting
from sim3d.formats.model_file.reading import notes_on
from sim3d.formats.model_file.saving import write_model
from sim3d.formats.output import file_stamp
from sim3d.formats.text import read_text
from sim3d.model.description import Description
from sim3d.model.mechanism import Mechanism
from sim3d.viewer import drafts

Changes = Mapping[str, float]
_CONFLICT = (
    "The file has changed on disk, and the window has edits of its own. Both are kept. "
    "File > Revert takes the file's, and Save asks before replacing it."
)


class Document:
    """Texts and values are kept whether or not they build: a second change may mend a first."""

    def __init__(self, recipe: Recipe) -> None:
        self.file = recipe.file and recipe.file.absolute()
        self.imported = recipe.imported and recipe.imported.absolute()
        """Another tool's file, which is read once and never saved over."""
        self._name = recipe.model
        self.saved = replace(recipe, model=str(self.path)) if self.path else recipe
        """As it was opened or last saved."""
        self.newer: str | None = None
        """The file's text, if that has changed under unsaved edits."""
        self._history, self._place = [self.saved], 0
        self._gesture: object = None
        self._stamp: object = None  # so that a file edited since it was loaded is read again
        self._files: list[Path] = []
        self._source: object = None
        self._notes: list[str] = []
        self._read()

    def _read(self) -> None:
        """Parse the present text, unless that has been done."""
        recipe = self.recipe
        if (source := (recipe.model, recipe.text, recipe.files)) != self._source:
            self._source, self._description = source, cache(recipe.description)
            self._text = cache(lambda: drafts.own_text(recipe))
            try:
                self._notes = notes_on(self._description())
            except Sim3dError:
                self._notes = []

    @property
    def description(self) -> Description | None:
        """None while the text cannot be read."""
        with suppress(Sim3dError):
            return self._description()
        return None

    @property
    def recipe(self) -> Recipe:
        return self._history[self._place]

    @property
    def text(self) -> str:
        """As TOML, without the tried values."""
        return self._text()

    @property
    def notes(self) -> list[str]:
        return self._notes if self.newer is None else [_CONFLICT, *self._notes]

    def builder(self, *, half_made: bool = False) -> Callable[[], Mechanism]:
        """What builds the present recipe, on any thread. Its text is read only once.

        If it may be `half_made`, it needs no drive.
        """
        recipe, description = self.recipe, self._description

        def built() -> Mechanism:
            if recipe.text == drafts.BLANK:
                raise InputError("Nothing is drawn yet.")
            if half_made:
                return build(replace(description(), is_copied=True), recipe.changes)
            return build(description(), recipe.changes).with_rpm(recipe.rpm)

        return built

    @property
    def path(self) -> Path | None:
        return self.file or self.imported

    @property
    def title(self) -> str:
        return self.path.name if self.path else self._name or "untitled"

    @property
    def is_edited(self) -> bool:
        """Whether the text is unsaved, whatever the values are."""
        return self.recipe.text != self.saved.text

    @property
    def is_changed(self) -> bool:
        now, then = self.recipe, self.saved
        return self.is_edited or (now.changes, now.rpm) != (then.changes, then.rpm)

    @property
    def can_undo(self) -> bool:
        return self._place > 0

    @property
    def can_redo(self) -> bool:
        return self._place < len(self._history) - 1

    # The history

    def take(self, recipe: Recipe, gesture: object = None) -> None:
        """Steps of one gesture, such as a drag of a slider or of a point, undo as one."""
        if recipe != self.recipe:
            self._place += gesture is None or gesture is not self._gesture
            self._history[self._place :], self._gesture = [recipe], gesture
            self._read()

    def _prune(self, before: Description | None) -> None:
        if source := self.description:
            self._history[self._place] = drafts.surviving(self.recipe, source, before)

    def change(self, changes: Changes, gesture: object = None) -> None:
        self.take(replace(self.recipe, changes=changes), gesture)
        self._prune(None)

    def edit(self, text: str, gesture: object = None) -> None:
        """A tried value stays, unless the edit removes its parameter or gives that a new value."""
        if text != self.text:
            before, model = self.description, str(self.file or "")
            self.take(replace(self.recipe, model=model, text=text).with_files(), gesture)
            self._prune(before)
            self._stamp = None if self.recipe.files else self._stamp

    def step(self, by: int) -> None:
        """Undo for -1, redo for +1."""
        self._place = min(max(self._place + by, 0), len(self._history) - 1)
        self._gesture = self._stamp = None
        self._read()

    # The file

    def _stamps(self) -> list[object]:
        return [file_stamp(path) for path in [self.file, *self._files] if path]

    def reread(self) -> bool:
        """Take in the file, or one that it names, if an editor has saved it.

        Returns whether there is anything new to build or to say.
        """
        if not self.file or (stamps := self._stamps()) == self._stamp or stamps[0] is None:
            return False
        self._stamp, before = stamps, (self.recipe, self.newer)
        text = read_text(self.file)
        self.newer = None if text == self.saved.text else text
        if self.newer is not None and (not self.is_edited or text == self.recipe.text):
            self.saved, self.newer = replace(self.saved, text=text), None
            self.take(replace(self.recipe, text=text))
        self._history[self._place] = self.recipe.with_files()
        self._read()
        self._prune(None)
        if source := self.description:
            self.saved = drafts.surviving(self.saved, source, None)
        if (files := self.recipe.named_files()) != self._files:
            self._files, self._stamp = files, None
        is_unreadable = bool(files) and not self.recipe.files
        return (self.recipe, self.newer) != before or is_unreadable

    def revert(self) -> None:
        """Back to what is saved, as a step that can be undone."""
        if self.file:
            self.saved, self.newer = Recipe.read(str(self.file)), None
        self.take(self.saved)

    def would_replace_newer(self, path: Path) -> bool:
        if not self.file or path.resolve() != self.file.resolve():
            return False
        self._stamp = None  # so that an edit that could not be read is not written over
        self.reread()
        return self.newer is not None

    def save(self, path: Path, *, over_newer: bool = False) -> None:
        """Write the values into the newest text, so that no edit of the file is lost unasked."""
        if self.would_replace_newer(path) and not over_newer:
            raise OutputError(f"{path} has changed on disk. Save under another name.")
        self.reread()
        recipe, file = self.recipe, path.absolute()
        with protecting(self.imported):
            for named in recipe.named_files():
                protect(named)
            if not self.is_edited and recipe.changes:
                recipe.build()  # A file that works is not spoilt by a slider.
            text = drafts.text_with_values(recipe, file.parent)
            if self.file:
                allow_update(self.file)
            write_model(text, path)
        moved = cache(lambda model, old: drafts.text_in(Recipe(model, old), file.parent))
        self._history = [
            replace(each, model=str(file), text=moved(each.model, each.text))
            for each in self._history
        ]
        self.file, self.newer, self._gesture = file, None, None
        self._history[self._place] = self.saved = Recipe(str(file), text).with_files()
        self._stamp = self._stamps()
        self._read()
