"""What a method returns."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.notes import VERDICT_LABELS, Note, Verdict, verdict_of
from crabwise.core.analysis.prose import Procedure
from crabwise.core.analysis.remedies import Offer
from crabwise.core.analysis.table import Field, Table
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps, as_steps, finish
from crabwise.core.common.text import natural_sort_key, quote
from crabwise.core.stats.estimate import Estimate


@dataclass(frozen=True, eq=False)
class Stepwise:
    """A `LazyFigure.draw` for a figure of many parts, which can be stopped between them."""

    steps: Callable[[int], Steps[Figure]]

    def __call__(self, subject: int) -> Figure:
        return finish(self.steps(subject))


@dataclass(frozen=True, eq=False)
class LazyFigure:
    """A figure that is only worked out when it is looked at, perhaps one for each subject."""

    draw: Callable[[int], Figure]
    subjects: Sequence[str] = ()
    # The sheet rows of the first subjects, so that the figure can follow the cursor.
    row_ids: Sequence[int] = ()
    # The subject that is all the others in one, and so has no place beside them in a grid.
    pooled: str | None = None
    # Whether that subject gives each of the others its own panels, so that it is the grid.
    pooled_has_panels: bool = False

    @property
    def separate(self) -> list[str]:
        return [subject for subject in self.subjects if subject != self.pooled]

    def draw_in_steps(self, subject: int) -> Steps[Figure]:
        draw = self.draw.steps if isinstance(self.draw, Stepwise) else self.draw
        return as_steps(lambda: draw(subject))

    def map(self, change: Callable[[Figure], Figure]) -> "LazyFigure":
        """With each subject's figure changed as it is drawn."""

        def draw(subject: int) -> Steps[Figure]:
            return change((yield from self.draw_in_steps(subject)))

        return replace(self, draw=Stepwise(draw))

    def with_pooled(self, name: str, draw: Callable[[], Figure | Steps[Figure]]) -> "LazyFigure":
        """With a first subject that is all the others in one."""
        steps = Stepwise(lambda at: self.draw_in_steps(at - 1) if at else as_steps(draw))
        return LazyFigure(steps, (name, *self.subjects), pooled=name)

    @classmethod
    def of(cls, draw: Callable[..., Figure], *arguments: Any) -> "LazyFigure":
        return cls(lambda _subject: draw(*arguments))

    @classmethod
    def each(
        cls, draw: Callable[..., Figure], names: Sequence[str], items: Sequence[Any], *more: Any
    ) -> "LazyFigure":
        """A figure for each item. A lone one needs no name to be chosen by."""
        return cls(lambda at: draw(items[at], *more), names if len(names) > 1 else ())


@dataclass(frozen=True)
class KeyEstimate:
    """One of the numbers that answer the question. Split groups are compared by these."""

    field: Field
    estimate: Estimate[float]
    # Which of the method's own groups it is for, such as a sex or a survey; blank for the whole.
    of: str = ""
    # If it is for a stretch of time that the data decide: "from 7 August to 12 September 2024".
    period: str = ""


@dataclass(frozen=True, eq=False)
class Result:
    # The answer in a sentence. If a note is blocking, that note's text takes its place.
    answer: str
    values: Mapping[str, Any] = field(default_factory=dict)
    tables: Sequence[Table] = ()
    # By the names that the method declares. One that the data cannot support is left out.
    figures: Mapping[str, LazyFigure] = field(default_factory=dict)
    notes: Sequence[Note] = ()
    # The main one first.
    estimates: Sequence[KeyEstimate] = ()
    # What the answer is about, besides its species and filters: "1991", "catch in “Ypleumon”".
    subject: Sequence[str] = ()
    # The names of settings and sheets that this result does not rest on. They raise no notes.
    unused_settings: Collection[str] = ()
    unused_sheets: Collection[str] = ()
    # Files for other programs, by the suffixes that the method declares.
    exports: Mapping[str, Callable[[], str]] = field(default_factory=dict)
    # What the user might do next, where nothing is wrong.
    offers: Sequence[Offer] = ()
    # A blocking note says what is still needed. The window shows the rest; a script gets an error.
    refused: bool = False
    # If the analysis is split: each group's own result.
    groups: Sequence["GroupResult"] = ()
    # The figure and the table that best show this answer, where those are not the first.
    main_figure: str = ""
    main_table: str = ""
    # The table that a report shows unasked: blank for the main one, and None for no table.
    report_table: str | None = ""
    # Tables that follow it there, and figures in place of the method's `report_figures`.
    further_report_tables: Sequence[str] = ()
    report_figures: Sequence[str] = ()
    # What was done, for a report's Methods. It is only worded when a report asks.
    procedure: Procedure = lambda _context: ()

    @cached_property
    def verdict(self) -> Verdict:
        return verdict_of(self.notes)

    @property
    def caveats(self) -> list[Note]:
        """The notes that stand in full beside the answer. Without an answer there are none."""
        return [note for note in self.notes if note.level == self.verdict == "caution"]

    @property
    def minor_notes(self) -> list[Note]:
        """Those that are neither caveats nor in the answer's place."""
        return [note for note in self.notes if note.level not in ("blocking", self.verdict)]

    @property
    def caveat(self) -> str:
        """The verdict with its reasons, for wherever the answer goes. Blank if it is `ok`."""
        level = "blocking" if self.verdict == "unsupported" else "caution"
        reasons = " ".join(note.text for note in self.notes if note.level == level)
        return reasons and f"{VERDICT_LABELS[self.verdict]}. {reasons}"

    @property
    def warnings(self) -> list[str]:
        return [note.text for note in self.notes]

    @property
    def table_to_report(self) -> Table | None:
        """One without rows gives way to the first that has any."""
        filled = {table.name: table for table in self.tables if len(table)}
        if self.report_table is None or not filled:
            return None
        return filled.get(self.report_table or self.main_table) or next(iter(filled.values()))

    def table(self, name: str) -> Table:
        for table in self.tables:
            if table.name == name:
                return table
        raise InputError(f"The result no longer has the table {quote(name)}.")


@dataclass(frozen=True, eq=False)
class GroupResult:
    # From the header of each column that the analysis is split by to this group's label in it.
    by: Mapping[str, str]
    # How sentences name it.
    label: str
    result: Result

    @cached_property
    def estimates(self) -> list[KeyEstimate]:
        """Those to compare: for the whole group, and for its parts only if the whole has none."""
        whole = {each.field.name for each in self.result.estimates if not each.of}
        kept = (e for e in self.result.estimates if not (e.of and e.field.name in whole))
        # The method puts its main part first, such as the latest survey; a comparison sorts them.
        return sorted(kept, key=lambda each: natural_sort_key(each.of))
