"""The state behind the window. Widgets call its methods and listen to its signals."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEventLoop, QObject, Qt, QTimer, Signal

from sim3d.catalog.recipes import Recipe
from sim3d.dynamics.forces import loaded_cycle
from sim3d.dynamics.pulling import Pull
from sim3d.errors import InputError, Sim3dError, Sim3dWarning
from sim3d.figures.graphs import usual_columns
from sim3d.kinematics.pitches import fewest_frames
from sim3d.kinematics.swings import swing_note
from sim3d.model.mechanism import Mechanism
from sim3d.model.motion import Motion
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.scene.layout import Layout
from sim3d.solids.interference import Clash
from sim3d.viewer import choices
from sim3d.viewer.builder import Builder
from sim3d.viewer.document import Changes, Document
from sim3d.viewer.drafts import BLANK
from sim3d.viewer.lane import Lane
from sim3d.viewer.playback import SPEEDS, STEPS, Playback, first_speed, steps_for

_FRAME_MS, _HELD_MS, _WATCH_MS = 15, 60, 250


def _solved(
    build: Callable[[], Mechanism],
    moved: Callable[[Motion], None],
    columns: tuple[str, ...] | None,
    steps: int | None,
) -> Motion:
    """A model keeps the `steps` that it opened with, so that its old parts can still be posed."""
    motion = loaded_cycle(build(), steps or STEPS)
    if not steps and (finer := steps_for(fewest_frames(motion))) > STEPS:
        motion = loaded_cycle(motion.mechanism, finer)
    moved(motion)  # The 3D view need not wait for the columns.
    for name in usual_columns(motion.mechanism) if columns is None else columns:
        if choices.is_column(name, motion):
            motion[name]  # worked out here, so that the window's thread finds it ready
    return motion


class Session(QObject):
    """Curves and solids are made on a thread each, so curves never wait for slow solids."""

    opened = Signal()
    blank = Signal()
    """After `opened`, for a model with nothing in it yet."""
    edited = Signal()
    """The text or the values have changed, by whatever means, and are yet to be solved."""
    solved = Signal()
    drafted = Signal()
    """There is no new motion, but `mechanism` may have changed."""
    built = Signal()
    checked = Signal()
    troubled = Signal()
    restyled = Signal()
    sampled = Signal()
    paced = Signal()
    noted = Signal(str)
    working = Signal(str)
    """How far any slow work is, or nothing."""
    settling = Signal()
    """Fields hand in what has been typed but not yet entered."""
    closing = Signal()
    _moved = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document: Document | None = None
        self.motion: Motion | None = None
        """The last that could be solved."""
        self.mechanism: Mechanism | None = None
        """The last that could be put together, whether or not it moves."""
        self.layout: Layout | None = None
        """The last that could be built, or its stand-in while the next is built."""
        self.options, self.playback, self.sample = RenderOptions(), Playback(), 0
        self.clashes: list[Clash] = []
        self.problem = ""
        self.culprit: str | None = None
        """The parameter whose change brought the problem."""
        self.failure = ""
        """Why the document does not give `motion`, if that is only the last good one."""
        self.unread: dict[str, str] = {}
        """For each field whose text is no value, why not."""
        self._curves, self._solids = Lane(self, patient=True), Builder(self)
        self._moved.connect(self._solids.preview, Qt.ConnectionType.QueuedConnection)
        self._solids.shown.connect(self._take_layout)
        self._solids.checked.connect(self._take_clashes)
        self._frames, self._watch = (
            QTimer(self, interval=_FRAME_MS),
            QTimer(self, interval=_WATCH_MS),
        )
        self._frames.timeout.connect(self._tick)
        self._watch.timeout.connect(self._reload)
        self._watch.timeout.connect(self._tell_progress)
        self._watch.start()
        # Notes that a command would print are for the window to show, from whichever thread.
        self._notes = ExitStack()
        self._notes.enter_context(warnings.catch_warnings(action="always", category=Sim3dWarning))
        warnings.showwarning = lambda message, *_, **__: self._note(str(message))

    def _note(self, note: str) -> None:
        """The document's own notes stay in view, so they need not flash up at every change."""
        if not self.document or note not in self.document.notes:
            self.noted.emit(note)

    @property
    def busy(self) -> bool:
        return self._curves.busy or self._solids.busy

    @property
    def caution(self) -> str:
        """What is amiss with a machine that runs all the same."""
        return (swing_note(self.motion.mechanism) or "") if self.motion else ""

    def _tell_progress(self) -> None:
        self.working.emit(self._curves.doing or self._solids.doing)

    def settle(self) -> None:
        """Take in what has been typed, and wait until it is solved or has failed."""
        self.settling.emit()
        flags = QEventLoop.ProcessEventsFlag
        while self._curves.busy:
            QEventLoop().processEvents(flags.ExcludeUserInputEvents | flags.WaitForMoreEvents)

    def take_fields(self) -> None:
        """What the fields show is what is written, entered or not."""
        self.settle()
        if self.unread:
            raise InputError(" ".join(self.unread.values()))

    @contextmanager
    def reporting(self, outcome: str) -> Iterator[None]:
        """Show an error after its `outcome`, such as "Not saved."."""
        try:
            yield
        except Sim3dError as error:
            self.report(f"{outcome} {error}")
            self.noted.emit(outcome)

    def close(self) -> None:
        self.closing.emit()
        self._frames.stop()
        self._watch.stop()
        self._curves.close()
        self._solids.close()
        self._notes.close()
        self.motion = self.layout = self.mechanism = None
        self.opened.emit()  # with nothing in it, so that every panel lets go

    # The model

    def open(self, recipe: Recipe, unsaved: Recipe | None = None) -> None:
        """A file that is broken is opened all the same, and appears once it is mended."""
        self._curves.abandon()
        self._solids.forget()
        self.document, self.motion, self.layout, self.clashes = Document(recipe), None, None, []
        self.mechanism = None
        if unsaved:
            self.document.take(unsaved)
        self.unread.clear()
        self.failure = ""
        self.report("")
        self.opened.emit()
        self._solve()

    def new(self) -> None:
        self.open(Recipe("", BLANK))
        self.blank.emit()

    @property
    def text(self) -> str:
        """The open model as TOML, without the values that are being tried in it."""
        return self.document.text if self.document else ""

    def edit(self, text: str, gesture: object = None) -> None:
        """Edits with the same `gesture` undo as one. A text that does not build is kept."""
        if self.document and text != self.document.text:
            self.document.edit(text, gesture)
            self._solve(dragged=gesture is not None)

    def building_solids(self, wanted: bool) -> None:
        """While they are not wanted, `layout` stays as it is."""
        self._solids.pause(not wanted)

    def set_parameter(self, name: str, value: float, gesture: object = None) -> None:
        if self.document and self.mechanism:
            changes = {**self.document.recipe.changes, name: value}
            if value == self.mechanism.declared[name].default:
                del changes[name]
            self._change(changes, name if self.motion else None, gesture)

    def set_rpm(self, rpm: float) -> None:
        if self.document:
            self.document.take(replace(self.document.recipe, rpm=rpm))
            self._solve()

    def reset(self) -> None:
        self._change({}, None, None)

    def _change(self, changes: Changes, culprit: str | None, gesture: object) -> None:
        if self.document and (changes != self.document.recipe.changes or self.problem):
            self.document.change(changes, gesture)
            self._solve(culprit, dragged=gesture is not None)

    def undo(self, steps: int = 1) -> None:
        if self.document:
            self.document.step(-steps)
            self._solve()

    def revert(self) -> None:
        assert self.document
        self.document.revert()
        self._solve()

    def save(self, path: Path, *, over_newer: bool = False) -> None:
        assert self.document
        self.document.save(path, over_newer=over_newer)
        self._solve()

    def _reload(self) -> None:
        try:
            if self.document and self.document.reread():
                self._solve()
        except Sim3dError as error:
            self._fail(None, str(error))

    def _fail(self, culprit: str | None, problem: str) -> None:
        self.failure = problem
        self.report(problem, culprit)
        self._solids.resume()

    def report(self, problem: str, culprit: str | None = None) -> None:
        self.problem, self.culprit = problem, culprit
        self.troubled.emit()

    def _solve(self, culprit: str | None = None, *, dragged: bool = False) -> None:
        assert self.document
        self.edited.emit()
        kept = (self.options.graph, self.playback.steps) if self.motion else (None, None)
        made: list[Mechanism] = []
        whole, partly = self.document.builder(), self.document.builder(half_made=True)
        is_blank = self.document.recipe.text == BLANK

        def build() -> Mechanism:
            try:
                made.append(whole())
            except Sim3dError:
                with suppress(Sim3dError):
                    made.append(partly())
                raise
            return made[0]

        def fail(problem: str) -> None:
            self.mechanism = made[0] if made else None if is_blank else self.mechanism
            self.drafted.emit()
            self._fail(culprit, problem)

        work = partial(_solved, build, self._moved.emit, *kept)
        self._solids.expect(dragged)
        self._curves.run(work, partial(self._take_motion, culprit), fail)

    def _take_motion(self, culprit: str | None, motion: Motion) -> None:
        seconds, is_first = float(motion["t"][-1]), self.motion is None
        self.playback.change(seconds=seconds, steps=motion.samples - 1)
        self.sample = min(self.sample, self.playback.steps)
        if is_first:
            self.options = choices.first_options(motion.mechanism, self.options)
            self.set_speed(first_speed(motion))
        elif self.motion and self.options.graph == usual_columns(self.motion.mechanism):
            self.options = replace(self.options, graph=usual_columns(motion.mechanism))
        self.motion, self.options = motion, choices.still_valid(self.options, motion)
        self.mechanism, self.failure = motion.mechanism, ""
        self.clashes = [c for c in self.clashes if {*c.bodies} <= {*motion.mechanism.bodies}]
        self.report("")
        self.solved.emit()
        self._solids.prepare_for(self.options)
        self._solids.build(motion, partial(self.report, culprit=culprit))

    def let_go(self, pull: Pull) -> None:
        """Play a new run, from where a part has been pulled to."""

        def take(motion: Motion) -> None:
            self._take_motion(None, motion)
            self.seek(0)
            self.play()

        self._curves.run(partial(pull.let_go, self.playback.steps), take, self.report)

    def _take_layout(self, layout: Layout) -> None:
        self.layout = layout
        self.built.emit()

    def _take_clashes(self, clashes: list[Clash]) -> None:
        self.clashes = clashes
        self.checked.emit()

    # What is shown of it

    def restyle(self, **options: Any) -> None:
        if not options.get("graph", self.options.graph):
            options["against"] = None
        self.options = replace(self.options, **options)
        self._solids.prepare_for(self.options)
        self.restyled.emit()

    def chosen(self, option: str) -> tuple[str, ...]:
        """The names in one of the options that are lists."""
        return choices.chosen(self.motion.mechanism, self.options, option) if self.motion else ()

    def choose(self, option: str, names: tuple[str, ...]) -> None:
        if self.motion:
            self.restyle(**choices.choosing(self.motion.mechanism, self.options, option, names))

    def toggle(self, option: str, name: str, on: bool) -> None:
        """Put a name into such a list, or take it out."""
        others = tuple(each for each in self.chosen(option) if each != name)
        self.choose(option, (*others, name) if on else others)

    # Time

    def play(self, playing: bool = True) -> None:
        self.playback.change(playing=playing)
        self._frames.start() if playing else self._frames.stop()
        self._tick()
        self.paced.emit()

    def hold_frames(self) -> None:
        """Put off the next frame of play, while a drag has better use for the processor."""
        if self._frames.isActive():
            self._frames.start(_HELD_MS)

    def set_speed(self, speed: float) -> None:
        self.playback.change(speed=speed)
        self.paced.emit()

    def shift_speed(self, notches: int) -> None:
        place = SPEEDS.index(self.playback.speed) + notches
        self.set_speed(SPEEDS[min(max(place, 0), len(SPEEDS) - 1)])

    def seek(self, sample: int) -> None:
        """Stop at a sample."""
        self.playback.change(playing=False)
        self.playback.seek(sample)
        self.play(False)

    def step(self, samples: int) -> None:
        self.seek((self.sample + samples) % self.playback.steps)

    def _tick(self) -> None:
        if self._frames.interval() != _FRAME_MS:
            self._frames.setInterval(_FRAME_MS)
        if (sample := self.playback.sample()) != self.sample:
            self.sample = sample
            self.sampled.emit()
