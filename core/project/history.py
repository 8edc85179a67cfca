"""One undo stack for a project, without a limit."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

from msgspec import structs

from crabwise.core.project.edits import CompoundEdit, Edit, apply
from crabwise.core.project.model import Lineage, Project


@dataclass(frozen=True)
class Place:
    """Where an edit was made, so that undo can show it. Parts that do not apply are blank."""

    analysis: str = ""
    input: str = ""
    row: int | None = None
    column: str = ""
    setting: str = ""
    figure: str = ""
    # If it was made in the Report tab: the id of the part, or blank for the title.
    report_item: str | None = None
    # The analysis to show while that one is not in the project.
    fallback: str = ""


@dataclass(frozen=True, eq=False)
class Step:
    label: str
    # What undoes the step while it is on the undo stack, and redoes it on the other.
    edit: Edit
    place: Place
    gesture: Hashable = None
    # Stands for the project as this step leaves it.
    state: object = None


class History:
    def __init__(self, project: Project) -> None:
        self.project = project
        self.done: list[Step] = []
        self.undone: list[Step] = []

    @property
    def state(self) -> object:
        """The same object whenever undo or redo comes back to the same point."""
        return self.done[-1].state if self.done else self

    def do(self, label: str, edit: Edit, place: Place, gesture: Hashable = None) -> None:
        """Make an edit. Those that follow each other with one `gesture`, a drag, are one step."""
        self.project, inverse = apply(self.project, edit)
        if (
            gesture is not None
            and not self.undone
            and self.done[-1:]
            and self.done[-1].gesture == gesture
        ):
            earlier = self.done.pop().edit
            inverse = CompoundEdit(
                (inverse, *(earlier.edits if isinstance(earlier, CompoundEdit) else (earlier,)))
            )
        self.done.append(Step(label, inverse, place, gesture, object()))
        self.undone.clear()

    def continue_from(self, before: Lineage, saved: Lineage) -> None:
        """Take up the lineage that a save wrote, unless a merge has come or gone meanwhile.

        This is no step: what is undone after a save is a new change to whoever has that file.
        """
        if self.project.lineage is before:
            self.project = structs.replace(self.project, lineage=saved)

    def undo(self) -> Step:
        """Returns the step with the edit that was just applied."""
        return self._move(self.done, self.undone)

    def redo(self) -> Step:
        return self._move(self.undone, self.done)

    def _move(self, source: list[Step], target: list[Step]) -> Step:
        self.project, inverse = apply(self.project, source[-1].edit)
        step = source.pop()
        target.append(replace(step, edit=inverse, gesture=None))
        return step
